"""Dynamic Syntax as an analyser: a word graph is parsed as a graph of parser states."""

from collections.abc import Sequence
from heapq import nsmallest
from typing import NamedTuple, cast

from engine.actions.grammar import Grammar
from engine.budget import Budget, now
from engine.errors import LimitError
from engine.formulae.terms import Formula
from engine.formulae.types import Type
from engine.notation.printing import as_ascii, as_unicode
from engine.parsing.breadth_first import BreadthFirstState
from engine.speech.analyser import Phrase
from engine.speech.frames import updates_of
from engine.speech.graph import Transition, WordGraph
from engine.speech.updates import Update
from engine.trees.tree import Tree

MOST_OPEN_PHRASES = 300
"""At one state of the word graph. Past this, those on the worst-sounding paths are dropped."""
LONGEST_PHRASE = 60
_MOST_TREES_KEPT = 20_000


class _Node:
    """A parser state, shared by all the strings that lead to its trees."""

    __slots__ = ("category", "reading", "state", "successors")

    def __init__(self, state: BreadthFirstState, category: str) -> None:
        self.state = state
        self.category = category
        self.reading = next((c.tree.formula for c in state.complete if c.tree.formula), None)
        self.successors: dict[str, _Node | None] = {}


class _Open(NamedTuple):
    """A phrase that has begun, and the acoustic cost of the best path that ends with it."""

    cost: float
    node: _Node
    path: tuple[Transition, ...]


class DSAnalyser:
    """It remembers the states that it has built, so it is not for sharing between threads."""

    def __init__(self, grammar: Grammar, budget: Budget | None = None) -> None:
        self.grammar = grammar
        self.budget = budget or Budget()
        self._axioms: list[_Node] = []
        self._nodes: dict[tuple[str, tuple[Tree, ...]], _Node] = {}
        self._trees = 0

    def phrases(self, graph: WordGraph) -> list[Phrase]:
        """A phrase of each type that may stand alone can begin at every state."""
        if not self._axioms or self._trees > _MOST_TREES_KEPT:
            self._nodes, self._trees = {}, 0
            self._axioms = [self._axiom(goal) for goal in self.grammar.domain.alone]
        deadline = now() + self.budget.total_seconds
        found = []
        best = {0: 0.0}
        arrived: dict[int, dict[object, _Open]] = {state: {} for state in graph.leaving}
        for state, leaving in graph.leaving.items():
            going = nsmallest(MOST_OPEN_PHRASES, arrived.pop(state).values(), key=lambda o: o.cost)
            found += [Phrase(path, n.category, n.reading) for _, n, path in going if n.reading]
            going = [begun for begun in going if len(begun.path) < LONGEST_PHRASE]
            going += [_Open(best[state], axiom, ()) for axiom in self._axioms]
            for step in leaving:
                through = best[state] + step.acoustic
                best[step.end] = min(through, best.get(step.end, through))
                for cost, node, path in going:
                    if following := self._after(node, step.word, deadline):
                        longer = _Open(cost + step.acoustic, following, (*path, step))
                        _keep_better(arrived[step.end], longer)
        order = [axiom.category for axiom in self._axioms]
        return sorted(found, key=lambda phrase: order.index(phrase.category))

    def updates(self, phrases: Sequence[Phrase]) -> list[Update]:
        meanings = [cast(Formula, phrase.meaning) for phrase in phrases]
        return list(updates_of(meanings, self.grammar.domain))

    def describe(self, phrase: Phrase) -> str:
        return as_unicode(cast(Formula, phrase.meaning))

    def _axiom(self, goal: Type) -> _Node:
        state = BreadthFirstState.start(self.grammar, self.budget).aimed_at(goal)
        return _Node(_within_limits(state), as_ascii(goal))

    def _after(self, node: _Node, word: str, deadline: float) -> _Node | None:
        if word not in node.successors:
            if now() > deadline:
                raise LimitError(f"Parsing took more than {self.budget.total_seconds:g} seconds.")
            state = _within_limits(node.state.feed(word))
            key = node.category, state.trees
            if state.tuples and key not in self._nodes:
                self._nodes[key] = _Node(state, node.category)
                self._trees += len(state.tuples)
            node.successors[word] = self._nodes.get(key)
        return node.successors[word]


def _within_limits(state: BreadthFirstState) -> BreadthFirstState:
    """A limit is no judgement on the words, so they must not just be skipped."""
    if state.runaway:
        where = f"At “{state.word}”" if state.word else "Before the first word"
        raise LimitError(f"{where}, the parser reached a limit: {state.runaway.limit}.")
    return state


def _keep_better(arrived: dict[object, _Open], new: _Open) -> None:
    """Paths that spell the same words between the same states are one phrase."""
    key = new.node, new.path[0].start, tuple([step.word for step in new.path])
    if key not in arrived or new.cost < arrived[key].cost:
        arrived[key] = new
