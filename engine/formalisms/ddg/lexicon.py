"""Reading `ddg-lexicon.txt`: on each line a word, its category and perhaps its meaning."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.budget import pace
from engine.errors import Diagnostic, NotationError, Place
from engine.formalisms.ddg.terms import Term, built
from engine.notation.files import DDG_LEXICON
from engine.notation.scanner import WORD, Dialect, Scanner
from engine.notation.source import SourceFile, suggestion

_SPELLING = re.compile(r"[^\s\[]+")
_OPTIONS = ("@start", "@coordination")
_MOST_UNMET = 50
_FORM = "A category is np, or [s, <np>, <np, pp>]: a base type, then left and right arguments."


class Category(NamedTuple):
    """Arguments are base types, the nearest first."""

    base: str
    left: tuple[str, ...] = ()
    right: tuple[str, ...] = ()

    def __str__(self) -> str:
        if not (self.left or self.right):
            return self.base
        return f"[{self.base}, <{', '.join(self.left)}>, <{', '.join(self.right)}>]"


class Entry(NamedTuple):
    category: Category
    meaning: Term
    """Its holes are its arguments, numbered in the order of the sentence."""
    place: Place


class Lexicon:
    def __init__(self, text: str) -> None:
        source = SourceFile(DDG_LEXICON, text)
        self.start = "s"
        self.coordinators: dict[str, Place] = {}
        self.entries: dict[str, list[Entry]] = {}
        self.faults: list[Diagnostic] = [*source.diagnostics]
        self._wanted: dict[str, Place] = {}
        self._known: set[tuple[str, Category, Term]] = set()
        for line in (line for paragraph in source.paragraphs() for line in paragraph):
            pace()
            scanner = Scanner(line, Dialect())
            try:
                self._option(scanner) if scanner.sees("@") else self._row(scanner)
            except NotationError as error:
                self.faults.append(error.diagnostic)
        self.faults += self._unmet()

    def _option(self, scanner: Scanner) -> None:
        option = scanner.require(_SPELLING, "an option").lower()
        if option not in _OPTIONS:
            hint = suggestion(option, _OPTIONS) or f"There are {' and '.join(_OPTIONS)}."
            raise scanner.error(f"There is no option called {option}.", hint, at=0)
        if option == "@start":
            self.start = self._argument(scanner)
            scanner.expect_end()
            return
        while True:
            word = scanner.require(WORD, "a word such as “and”").lower()
            self.coordinators[word] = scanner.line.place
            self.entries.setdefault(word, [])
            scanner.accept(",")
            if scanner.at_end:
                return

    def _row(self, scanner: Scanner) -> None:
        word = scanner.require(_SPELLING, "a word").lower()
        entries = self.entries.setdefault(word, [])
        category = self._category(scanner)
        holes = [Term(number) for number in range(len(category.left + category.right))]
        meaning = built(word, holes) if scanner.at_end else _meaning(scanner, category)
        scanner.expect_end()
        if (word, category, meaning) in self._known:
            message = f"“{word}” has this entry already."
            self.faults.append(Diagnostic(scanner.line.place, "warning", message))
        else:
            self._known.add((word, category, meaning))
            entries.append(Entry(category, meaning, scanner.line.place))

    def _category(self, scanner: Scanner) -> Category:
        if not scanner.accept("["):
            return Category(scanner.require(WORD, "a category", _FORM))
        base = scanner.require(WORD, "a base type", _FORM)
        left, right = self._arguments(scanner), self._arguments(scanner)
        scanner.expect("]", hint=_FORM)
        return Category(base, left, right)

    def _arguments(self, scanner: Scanner) -> tuple[str, ...]:
        scanner.expect(",", hint=_FORM)
        scanner.expect("<", "⟨", "‹", hint=_FORM)
        found: list[str] = []
        while not scanner.accept(">", "⟩", "›"):
            if found and not scanner.accept(","):
                raise scanner.expected("“,” or “>”", _FORM)
            found.append(self._argument(scanner))
        return tuple(found)

    def _argument(self, scanner: Scanner) -> str:
        place = scanner.line.place_at(scanner.at)
        name = scanner.require(WORD, "a base type", "Arguments are saturated: np, not [np, …].")
        self._wanted.setdefault(name, place)
        return name

    def _unmet(self) -> Iterator[Diagnostic]:
        bases = {
            entry.category.base: None for entries in self.entries.values() for entry in entries
        }
        wanted = {self.start: Place(DDG_LEXICON)} | self._wanted
        for name in [name for name in wanted if name not in bases][:_MOST_UNMET]:
            pace()
            message = f"No word has the base type {name}, so nothing can be one."
            yield Diagnostic(wanted[name], "warning", message, suggestion(name, bases))


def _meaning(scanner: Scanner, category: Category) -> Term:
    """As in the paper, it takes its right arguments and then its left ones, the nearest first."""
    began, variables = scanner.at, []
    while scanner.accept("\\", "λ"):
        variables.append(scanner.require(WORD, "a variable"))
        scanner.expect(".")
    left, right = len(category.left), len(category.right)
    if len(set(variables)) != len(variables) or len(variables) != left + right:
        message = f"The meaning needs a variable of its own for each argument: {left + right}."
        raise scanner.error(message, r"For [s, <np>, <np>], write \y.\x.saw(x,y).", at=began)
    return _term(scanner, [*reversed(variables[right:]), *variables[:right]])


def _term(scanner: Scanner, variables: Sequence[str]) -> Term:
    began, name = scanner.at, scanner.require(WORD, "a name")
    if not scanner.accept("("):
        return Term(variables.index(name) if name in variables else name)
    if name in variables:
        raise scanner.error(f"{name} is saturated, so it takes no arguments.", at=began)
    with scanner.nested():
        arguments = [_term(scanner, variables)]
        while scanner.accept(","):
            arguments.append(_term(scanner, variables))
    scanner.expect(")")
    return built(name, arguments)
