"""A finished parse, indexed so that any of its trees can be reached by a number in a URL."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

from app.stepping.derivation import Derivation, is_called
from app.stepping.fragments import Piece, best_fragments
from app.stepping.why_not import nearest_misses, stuck_rules
from engine import ParseResult, State
from engine.explanation.attempts import Attempt
from engine.failures import failure_of
from engine.parsing.dialogue import DialogueState
from engine.parsing.prediction import Prediction, next_words
from engine.parsing.tuples import ParserTuple, TreeEdge
from engine.values import cached

_DERIVATIONS_KEPT = 4
_SECONDS_TO_PREDICT = 0.4


class Explorer:
    def __init__(self, state: State, result: ParseResult | None) -> None:
        self.state = state
        self.result = result
        """None before any sentence has been typed."""
        self.failure = result.failure if result else state.halt and failure_of(state)
        self.states = state.history
        self.is_dialogue = isinstance(state, DialogueState)
        explorations = state.explorations()
        self.tuples = [made for found in explorations for made in found.tuples]
        self.numbers = {made: number for number, made in enumerate(self.tuples)}
        self.children: dict[ParserTuple, list[ParserTuple]] = {made: [] for made in self.tuples}
        self.rejoinings: dict[ParserTuple, list[TreeEdge]] = {}
        for made in self.tuples:
            if made.previous:
                self.children[made.previous].append(made)
        for edge in [edge for found in explorations for edge in found.rejoinings]:
            if edge.target.previous is not edge.source or edge.target.action is not edge.action:
                self.rejoinings.setdefault(edge.source, []).append(edge)
        # With no reference to `self`, so that a dropped parse is freed at once.
        self.derivation = lru_cache(_DERIVATIONS_KEPT)(partial(Derivation, state=state))

    @cached
    def fragments(self) -> list[Piece] | str:
        return best_fragments(self.result) if self.result else []

    @property
    def has_sought_fragments(self) -> bool:
        return "fragments" in vars(self)

    @cached
    def fitting_templates(self) -> list[str]:
        """Those of the words that could stand where the parse stopped."""
        halt = self.state.halt
        return list(self.prediction(halt.stage - 1, 1).words_by_template) if halt else []

    def prediction(self, stage: int, most_per_template: int) -> Prediction:
        budget = replace(self.state.budget, seconds=_SECONDS_TO_PREDICT)
        return next_words(self.states[stage], most_per_template, budget)

    @cached
    def last_alive(self) -> State | None:
        """The last state that has trees."""
        return next((state for state in reversed(self.states) if state.tuples), None)

    @cached
    def survivors(self) -> list[ParserTuple]:
        """The trees that the parse ended with, best first."""
        state = self.last_alive
        if state is self.state:
            return [*state.complete, *state.candidates]
        return list(self.ranked(state)) if state else []

    def ranked(self, state: State) -> Sequence[ParserTuple]:
        """An earlier state's trees, best first. Its rivals in a dialogue are not in the graph."""
        return state.tuples if self.is_dialogue else state.candidates

    @cached
    def default_end(self) -> ParserTuple:
        """The finished tree, or the point of failure."""
        runaway = self.state.runaway
        if runaway and runaway.witness:
            return runaway.witness
        if self.misses and self.misses[0].subject in self.numbers:
            return self.misses[0].subject
        return self.survivors[0] if self.result and self.survivors else self.tuples[0]

    @cached
    def misses(self) -> list[Attempt]:
        """What came nearest to saving a parse that is not complete."""
        if self.result and self.state.status == "partial":
            return stuck_rules(self)
        return nearest_misses(self)

    @cached
    def best_ends(self) -> dict[ParserTuple, ParserTuple]:
        """For each tree that leads to a survivor, the best one that it leads to."""
        ends: dict[ParserTuple, ParserTuple] = {}
        for end in self.survivors:
            for made in end.lineage():
                if made in ends:
                    break
                ends[made] = end
        return ends

    @cached
    def branch_sizes(self) -> dict[ParserTuple, int]:
        """How many trees were first reached through each, itself included."""
        sizes = dict.fromkeys(self.tuples, 1)
        for made in reversed(self.tuples):
            if made.previous:
                sizes[made.previous] += sizes[made]
        return sizes

    def end_through(self, made: ParserTuple) -> ParserTuple:
        """Where a path through this tree should end: at a survivor, or as far on as it gets."""
        if made in self.best_ends:
            return self.best_ends[made]
        furthest, waiting = made, [made]
        for current in waiting:
            waiting += self.children[current]
            if current.setting.stage > furthest.setting.stage:
                furthest = current
        return furthest

    def reading_through(self, name: str) -> ParserTuple | None:
        """The first reading whose path has this word or rule."""
        readings = self.state.reading_tuples
        return next((r for r in readings if any(is_called(m, name) for m in r.lineage())), None)

    def find(self, number: int | None) -> ParserTuple | None:
        return (
            self.tuples[number] if number is not None and 0 <= number < len(self.tuples) else None
        )
