"""Lexicons: rows that name a template, or the ready-made entries of a learned lexicon."""

import re
import unicodedata
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from engine.actions.action import Action
from engine.errors import Diagnostic, NotationError, Place
from engine.memo import Memo
from engine.notation.expansion import Expansion, LineReader
from engine.notation.limits import MAX_NAME_LENGTH, MAX_WORD_TEXT, Allowance
from engine.notation.lint import overridden
from engine.notation.outline import Definition
from engine.notation.source import Line, SourceFile, suggestion
from engine.trees.labels import Label
from engine.values import cached

_CELL = re.compile(r"\S+")
_LEARNED_HEADER = re.compile(r"\[\s*((?:\d*+\.)?\d++(?:[eE][-+]?\d+)?)\s*,\s*\d+\s*\]")
_PRINTED_VALUE = re.compile(r"=null\[-?\d+\]")
_PRINTED_VARIABLE = re.compile(r"\bMETA\b")
LEARNED = "learned"
_ENTRIES: Memo[tuple[object, ...], tuple[Action, ...]] = Memo(60_000)
"""By all that they are made from, so that edits of a grammar share them. Weighed in lines."""


@dataclass(frozen=True, eq=False)
class Template:
    name: str
    parameters: tuple[str, ...]
    definition: Definition
    starred: bool = False
    probability: float | None = None


class Row(NamedTuple):
    word: str
    template_name: str
    arguments: tuple[str, ...]
    line: int
    template: Template | None


class RowLexicon:
    """Makes a word's entries when the word is first used."""

    def __init__(
        self,
        source: SourceFile,
        rows: list[Row],
        templates: list[Template],
        reader: LineReader,
        faults: list[Diagnostic],
    ) -> None:
        self.source = source
        self.rows = rows
        self.templates = templates
        self.reader = reader
        self.faults = faults
        """Those met in reading the rows and templates."""
        self._word_faults: dict[str, Diagnostic | None] = {}
        self._rows_by_word: dict[str, list[Row]] = {}
        for row in rows:
            self._rows_by_word.setdefault(row.word, []).append(row)

    @cached
    def words(self) -> Sequence[str]:
        return tuple(self._rows_by_word)

    @cached
    def words_by_template(self) -> Mapping[str, Sequence[str]]:
        groups: dict[str, dict[str, None]] = {}
        for row in self.rows:
            if row.template:
                groups.setdefault(row.template_name, {})[row.word] = None
        return {name: tuple(words) for name, words in groups.items()}

    @property
    def template_names(self) -> Sequence[str]:
        return [template.name for template in self.templates]

    def shared_conditions(self, template_name: str) -> tuple[Label, ...]:
        return self._shared_conditions.get(template_name, ())

    @cached
    def _shared_conditions(self) -> Mapping[str, tuple[Label, ...]]:
        return {template.name: self._opening(template) for template in self.templates}

    def _opening(self, template: Template) -> tuple[Label, ...]:
        """The tests before the first that has a parameter, if the ELSE is just `abort`."""
        blanks = dict.fromkeys(template.parameters, "")
        try:
            first = template.definition.outline[0]
            otherwise = first.otherwise.lines if first.otherwise else None
            if otherwise is not None and [x.filled(blanks).text for x in otherwise] != ["abort"]:
                return ()
            fixed = takewhile(lambda line: line.filled(blanks).text == line.text, first.conditions)
            return tuple(map(self.reader.label, fixed))
        except NotationError:
            return ()

    @cached
    def _spellings(self) -> Mapping[str, list[str]]:
        spellings: dict[str, list[str]] = {}
        for word in self._rows_by_word:
            spellings.setdefault(_folded(word), []).append(word)
        return spellings

    def _candidates(self, typed: str) -> Iterator[str]:
        """The word as typed, and failing that in any other case."""
        if typed in self._rows_by_word:
            yield typed
        yield from sorted(self._spellings.get(_folded(typed), ()), key=lambda w: not w.islower())

    def lists(self, word: str) -> bool:
        return word in self._rows_by_word or _folded(word) in self._spellings

    def defines(self, word: str) -> bool:
        return any(row.template for row in self.rows_of(word))

    def rows_of(self, typed: str) -> Iterator[Row]:
        return (row for word in self._candidates(typed) for row in self._rows_by_word[word])

    def entries(self, word: str) -> tuple[Action, ...]:
        return next(filter(None, map(self._exact_entries, self._candidates(word))), ())

    def _exact_entries(self, word: str) -> tuple[Action, ...]:
        rows = self._rows_by_word[word]
        makings = [(row.template.definition, row.arguments) for row in rows if row.template]
        entries = _ENTRIES.get(key := (self.reader.key, word, *makings))
        if entries is None:
            distinct: dict[Hashable, Action] = {}
            for template, expansion in self._expansions(word)[0]:
                if blocks := expansion.blocks:
                    action = Action(
                        template.name,
                        blocks,
                        template.definition.header.place,
                        word,
                        starred=template.starred,
                        probability=template.probability,
                    )
                    has_rivals = len(makings) > 1
                    content = tuple(block.content() for block in blocks if has_rivals)
                    distinct.setdefault((template.starred, content), action)
            entries = tuple(distinct.values())
            lines = sum(block.length for entry in entries for block in entry.blocks)
            # The key holds the templates, whether or not they are sound.
            written = sum(len(definition.body) for definition, _ in makings)
            _ENTRIES.keep(key, entries, 1 + max(lines, written))
        return entries

    @property
    def special_arguments(self) -> set[str]:
        """The arguments that decide which macro a template calls."""
        return self.reader.macros.special_arguments

    def _expansions(self, word: str) -> tuple[list[tuple[Template, Expansion]], Diagnostic | None]:
        """Those of all the word's rows, or none; and its first fault."""
        found, allowance = [], Allowance(MAX_WORD_TEXT)
        for row in self._rows_by_word[word]:
            if row.template:
                found.append((row.template, expansion := self.expand(row, row.template)))
                allowance.spend(expansion.size)
            if allowance.is_spent:
                message = f"Written out, its entries have over {MAX_WORD_TEXT:,} characters."
                return [], Diagnostic(self.place(row, 0), "error", message)
        faults = (fault.diagnostic for _, expansion in found for fault in expansion.faults)
        return found, next(faults, None)

    def expand(self, row: Row, template: Template) -> Expansion:
        arguments = dict(zip(template.parameters, row.arguments, strict=False))
        return Expansion(self.reader, template.definition, arguments)

    def fault(self, word: str) -> Diagnostic | None:
        for spelling in self._candidates(word):
            if spelling not in self._word_faults:
                self._word_faults[spelling] = self._expansions(spelling)[1]
            if fault := self._word_faults[spelling]:
                return fault
        orphans = (row for row in self.rows_of(word) if row.template is None)
        return next(map(self.missing_template, orphans), None)

    def missing_template(self, row: Row) -> Diagnostic:
        if not row.template_name or row.word.startswith(("#", "%")):
            hint = "A row is a word, a template and its arguments, with spaces or tabs between."
            hint += " A comment starts with //."
            return Diagnostic(self.place(row, 0), "warning", "This row names no template.", hint)
        message = f"There is no template called {row.template_name}."
        hint = suggestion(row.template_name, self.template_names)
        return Diagnostic(self.place(row, 1), "warning", message, hint)

    def place(self, row: Row, cell: int) -> Place:
        """Where a row's word (0), template (1) or an argument stands; past the last, its end."""
        code = self.source.code[row.line - 1]
        starts = [found.start() for found in _CELL.finditer(code)]
        offset = starts[cell] if cell < len(starts) else len(code.rstrip())
        return Place(self.source.name, row.line, offset + 1)


