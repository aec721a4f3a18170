"""Self-monitoring: what the ordinary parser, which does not know the goal, makes of a string."""

from collections.abc import Hashable, Iterable, Sequence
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
from engine.parsing.tuples import ParserTuple

MOST_TREES = 40_000
"""The hearer keeps every tree, so for a long list it has far more to do than the speaker."""


@dataclass(frozen=True, slots=True)
class Hearing:
    finds_goal: bool
    readings: tuple[Formula, ...]
    """The distinct meanings that the hearer can find, the goal's first."""


def _key(seeds: Iterable[ParserTuple]) -> Hashable:
    return frozenset([(seed.tree, seed.setting.earlier) for seed in seeds])


def _key_of(state: State) -> Hashable:
    return _key(made for made in state.explored.tuples if made.action and made.action.word)


class Hearer:
    def __init__(
        self, start: State, goal: Goal, speaker: str | None, source: State | None = None
    ) -> None:
        """`source` is a parse that has been made already, whose states need not be made again."""
        self.start = start
        self.goal = goal
        self.speaker = speaker
        self._trees = 0
        self._after: dict[tuple[State, str], State] = {}
        self._alike: dict[Hashable, State] = {}
        self._hearings: dict[State, Hearing] = {}
        self._parsed: dict[tuple[State, str | None], State] = {}
        if source and not isinstance(start, DialogueState):
            self._parsed = {(s.previous, s.word): s for s in source.history if s.previous}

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
        if isinstance(state, DialogueState):
            return self._counted(state.feed(word, self.speaker))
        # The first string has no synonym to look for, unless it is in the source.
        if self._hearings or (self._parsed and (state, word) not in self._parsed):
            search = Search(state.grammar, Meter(state.budget))
            entries = state.grammar.lexicon.entries(word)
            groups = state.ready_tuples(search)
            key = _key(s for tuples, at in groups for s in search.scan(tuples, entries, at))
            if key not in self._alike:
                made = self._parsed.get((state, word)) or self._parsed_alike(state, key)
                self._alike[key] = self._counted(made or state.feed(word, self.speaker))
            return self._alike[key]
        after = self._counted(self._parsed.get((state, word)) or state.feed(word, self.speaker))
        return after if after.halt else self._alike.setdefault(_key_of(after), after)

    def _parsed_alike(self, state: State, key: Hashable) -> State | None:
        following = (after for (before, _), after in self._parsed.items() if before is state)
        return next((after for after in following if _key_of(after) == key), None)

    def _counted(self, state: State) -> State:
        self._trees += len(state.explored.tuples)
        return state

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
