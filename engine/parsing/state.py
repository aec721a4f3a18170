"""What the two parsers have in common: an immutable state that takes one word at a time."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from engine.actions.grammar import Grammar
from engine.budget import Budget, Meter
from engine.errors import LimitError
from engine.formulae.equivalence import DistinctFormulae
from engine.formulae.terms import Formula
from engine.parsing.beam import shares
from engine.parsing.closure import Search
from engine.parsing.graphs import StateEdge, StateGraph, TreeGraph
from engine.parsing.runaway import Runaway, diagnose
from engine.parsing.tuples import Exploration, ParserTuple, Setting, TreeEdge
from engine.trees.semantics import maximal_semantics
from engine.trees.tree import Tree
from engine.values import cached

Status = Literal["complete", "partial", "failed", "unknown-word", "limit"]

MOST_MEANINGS = 20


@dataclass(frozen=True, slots=True)
class Halt:
    """Why a state has no trees."""

    status: Literal["failed", "unknown-word", "limit"]
    stage: int
    """The state at which the parse stopped."""
    runaway: Runaway | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class State(ABC):
    """The parser after some words. Going back is just keeping an older state."""

    grammar: Grammar
    budget: Budget
    previous: Self | None = None
    word: str | None = None
    """The word that led here. None at the start of an utterance."""
    speaker: str | None = None
    stage: int = 0
    """The number of states before this one."""
    tuples: tuple[ParserTuple, ...] = ()
    halt: Halt | None = None
    explored: Exploration = field(default_factory=Exploration)

    @abstractmethod
    def _after(self, word: str, speaker: str | None) -> Self:
        """The next state, given that this one has trees."""

    @abstractmethod
    def new_utterance(self) -> Self:
        """The state before the first word of the next utterance, with this one as its context."""

    @abstractmethod
    def ready_tuples(self, search: Search) -> Iterable[tuple[Sequence[ParserTuple], Setting]]:
        """The trees to which the next word would be applied, grouped by what it would see."""

    @abstractmethod
    def next_setting(self, made: ParserTuple, speaker: str | None) -> Setting:
        """What the next word would see if it were applied to this tree."""

    @property
    @abstractmethod
    def candidates(self) -> Sequence[ParserTuple]:
        """The analyses of the words so far, best first."""

    @property
    @abstractmethod
    def complete(self) -> Sequence[ParserTuple]:
        """The tuples whose trees are complete, best first."""

    def knows(self, word: str) -> bool:
        return self.grammar.lexicon.defines(word)

    def feed(self, word: str, speaker: str | None = None) -> Self:
        """The state after one more word. This never raises: see `status`."""
        # An unknown word outranks an earlier failure, so that a typo never counts as a judgement.
        if self.halt and (self.halt.status != "failed" or self.knows(word)):
            return self._stopped(word, speaker, self.halt)
        if not self.knows(word):
            return self._stopped(word, speaker, Halt("unknown-word", self.stage + 1))
        return self._after(word, speaker)

    def _next(self, word: str | None, speaker: str | None, **changes: Any) -> Self:
        changes = {"halt": None, "explored": Exploration(), **changes}
        return replace(
            self, previous=self, word=word, speaker=speaker, stage=self.stage + 1, **changes
        )

    def _stopped(self, word: str | None, speaker: str | None, halt: Halt) -> Self:
        return self._next(word, speaker, tuples=(), halt=halt)

    def _search(self) -> Search:
        return Search(self.grammar, Meter(self.budget))

    def _out_of_budget(self, search: Search, error: LimitError) -> Self:
        runaway, explored = diagnose(search, str(error))
        return replace(self, tuples=(), halt=Halt("limit", self.stage, runaway), explored=explored)

    @property
    def status(self) -> Status:
        if self.halt:
            return self.halt.status
        return "complete" if self.complete else "limit" if self.runaway else "partial"

    @property
    def runaway(self) -> Runaway | None:
        """Why the status is `limit`."""
        return self.halt.runaway if self.halt else None

    @property
    def trees(self) -> tuple[Tree, ...]:
        return tuple(current.tree for current in self.tuples)

    @cached
    def _compared_readings(self) -> tuple[tuple[ParserTuple, ...], LimitError | None]:
        found, complete = [], self.complete
        distinct = DistinctFormulae(Meter(self.budget))
        try:
            for current in complete:
                if current.tree.formula and distinct.add(current.tree.formula):
                    found.append(current)
        except LimitError as error:
            return tuple(found), LimitError(f"{error} in telling the readings apart")
        return tuple(found), None

    @property
    def reading_tuples(self) -> tuple[ParserTuple, ...]:
        """The first complete tuple for each distinct formula, as far as the budget goes."""
        return self._compared_readings[0]

    def with_all_readings(self) -> Self:
        """This state, or one with the status `limit` if its readings are cut short."""
        error = self._compared_readings[1]
        return self._out_of_budget(self._search(), error) if error else self

    @property
    def readings(self) -> tuple[Formula, ...]:
        """The distinct root formulae of the complete trees, best first."""
        return tuple(c.tree.formula for c in self.reading_tuples if c.tree.formula)

    @cached
    def probabilities(self) -> tuple[float, ...] | None:
        """Each reading's share, going by its best derivation. None if the grammar has none."""
        return shares(self.reading_tuples) if self.grammar.has_probabilities else None

    @cached
    def meaning_tuples(self) -> tuple[tuple[Formula, ParserTuple], ...]:
        found = []
        meter, seen = Meter(self.budget), set()
        distinct = DistinctFormulae(meter)
        # Meanings are a summary of the best trees, so a list cut short by the budget is still true.
        with suppress(LimitError):
            for current in self.candidates if self.grammar.uses_records else ():
                shape = current.tree.pointing_at("0")
                if shape not in seen:
                    seen.add(shape)
                    meaning = maximal_semantics(shape, meter)
                    if distinct.add(meaning):
                        found.append((meaning, current))
                if len(found) == MOST_MEANINGS:
                    break
        return tuple(found)

    @property
    def meanings(self) -> tuple[Formula, ...]:
        """For DS-TTR, the distinct maximal semantics of the trees: best first, at most 20."""
        return tuple(meaning for meaning, _ in self.meaning_tuples)

    @property
    def history(self) -> list[Self]:
        """Every state from the first to this one."""
        states = [self]
        while previous := states[-1].previous:
            states.append(previous)
        return states[::-1]

    def explorations(self) -> list[Exploration]:
        return [state.explored for state in self.history]

    def tree_graph(self) -> TreeGraph:
        explorations = self.explorations()
        nodes = tuple(made for found in explorations for made in found.tuples)
        edges = [TreeEdge(made.previous, made, made.action) for made in nodes if made.previous]
        return TreeGraph(nodes, (*edges, *[e for found in explorations for e in found.rejoinings]))

    def state_graph(self) -> StateGraph:
        states = self.history
        edges = [
            StateEdge(s.previous, s, (s.word,) if s.word else ()) for s in states if s.previous
        ]
        return StateGraph(tuple(states), tuple(edges))
