"""Self-monitoring: what the ordinary parser, which does not know the goal, makes of a string."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from engine.budget import Meter
from engine.errors import LimitError
from engine.formulae.equivalence import DistinctFormulae
from engine.formulae.terms import Formula
from engine.generation.arrival import difference, is_finished
from engine.generation.goals import Goal
from engine.parsing.closure import Search
from engine.parsing.dialogue import DialogueState
from engine.parsing.state import State

MOST_TREES = 40_000
"""The hearer keeps every tree, so for a long list it has far more to do than the speaker."""


@dataclass(frozen=True, slots=True)
class Hearing:
    finds_goal: bool
    readings: tuple[Formula, ...]
    """The distinct meanings that the hearer can find, the goal's first."""


class Hearer:
    def __init__(self, start: State, goal: Goal, speaker: str | None) -> None:
        self.start = start
        self.goal = goal
        self.speaker = speaker
        self._trees = 0
        self._after: dict[tuple[State, str], State] = {}
        self._alike: dict[Hashable, State] = {}
        self._hearings: dict[State, Hearing] = {}

    def hear(self, words: Sequence[str], *, may_pass: bool) -> Hearing | None:
        """None if it `may_pass` and has done its share. Raises `LimitError` as a parser would."""
        state = self.start
        for word in words:
            if (state, word) not in self._after:
                if may_pass and self._trees > MOST_TREES:
                    return None
                self._after[state, word] = self._fed(state, word)
            state = self._after[state, word]
            if state.halt and state.runaway:
                if may_pass:
                    return None
                raise LimitError(state.runaway.limit)
        if state not in self._hearings:
            self._hearings[state] = self._hearing(state)
        return self._hearings[state]

    def _fed(self, state: State, word: str) -> State:
        """Synonyms leave the same trees, and so the rules run on those only once."""
        key: Hashable = state, word
        if not isinstance(state, DialogueState):
            search = Search(state.grammar, Meter(state.budget))
            entries = state.grammar.lexicon.entries(word)
            key = frozenset(
                (seed.tree, setting.earlier)
                for tuples, setting in state.ready_tuples(search)
                for seed in search.scan(tuples, entries, setting)
            )
        if key not in self._alike:
            self._alike[key] = state.feed(word, self.speaker)
            self._trees += len(self._alike[key].explored.tuples)
        return self._alike[key]

    def _hearing(self, state: State) -> Hearing:
        goal, meter = self.goal, Meter(state.budget)
        ends = list(state.complete)
        if (goal.is_fragment or goal.is_partial) and not state.halt:
            ready = state.ready_tuples(Search(state.grammar, meter))
            ends += [made for tuples, _ in ready for made in tuples if is_finished(made.tree, goal)]
        meant = next((made for made in ends if not difference(made, goal, meter)), None)
        distinct = DistinctFormulae()
        for made in [meant, *ends] if meant else ends:
            node = made.tree.nodes.get(goal.focus)
            if node and node.formula:
                distinct.add(node.formula)
        return Hearing(meant is not None, tuple(distinct.found))
