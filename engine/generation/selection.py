"""Lexical selection: the words whose content is in the goal, and the words that have none.

Rows that differ only in their constants do the same to a tree. So a template is read once, with
stand-ins for those, and each row is filed under the rarest constant that it needs.
"""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import cast
from weakref import WeakKeyDictionary

from engine.actions.action import Action
from engine.actions.blocks import Block, Branch, Command, operations
from engine.actions.grammar import Grammar
from engine.formulae.terms import BINDERS, Formula
from engine.generation.content import constants
from engine.memo import Memo
from engine.notation.lexicon import Row, RowLexicon, Template
from engine.trees.labels import AllOf, Fo

_RESERVED = r"[A-Za-z]|[PR-Z]\d+|head|reftime|es|cn|cnev|subset|overlap|META|[A-Z]*VAR"
_ORDINARY_NAME = re.compile(rf"(?!(?:{_RESERVED})$)\w[\w'-]*")
_MOST_WAYS = 64
STAND_IN = "argument_"
_SKETCHES: Memo["_Reading", Action] = Memo(500_000)
"""Templates as they were read for an index, weighed in characters. One for all grammars."""

Way = frozenset[str] | None
"""The constants put by one way through an action. None if that way does nothing at all."""


def put_constants(command: Command) -> Iterator[str]:
    if command.name in ("put", "ttrput", "conjoin"):
        argument = command.arguments[0]
        for part in argument.labels if isinstance(argument, AllOf) else (argument,):
            formula = part.formula if isinstance(part, Fo) else part
            yield from constants(formula) if isinstance(formula, Formula) else ()


def _in_sequence(first: Iterable[Way], second: Iterable[Way]) -> list[Way]:
    joined = [b if a is None else a if b is None else a | b for a, b in product(first, second)]
    ways = list(dict.fromkeys(joined))
    if len(ways) <= _MOST_WAYS:
        return ways
    return [frozenset.intersection(*[way or frozenset() for way in ways])]


def _ways(blocks: Sequence[Block]) -> list[Way]:
    ways: list[Way] = [None]
    for block in blocks:
        ways = _in_sequence(ways, [*_branch_ways(block.then), *_branch_ways(block.otherwise)])
    return ways


def _branch_ways(branch: Branch) -> list[Way]:
    if branch.aborts:
        return []
    done = [op.command for op in operations(branch.steps) if op.command.name != "do_nothing"]
    own = frozenset(name for command in done for name in put_constants(command)) if done else None
    return _in_sequence([own], _ways(branch.blocks))


@dataclass(frozen=True, slots=True)
class Offer:
    """A word, and the constants that one use of it puts into the tree."""

    line: int
    word: str
    constants: tuple[str, ...]


@dataclass(frozen=True, eq=False, slots=True)
class _Reading:
    """A template with certain arguments."""

    ways: list[list[str]] | None
    """None if it cannot be read with them."""


class _Reader:
    def __init__(self, lexicon: RowLexicon) -> None:
        self.lexicon = lexicon
        self.special = {*lexicon.special_arguments, *BINDERS}
        self.readings: dict[tuple[Template, tuple[str, ...]], _Reading] = {}
        self.by_word: dict[str, tuple[_Reading, ...]] = {}

    def offers(self, row: Row, template: Template) -> list[Offer]:
        stand_ins = tuple(
            f"{STAND_IN}{number}" if self._is_ordinary(argument) else argument
            for number, argument in enumerate(row.arguments)
        )
        reading = self._read(row, template, stand_ins)
        if reading.ways is None:
            reading = self._read(row, template, row.arguments)
        if reading not in (known := self.by_word.get(row.word, ())):
            self.by_word[row.word] = (*known, reading)
        real, ways = dict(zip(stand_ins, row.arguments, strict=True)), reading.ways or []
        return [Offer(row.line, row.word, tuple([real.get(n, n) for n in way])) for way in ways]

    def _is_ordinary(self, argument: str) -> bool:
        return bool(_ORDINARY_NAME.fullmatch(argument)) and argument not in self.special

    def _read(self, row: Row, template: Template, arguments: tuple[str, ...]) -> _Reading:
        if (template, arguments) not in self.readings:
            expansion = self.lexicon.expand(row._replace(arguments=arguments), template)
            blocks, place = expansion.blocks, template.definition.header.place
            ways = [sorted(way) for way in _ways(blocks) if way is not None]
            reading = self.readings[template, arguments] = _Reading(ways if blocks else None)
            if blocks:
                _SKETCHES.keep(
                    reading, Action(template.name, blocks, place, row.word), expansion.size
                )
        return self.readings[template, arguments]


class WordIndex:
    def __init__(self, lexicon: RowLexicon) -> None:
        reader = _Reader(lexicon)
        rows = lexicon.rows
        self._all = [o for row in rows if row.template for o in reader.offers(row, row.template)]
        self._readings = reader.by_word
        uses = Counter(name for offer in self._all for name in offer.constants)
        self._by_constant: dict[str, list[Offer]] = {}
        for offer in self._all:
            rarest = min(offer.constants, key=uses.__getitem__, default="")
            self._by_constant.setdefault(rarest, []).append(offer)

    def filed_under(self, constant: str) -> Sequence[Offer]:
        return self._by_constant.get(constant, ())

    def sketches(self, word: str) -> list[Action] | None:
        """A word's entries with stand-ins for its constants, if they are all still at hand."""
        found = [_SKETCHES.get(reading) for reading in self._readings.get(word, ())]
        return cast("list[Action]", found) if found and all(found) else None

    def select(self, wanted: Collection[str], blanks: int = 0) -> list[Offer]:
        """Those that say nothing but what is wanted: content words first, in lexicon order."""
        near = self._all if blanks else [o for n in (*wanted, "") for o in self.filed_under(n)]
        found = [o for o in near if sum(name not in wanted for name in o.constants) <= blanks]
        return sorted(found, key=lambda offer: (not offer.constants, offer.line))


def synonym_key(grammar: Grammar, word: str) -> Hashable:
    """Equal for words whose rows differ only in the word itself."""
    rows = cast(RowLexicon, grammar.lexicon).rows_of(word)
    return tuple([(row.template, row.arguments) for row in rows])


_INDEXES: WeakKeyDictionary[RowLexicon, WordIndex] = WeakKeyDictionary()


def word_index(grammar: Grammar) -> WordIndex:
    """Built when a grammar first generates, and kept as long as the grammar is."""
    lexicon = cast(RowLexicon, grammar.lexicon)
    if lexicon not in _INDEXES:
        _INDEXES[lexicon] = WordIndex(lexicon)
    return _INDEXES[lexicon]
