"""The three searches: depth-first for one string, breadth-first for the shortest, and all."""

from dataclasses import dataclass, field
from typing import Literal

from engine.errors import LimitError
from engine.formulae.terms import Formula
from engine.generation.agenda import Agenda
from engine.generation.hearer import Hearer
from engine.generation.likelihood import costs, likeliest_first
from engine.generation.space import MOST_WORDS, Point, Space
from engine.generation.states import GeneratorState
from engine.generation.steps import Outcome
from engine.values import cached

Strategy = Literal["first", "shortest", "all"]

_REFUSALS_PER_STRING = 10


@dataclass(frozen=True, eq=False)
class Output:
    words: tuple[str, ...]
    readings: tuple[Formula, ...] | None
    """What the hearer can take it to mean, the goal first. None if that was not checked."""
    start: GeneratorState = field(repr=False)

    @property
    def text(self) -> str:
        return " ".join(self.words)

    @property
    def is_ambiguous(self) -> bool:
        return len(self.readings or ()) > 1

    @cached
    def state(self) -> GeneratorState:
        """The generator after exactly these words, whose `complete` trees are the goal."""
        state = self.start
        for word in self.words:
            state = state.feed(word, state.speaker)
        return state


@dataclass(kw_only=True)
class Generator:
    space: Space
    hearer: Hearer
    unambiguous: bool
    most: int
    may_be_silent: bool
    """Whether someone has begun the utterance, so that there may be nothing left to say."""
    outputs: list[Output] = field(default_factory=list)
    refused: dict[Outcome, Output] = field(default_factory=dict)
    """The first string that was left out for each reason."""
    _judged: set[tuple[str, ...]] = field(default_factory=set)

    def run(self, strategy: Strategy) -> None:
        try:
            self.space.enter(self.space.start)
            if strategy == "shortest":
                self._breadth_first()
            elif strategy == "first" and self._has_probabilities:
                any(self._judge(point.words, point) for point in likeliest_first(self.space))
            else:
                self._depth_first(stops=strategy == "first")
        except LimitError as error:
            self.space.cut = str(error)
            self.space.extend_time()
        try:
            if not self.outputs:
                self._collect(MOST_WORDS, strategy)
        except LimitError as error:
            self.space.cut = self.space.cut or str(error)
        if strategy == "first" and self.outputs:
            self.space.cut = None
        if self._has_probabilities and self.outputs[1:]:
            self._rank()

    @property
    def _has_probabilities(self) -> bool:
        return self.space.start.before.grammar.has_probabilities

    def _rank(self) -> None:
        strings = [output.words for output in self.outputs]
        cost = dict(zip(strings, costs(self.space, strings), strict=True))
        self.outputs.sort(key=lambda output: cost[output.words])

    def _depth_first(self, *, stops: bool) -> None:
        space, agenda = self.space, Agenda(self.space.start)
        untried = {space.start: space.successors(space.start)}
        while point := agenda.first():
            expected = point.markedness
            if space.enter(point):
                untried[point] = space.successors(point)
                if point.markedness > expected:
                    agenda.put_off()
                    continue
            if stops and point.is_entered and self._judge(point.words, point):
                return
            if following := next(untried[point], None) if point in untried else None:
                agenda.add(following)
            else:
                agenda.drop()

    def _breadth_first(self) -> None:
        space, level, length = self.space, [self.space.start], 0
        while level:
            self._collect(length, "shortest")
            if self.outputs:
                return
            found = (point for before in level for point in space.successors(before))
            level, length = [point for point in found if space.enter(point)], length + 1

    def _collect(self, longest: int, strategy: Strategy) -> None:
        for words, point in self.space.paths(longest):
            is_longer = self.outputs and len(words) > len(self.outputs[0].words)
            if (strategy == "first" and self.outputs) or (strategy == "shortest" and is_longer):
                return
            self.space.check_time()
            if len(self._judged) > _REFUSALS_PER_STRING * max(self.most, 1_000):
                raise LimitError(f"more than {len(self._judged) - 1:,} strings to check")
            if self._judge(words, point) and len(self.outputs) > self.most:
                self.outputs.pop()
                self.space.cut = f"more than {self.most:,} string{'s' * (self.most != 1)}"
                return

    def _judge(self, words: tuple[str, ...], point: Point) -> bool:
        """Whether this is a new string for the goal that the hearer would understand."""
        if not point.state.arrived or words in self._judged or not (words or self.may_be_silent):
            return False
        self._judged.add(words)
        start = self.space.start.state
        # The sentence parser keeps all the generator's trees, so it is sure to find the goal.
        hearing = self.hearer.hear(words, may_pass=not (self.unambiguous or start.token))
        output = Output(words, hearing.readings if hearing else None, start)
        outcome: Outcome = "misheard" if hearing and not hearing.finds_goal else "found"
        if outcome == "found" and self.unambiguous and output.is_ambiguous:
            outcome = "ambiguous"
        self.space.note(words, outcome, point.state, point.state.arrived[0])
        if outcome == "found":
            self.outputs.append(output)
        else:
            self.refused.setdefault(outcome, output)
        return outcome == "found"
