"""The outline of a file: its definitions, and how their IF, THEN and ELSE nest.

Nothing here looks inside a label or an effect, so a template's outline is found once, before
its parameters have values.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from engine.errors import Diagnostic, NotationError, Place
from engine.notation.limits import MAX_ACTION_LINES, MAX_DEFINITIONS, MAX_PARAMETERS
from engine.notation.read_effects import SIGNATURES
from engine.notation.source import Line, SourceFile
from engine.values import cached

_KEYWORD = re.compile(r"(?:IF|THEN|ELSE)(?![\w-])")
_MISCASED_KEYWORD = re.compile(r"(?:if|then|else)(?=\s|$)", re.IGNORECASE)
_CALL = re.compile(r"([^\s()]+)\s*(?:\((.*)\))?")
_MAX_BLOCK_NESTING = 40
_MAX_CONDITIONS = 200
_BLANK_LINE_HINT = "A blank line ends a definition. Is there one too many above?"


@dataclass(slots=True)
class BranchOutline:
    lines: list[Line] = field(default_factory=list)
    blocks: list["BlockOutline"] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not (self.lines or self.blocks)


@dataclass(slots=True)
class BlockOutline:
    place: Place
    conditions: list[Line] = field(default_factory=list)
    then: BranchOutline | None = None
    otherwise: BranchOutline | None = None


@dataclass(frozen=True, eq=False)
class Definition:
    """A header line and the lines under it."""

    header: Line
    body: list[Line]

    @cached
    def outline(self) -> list[BlockOutline]:
        if not self.body:
            raise NotationError(self.header.place, f"{self.header.text} has no IF block under it.")
        if len(self.body) > MAX_ACTION_LINES:
            raise NotationError(self.header.place, f"This has over {MAX_ACTION_LINES:,} lines.")
        return _Nester().outline(self.body)

    def rule_name(self) -> str:
        text = self.header.text
        is_effect = text.partition("(")[0].strip().lower() in SIGNATURES
        # Above an IF, `merge` or `do(PRED)` is a name. Elsewhere it is a line that was cut off.
        heads_a_block = any(line.text.startswith("IF") for line in self.body[:1])
        if _KEYWORD.match(text) or (is_effect and not heads_a_block):
            message = "These lines belong to no definition."
            raise NotationError(self.header.place, message, _BLANK_LINE_HINT)
        return text

    def signature(self) -> tuple[str, tuple[str, ...]]:
        """The name of a template or macro, with any `*` before it, and its parameters."""
        call = split_call(self.rule_name())
        if call is None:
            hint = "It is a name, with any parameters in brackets: noun(PRED,CLASS)."
            raise NotationError(self.header.place, "This is not a header.", hint)
        if len(call[1]) > MAX_PARAMETERS:
            raise NotationError(self.header.place, f"This has over {MAX_PARAMETERS} parameters.")
        return call


def split_call(text: str) -> tuple[str, tuple[str, ...]] | None:
    """`name(a, f(b, c))` as its name and arguments."""
    call = _CALL.fullmatch(text)
    if call is None:
        return None
    arguments, depth = [""], 0
    for character in call[2] or "":
        depth += (character in "([") - (character in ")]")
        if depth < 0:
            return None
        if character == "," and depth == 0:
            arguments.append("")
        else:
            arguments[-1] += character
    stripped = tuple(argument.strip() for argument in arguments)
    return None if depth else (call[1], () if stripped == ("",) else stripped)


def definitions(source: SourceFile, *, of_blocks: bool = True) -> Iterator[Definition]:
    """The first so many. If there are more, that is added to the source's diagnostics."""
    found = _definitions(source, of_blocks)
    yield from islice(found, MAX_DEFINITIONS)
    if surplus := next(found, None):
        message = f"A file may have {MAX_DEFINITIONS:,} definitions, so the rest are left out."
        source.diagnostics.append(Diagnostic(surplus.header.place, "error", message))


def _definitions(source: SourceFile, of_blocks: bool) -> Iterator[Definition]:
    """Blank lines may stand between a header and its body, and nowhere else in a definition."""
    header: Line | None = None
    for paragraph in source.paragraphs():
        if header and (not of_blocks or _KEYWORD.match(paragraph[0].text)):
            paragraph.insert(0, header)
        elif header:
            yield Definition(header, [])
        header = paragraph[0] if len(paragraph) == 1 else None
        if header is None:
            yield Definition(paragraph[0], paragraph[1:])
    if header:
        yield Definition(header, [])


class _Nester:
    """Blocks have no terminator, and indentation means nothing: the keywords alone decide."""

    def __init__(self) -> None:
        self.top: list[BlockOutline] = []
        self.open: list[BlockOutline] = []

    def outline(self, body: list[Line]) -> list[BlockOutline]:
        for line in body:
            while keyword := _KEYWORD.match(line.text):
                {"IF": self._if, "THEN": self._then, "ELSE": self._else}[keyword[0]](line.place)
                line = line.after(keyword.end())
            if line.text:
                self._add(line)
        while self.open:
            self._close()
        return self.top

    def _branch(self) -> BranchOutline | None:
        return self.open[-1].otherwise or self.open[-1].then

    def _close(self) -> None:
        block = self.open.pop()
        if block.then is None:
            raise NotationError(
                block.place, "This IF has no THEN.", "Does a blank line cut it short?"
            )

    def _if(self, place: Place) -> None:
        # After the steps of an ELSE, an IF starts the next block in a sequence.
        if self.open and self.open[-1].otherwise and not self.open[-1].otherwise.is_empty:
            self._close()
        block = BlockOutline(place)
        if not self.open:
            self.top.append(block)
        elif branch := self._branch():
            branch.blocks.append(block)
        else:
            raise NotationError(place, "This IF comes before the THEN of the IF above.")
        self.open.append(block)
        if len(self.open) > _MAX_BLOCK_NESTING:
            raise NotationError(place, f"Blocks are nested more than {_MAX_BLOCK_NESTING} deep.")

    def _then(self, place: Place) -> None:
        if not self.open or self.open[-1].then:
            raise NotationError(place, "This THEN has no IF.")
        self.open[-1].then = BranchOutline()

    def _else(self, place: Place) -> None:
        while self.open and self.open[-1].otherwise:
            self._close()
        if not self.open:
            raise NotationError(place, "This ELSE has no IF.", "Each IF takes one ELSE at most.")
        if self.open[-1].then is None:
            raise NotationError(place, "This ELSE comes before a THEN.")
        self.open[-1].otherwise = BranchOutline()

    def _add(self, line: Line) -> None:
        if _MISCASED_KEYWORD.match(line.text):
            raise NotationError(line.place, "IF, THEN and ELSE are written in capitals.")
        if not self.open:
            raise NotationError(
                line.place, f"Expected IF, but found “{line.text[:20]}”.", _BLANK_LINE_HINT
            )
        branch = self._branch()
        (branch.lines if branch else self.open[-1].conditions).append(line)
        if not branch and sum(len(block.conditions) for block in self.open) > _MAX_CONDITIONS:
            message = f"An IF, with those around it, may have {_MAX_CONDITIONS} labels at most."
            raise NotationError(line.place, message)
