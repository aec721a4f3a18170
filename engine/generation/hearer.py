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
        self._after: dict[tuple[State, str], State] = {}
        self._alike: dict[Hashable, State] = {}
        self._hearings: dict[State, Hearing] = {}

    def hear(self, words: Sequence[str]) -> Hearing:
        """Raises `LimitError` if the parser runs out of budget."""
        state = self.start
        for word in words:
            if (state, word) not in self._after:
                self._after[state, word] = self._first_alike(state.feed(word, self.speaker))
            state = self._after[state, word]
        if state.runaway:
            raise LimitError(state.runaway.limit)
        if state not in self._hearings:
            self._hearings[state] = self._hearing(state)
        return self._hearings[state]

    def _first_alike(self, state: State) -> State:
        """Synonyms leave the same trees, and so what follows them is parsed only once."""
        if isinstance(state, DialogueState) or state.halt:
            return state
        trees = frozenset((made.tree, made.setting.earlier) for made in state.tuples)
        return self._alike.setdefault(trees, state)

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