def _folded(word: str) -> str:
    if len(word) > MAX_NAME_LENGTH:
        return word
    # が may be typed as か and a mark, and katakana or roman letters in another width.
    return unicodedata.normalize("NFKC", word).casefold().replace("’", "'")


def read_templates(
    definitions: Sequence[Definition], faults: list[Diagnostic]
) -> dict[str, Template]:
    """The last template of a name wins."""
    templates: dict[str, Template] = {}
    for definition in definitions:
        try:
            written, parameters = definition.signature()
        except NotationError as error:
            faults.append(error.diagnostic)
            continue
        name = written.removeprefix("*")
        if name in templates:
            earlier = templates[name].definition.header.place
            faults.append(overridden("template", name, earlier, definition.header.place))
        templates[name] = Template(name, parameters, definition, starred=name != written)
    return templates


def read_rows(source: SourceFile, templates: Mapping[str, Template]) -> list[Row]:
    rows = []
    for number, code in enumerate(source.code, start=1):
        if cells := code.split():
            name = cells[1] if len(cells) > 1 else ""
            rows.append(Row(cells[0], name, tuple(cells[2:]), number, templates.get(name)))
    return rows


def read_learned_rows(source: SourceFile, faults: list[Diagnostic]) -> list[Row]:
    """Each entry is `[probability,rank]`, a word, and IF blocks: a template used only once."""
    rows = []
    for header, *lines in source.paragraphs():
        score = _LEARNED_HEADER.fullmatch(header.text)
        if score and lines:
            word, *body = lines
            definition = Definition(word, [_as_written_by_people(line) for line in body])
            template = Template(LEARNED, (), definition, probability=float(score[1]))
            rows.append(Row(word.text, LEARNED, (), word.place.line, template))
        else:
            message = "A learned entry starts with [probability,rank] and then its word."
            faults.append(Diagnostic(header.place, "error", message))
    return rows


def most_probable(rows: Sequence[Row], top: int) -> list[Row]:
    """The `top` best rows of each word, in the order of the file."""
    by_word: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: -((row.template and row.template.probability) or 0)):
        by_word.setdefault(row.word, []).append(row)
    return [row for row in rows if row in by_word[row.word][:top]]


def _as_written_by_people(line: Line) -> Line:
    """Undo two oddities of DyLan's printer, keeping the columns."""
    if "META" not in line.text and "=null" not in line.text:
        return line
    text = _PRINTED_VALUE.sub(lambda value: " " * len(value[0]), line.text)
    return Line(_PRINTED_VARIABLE.sub("x   ", text).rstrip(), line.place)
