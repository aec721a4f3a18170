"""Test suites: DyLan's `test-set.txt`, extended with context and options.

An item is a sentence and its formulae, a line each, and `--` ends it. A text with no `--` is a
plain list, with a sentence on each line.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from engine.errors import Diagnostic, InputError, NotationError, Place
from engine.formulae.terms import Formula
from engine.memo import Memo
from engine.notation.decoding import split_lines
from engine.notation.files import TEST_SET
from engine.notation.limits import LINE_TOO_LONG, MAX_LINE_LENGTH, MAX_SUITE_ITEMS, Allowance
from engine.notation.read_formulae import read_formula, read_whole_formula
from engine.notation.scanner import Dialect, Scanner
from engine.notation.source import Line, SourceFile, suggestion

PARSER_OPTIONS = {"@dialogue": True, "@sentence": False}
_EXPECTED: Memo[tuple[str, bool], Formula] = Memo(100_000)
"""The editor checks the suite again at each change to any file."""
_EXAMPLE = "@example"
_OPTIONS = (*PARSER_OPTIONS, _EXAMPLE)
SUBTYPE_MARK = "<<"
_END_HINT = "If a new item starts here, put a line of -- before it."
_STARS = "*∗＊"
_END = re.compile(r"(?:--|[–—])[-–—]*")
"""Word processors turn `--` into a dash."""
_FORMULA = re.compile(r"<<|\[[^:|]*[:|].*\]$|[^\s(]+\(.*\)$")


@dataclass(frozen=True, kw_only=True)
class Item:
    sentence: str
    place: Place
    context: tuple[str, ...] = ()
    starred: bool = False
    """Whether the grammar should reject it."""
    expected: tuple[Line, ...] = ()
    dialogue: bool | None = None
    """None leaves the choice of parser to the grammar."""
    is_example: bool = False
    fault: Diagnostic | None = None

    @property
    def utterances(self) -> tuple[str, ...]:
        return *self.context, self.sentence

    def require_sound(self) -> None:
        if fault := self.fault:
            raise InputError(f"{fault.place}: {fault.message} {fault.hint}".strip())

    def written(self) -> str:
        """As it stands in a test set."""
        options = [name for name, value in PARSER_OPTIONS.items() if value is self.dialogue]
        lines = [
            *options,
            *[_EXAMPLE] * self.is_example,
            *[f"> {_uncommented(utterance)}" for utterance in self.context],
            "*" * self.starred + _uncommented(self.sentence).lstrip(f"{_STARS}>@-–— "),
            *[line.text for line in self.expected],
        ]
        return "\n".join([*lines, "--\n"])


def _uncommented(utterance: str) -> str:
    return " ".join(re.sub("/{2,}", " ", utterance).split())


def looks_like_formula(text: str) -> bool:
    return bool(_FORMULA.match(text))


def without_star(text: str) -> tuple[str, bool]:
    """Also where the star stands after the speaker, as in `B: *himself`."""
    bare, stars = re.subn(rf"^((?:\w+\s*:\s*)?)[{_STARS}]+\s*", r"\1", text)
    return bare, bool(stars)


def read_suite(text: str, name: str = TEST_SET) -> list[Item]:
    """This never raises: an item that is not well formed has a `fault`."""
    source = SourceFile(name, text)
    items = [_item(group) for group in islice(_groups(source), MAX_SUITE_ITEMS + 1)]
    if len(items) > MAX_SUITE_ITEMS:
        return [_refusal(items[-1].place, f"A suite may have {MAX_SUITE_ITEMS:,} items at most.")]
    errors = [fault for fault in source.diagnostics if fault.severity == "error"]
    return items or [_refusal(fault.place, fault.message) for fault in errors]


def _refusal(place: Place, message: str) -> Item:
    return Item(sentence="", place=place, fault=Diagnostic(place, "warning", message))


def _groups(source: SourceFile) -> Iterator[list[Line]]:
    lines = (source.line(n) for n, code in enumerate(source.code, start=1) if code.strip())
    is_list = not any(_END.fullmatch(code.strip()) for code in source.code)
    group: list[Line] = []
    has_sentence = False
    for line in lines:
        is_end = bool(_END.fullmatch(line.text))
        if group and (is_end or (is_list and has_sentence and not looks_like_formula(line.text))):
            yield group
            group, has_sentence = [], False
        if not is_end:
            group.append(line)
            has_sentence = has_sentence or not line.text.startswith((">", "@"))
    if group:
        yield group


def _item(lines: Sequence[Line]) -> Item:
    options = {line.text.lower(): line for line in lines if line.text.startswith("@")}
    context = [line for line in lines if line.text.startswith(">")]
    sentence, *expected = [line for line in lines if not line.text.startswith((">", "@"))] or [
        Line("", lines[0].place)
    ]
    text, starred = without_star(sentence.text)
    faults = [
        (line, f"There is no option called {line.text}.", suggestion(option, _OPTIONS))
        for option, line in options.items()
        if option not in _OPTIONS
    ]
    if not text:
        faults.append((sentence, "This item has no sentence.", ""))
    faults += [(line, LINE_TOO_LONG, "") for line in lines if len(line.text) > MAX_LINE_LENGTH]
    late = [line for line in context if line.place > sentence.place]
    stray = [line for line in expected if starred or line.text[0] in _STARS]
    faults += [(line, "This line comes after the sentence.", _END_HINT) for line in late + stray]
    return Item(
        sentence=text,
        place=sentence.place,
        context=tuple(line.text[1:].strip() for line in context),
        starred=starred,
        expected=tuple(expected),
        dialogue=next((PARSER_OPTIONS[name] for name in options if name in PARSER_OPTIONS), None),
        is_example=_EXAMPLE in options,
        fault=next((Diagnostic(at.place, "warning", *words) for at, *words in faults), None),
    )


def read_expected(line: Line, *, records: bool) -> Formula:
    """The formula of one expected reading. Raises `NotationError`."""
    key = line.text, records
    return _EXPECTED.get(key) or _EXPECTED.keep(key, _read_expected(line, records), len(line.text))


def _read_expected(line: Line, records: bool) -> Formula:
    if line.text.startswith(SUBTYPE_MARK):
        line = line.after(len(SUBTYPE_MARK))
    scanner = Scanner(line, Dialect(records=records))
    if len(line.text) > MAX_LINE_LENGTH:
        raise scanner.error(LINE_TOO_LONG)
    if re.search(r"\s", line.text) and not re.search(r"[()\[\]^&λ]", scanner.text):
        raise scanner.error("Expected a formula, but found words.", _END_HINT)
    try:
        formula = read_formula(scanner)
        scanner.finish()
    except NotationError:
        # What an early grammar puts need only have balanced brackets, up to the end of `fo(`.
        loose = Scanner(Line(f"{line.text})", line.place), scanner.dialect)
        with suppress(NotationError):
            formula = read_whole_formula(loose)
            if loose.at == len(line.text):
                return formula
        raise
    return formula


def suite_faults(
    items: Iterable[Item], allowance: Allowance, *, records: bool
) -> Iterator[Diagnostic]:
    for item in items:
        if item.fault:
            yield item.fault
        for line in () if item.fault else item.expected:
            allowance.spend(len(line.text))
            if allowance.is_spent:
                return
            try:
                read_expected(line, records=records)
            except NotationError as error:
                found = error.diagnostic
                yield Diagnostic(found.place, "warning", found.message, found.hint)


def with_items(test_set: str, items: Iterable[Item]) -> str:
    """The text with the items added at its end. Those that it has already are passed over."""
    old = read_suite(test_set)
    known = {item.written() for item in old}
    added = [text for text in dict.fromkeys(item.written() for item in items) if text not in known]
    if len(old) + len(added) > MAX_SUITE_ITEMS:
        raise InputError(f"A suite may have {MAX_SUITE_ITEMS:,} items at most.")
    if not added:
        return test_set
    lines = split_lines(test_set.rstrip()) if test_set.strip() else []
    code = [line.strip() for line in SourceFile(TEST_SET, test_set).code]
    if not any(map(_END.fullmatch, code)):
        # A plain list has to become a test set first.
        for item in reversed(old):
            lines.insert((item.expected[-1] if item.expected else item).place.line, "--")
    elif not _END.fullmatch(next(filter(None, reversed(code)))):
        lines.append("--")
    return "".join([*[f"{line}\n" for line in lines], *added])
