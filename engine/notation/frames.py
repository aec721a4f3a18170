"""Reading domain-frames.txt, which maps record types to frames and updates."""

import re
from collections.abc import Iterator
from typing import cast, get_args

from engine.actions.domain import VALUE, Domain, Function, FunctionRule, Pattern, SlotRule
from engine.errors import Diagnostic, NotationError, Place
from engine.formulae.terms import Record
from engine.formulae.types import Type
from engine.notation.read_formulae import read_term
from engine.notation.read_types import read_type
from engine.notation.scanner import WORD, Dialect, Scanner
from engine.notation.source import SourceFile, suggestion

_FUNCTIONS = get_args(Function)
_KEYWORDS = ("alone", "class", "cost", "frame", "slot", *_FUNCTIONS)
_AFTER = re.compile(r"after\b")
_FIRST = re.compile(r"first\b")
_NUMBER = re.compile(r"[-+]?\d{1,4}(?:\.\d{1,9})?(?!\S)")
_SPOKEN = re.compile(r"\S+")
_EXAMPLE = "A slot looks like: slot origin City [e:es|x==U:e|p==from(e,x):t]"


def read_domain(source: SourceFile, *, records: bool) -> tuple[Domain, list[Diagnostic]]:
    """A line with an error is left out. `records` is whether the grammar is DS-TTR."""
    reader = _Reader()
    faults = list(source.diagnostics)
    for paragraph in source.paragraphs():
        for line in paragraph:
            try:
                reader.read(Scanner(line, Dialect(records=True)))
            except NotationError as error:
                faults.append(error.diagnostic)
    faults += reader.warnings(records)
    alone = tuple(dict.fromkeys(reader.alone)) or Domain().alone
    costs = tuple(reader.costs.items())
    rules = tuple(reader.slots), tuple(reader.functions)
    return Domain(alone, *rules, costs, tuple(reader.classes)), faults


class _Reader:
    def __init__(self) -> None:
        self.alone: list[Type] = []
        self.slots: list[SlotRule] = []
        self.functions: list[FunctionRule] = []
        self.costs: dict[str, float] = {}
        self.classes: dict[tuple[str, ...], Place] = {}
        self.frame: str | None = None
        self.slotless: dict[str, Place] = {}
        self.patterns: list[tuple[str, Pattern, Place]] = []

    def read(self, scanner: Scanner) -> None:
        keyword = scanner.require(WORD, "a keyword", f"They are {', '.join(_KEYWORDS)}.")
        if keyword == "alone":
            self.alone += _types(scanner)
        elif keyword == "class":
            self._class(scanner)
        elif keyword == "cost":
            self._costs(scanner)
        elif keyword == "frame":
            self.frame = scanner.require(WORD, "the name of the frame")
            self.slotless[self.frame] = scanner.line.place
            scanner.expect_end()
        elif keyword == "slot":
            self._slot(scanner)
        elif keyword in _FUNCTIONS:
            pattern = self._pattern(scanner, "function")
            self.functions.append(FunctionRule(cast(Function, keyword), pattern))
        else:
            hint = suggestion(keyword.lower(), _KEYWORDS) or f"Use {', '.join(_KEYWORDS)}."
            raise scanner.error(f"A line cannot start with “{keyword[:40]}”.", hint, at=0)

    def _costs(self, scanner: Scanner) -> None:
        cost = float(scanner.require(_NUMBER, "a number", "A line looks like: cost 2.5 uh um"))
        self.costs |= dict.fromkeys(_words(scanner), cost)

    def _class(self, scanner: Scanner) -> None:
        words = _words(scanner)
        for others, place in self.classes.items():
            if shared := set(words).intersection(others):
                message = f"“{min(shared)[:40]}” is already in the class on line {place.line}."
                raise scanner.error(message, "A word has one class at most.", at=0)
        self.classes[words] = scanner.line.place

    def _slot(self, scanner: Scanner) -> None:
        if self.frame is None:
            raise scanner.error("This slot is in no frame.", "Put `frame NAME` above it.", at=0)
        self.slotless.pop(self.frame, None)
        name = scanner.require(WORD, "the name of the slot", _EXAMPLE)
        concept = scanner.take(WORD)
        pattern = self._pattern(scanner, "slot")
        self.slots.append(SlotRule(self.frame, name, concept[0] if concept else "", pattern))

    def _pattern(self, scanner: Scanner, kind: str) -> Pattern:
        start = scanner.at
        record = _record(scanner)
        if not any(field.content == VALUE for field in record.fields):
            hint = "Mark the field that holds it, as in x==U:e."
            raise scanner.error("This pattern does not say which value it is about.", hint, start)
        after = _record(scanner) if scanner.take(_AFTER) else None
        pattern = Pattern(record, after, first=not after and bool(scanner.take(_FIRST)))
        scanner.expect_end()
        self.patterns.append((kind, pattern, scanner.line.place))
        return pattern

    def warnings(self, records: bool) -> Iterator[Diagnostic]:
        for frame, place in self.slotless.items():
            yield Diagnostic(place, "warning", f"The frame {frame} has no slot.", _EXAMPLE)
        if self.patterns and not records:
            message = "This grammar builds no record types, so no pattern can match."
            yield Diagnostic(self.patterns[0][2], "warning", message, "Frames need DS-TTR.")
        first: dict[tuple[str, Pattern], Place] = {}
        for kind, pattern, place in self.patterns:
            if (earlier := first.setdefault((kind, pattern), place)) != place:
                message = f"Line {earlier.line} has the same pattern, so this one is never used."
                yield Diagnostic(place, "warning", message)


def _words(scanner: Scanner) -> tuple[str, ...]:
    words = [scanner.require(_SPOKEN, "a word")]
    while not scanner.at_end:
        words.append(scanner.require(_SPOKEN, "a word"))
    return tuple(dict.fromkeys(word.lower().replace("’", "'") for word in words))


def _types(scanner: Scanner) -> list[Type]:
    types: list[Type] = []
    while not (types and scanner.at_end):
        start = scanner.at
        types.append(read_type(scanner))
        if types[-1].metas:
            raise scanner.error("A metavariable cannot stand here.", "Name each type.", start)
        scanner.accept(",")
    return types


def _record(scanner: Scanner) -> Record:
    start = scanner.at
    record = read_term(scanner) if scanner.sees("[") else None
    if not isinstance(record, Record):
        raise scanner.expected("a record type in square brackets", _EXAMPLE)
    for name in sorted(record.names):
        if re.fullmatch(r"[exyzpqr]\d*", name):
            message = f"The pattern mentions {name}, but has no such field."
            raise scanner.error(message, f"Add one, such as {name}:e or {name}:es.", start)
    return record
