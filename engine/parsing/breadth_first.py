"""The breadth-first parser (DyLan manual, 2.1.2 and 2.1.4).

A state holds every tree that the words so far allow. For a word, apply each of its entries to each
tree, then close the results under the computational rules. Each utterance starts from the axiom,
once for each complete reading of the utterance before.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice
from typing import Self

from engine.actions.context import Antecedent
from engine.actions.grammar import Grammar
from engine.budget import Budget
from engine.errors import LimitError
from engine.formulae.types import PROPOSITION, Type
from engine.parsing.beam import BEAM_WIDTH, best_first
from engine.parsing.closure import Search
from engine.parsing.state import Halt, State
from engine.parsing.tuples import ParserTuple, Setting
from engine.trees.tree import axiom
from engine.values import cached

MOST_CONTEXTS = 16
"""Ambiguities multiply over a discourse. Past this many contexts, the oldest are settled first."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BreadthFirstState(State):
    is_pruned: bool = False
    """Whether the beam has left out a tree of this utterance."""

    @classmethod
    def start(cls, grammar: Grammar, budget: Budget) -> Self:
        return cls(grammar=grammar, budget=budget)._from_axioms([(None, None)])

    def aimed_at(self, goal: Type) -> Self:
        """This start of an utterance, with another type required at the root."""
        seeds = [made for made in self.explored.tuples if made.action is None]
        if not seeds or goal == PROPOSITION:
            return self
        origins = [(seed.previous, seed.setting.earlier) for seed in seeds]
        return replace(self, halt=None)._from_axioms(origins, goal)

    def _from_axioms(
        self,
        origins: Sequence[tuple[ParserTuple | None, Antecedent | None]],
        goal: Type = PROPOSITION,
    ) -> Self:
        search = self._search()
        tuples: list[ParserTuple] = []
        try:
            for last, earlier in origins:
                setting = Setting(self.stage, earlier)
                # Counters run on, so that a term copied from context keeps clear of new ones.
                tree = axiom(last.tree.counters if last else {}, goal)
                seed = search.record(ParserTuple(tree, setting, last))
                tuples += search.close([seed], self.grammar.rules, setting)
        except LimitError as error:
            return self._out_of_budget(search, error)
        return replace(self, tuples=tuple(tuples), explored=search.found, is_pruned=False)

    def ready_tuples(self, search: Search) -> Iterable[tuple[Sequence[ParserTuple], Setting]]:
        for earlier, group in groupby(self.tuples, key=lambda current: current.setting.earlier):
            yield list(group), Setting(self.stage + 1, earlier)

    def next_setting(self, made: ParserTuple, speaker: str | None) -> Setting:
        return Setting(self.stage + 1, made.setting.earlier)

    def _after(self, word: str, speaker: str | None) -> Self:
        # The clock starts afterwards, so a status does not depend on whether these were cached.
        entries = self.grammar.lexicon.entries(word)
        search, is_pruned = self._search(), self.is_pruned
        tuples: list[ParserTuple] = []
        try:
            for sources, setting in self.ready_tuples(search):
                if self.grammar.has_probabilities:
                    found, is_cut = best_first(search, sources, entries, setting)
                    tuples += found
                    is_pruned = is_pruned or is_cut
                else:
                    seeds = search.scan(sources, entries, setting)
                    tuples += search.close(seeds, self.grammar.rules, setting)
            if is_pruned and not tuples:
                raise LimitError(f"a beam of {BEAM_WIDTH} analyses")
        except LimitError as error:
            return self._next(word, speaker)._out_of_budget(search, error)
        halt = None if tuples else Halt("failed", self.stage + 1)
        return self._next(
            word,
            speaker,
            tuples=tuple(tuples),
            halt=halt,
            explored=search.found,
            is_pruned=is_pruned,
        )

    def new_utterance(self) -> Self:
        """If no tree is complete, the next utterance has no context."""
        if self.halt and self.halt.status != "failed":
            return self._stopped(None, None, self.halt)
        following = self._next(None, None)
        if self.complete and self.grammar.uses_context:
            return following._from_axioms(_contexts(self.complete))
        last: State = self
        while last.previous and not last.tuples:
            last = last.previous
        return following._from_axioms([(last.candidates[0], None)])

    @cached
    def _ranked(self) -> list[ParserTuple]:
        return sorted(self.tuples, key=lambda c: (not c.tree.is_complete, c.cost, c.tree.openness))

    @property
    def candidates(self) -> Sequence[ParserTuple]:
        return self._ranked

    @cached
    def _complete(self) -> list[ParserTuple]:
        return sorted([c for c in self.tuples if c.tree.is_complete], key=lambda c: c.cost)

    @property
    def complete(self) -> Sequence[ParserTuple]:
        return self._complete


def _contexts(complete: Sequence[ParserTuple]) -> list[tuple[ParserTuple, Antecedent]]:
    """One context for each complete tuple, or for as many as differ in their newest trees."""
    contexts = [(last, last.as_antecedent()) for last in complete]
    depth = max(len(list(islice(earlier, MOST_CONTEXTS + 1))) for _, earlier in contexts)
    while len(contexts) > MOST_CONTEXTS and depth > 1:
        depth = min(depth - 1, MOST_CONTEXTS)
        distinct: dict[object, tuple[ParserTuple, Antecedent]] = {}
        for last, earlier in contexts:
            distinct.setdefault(tuple(u.tree for u in islice(earlier, depth)), (last, earlier))
        contexts = list(distinct.values())
    return contexts
