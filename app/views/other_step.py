"""Everything that a page shows for one step of an analysis in a formalism other than DS."""

from dataclasses import replace

from app.drawing.boxes import Box
from app.drawing.dependencies import draw_path
from app.drawing.derivations import draw_derivation, draw_sign
from app.drawing.sketch import Sketch
from app.stepping.derivation import GRAINS, Grain
from app.views.location import Location
from engine.errors import Place
from engine.formalisms.ddg.grammar import Path
from engine.formalisms.interface import OtherGrammar, Outcome
from engine.formalisms.ovis.derivations import Derivation
from engine.notation.files import TEST_SET
from engine.notation.source import Line
from engine.notation.suites import Item
from engine.values import cached


class OtherStep:
    """In its address, `path` is the number of an analysis."""

    def __init__(
        self, grammar: OtherGrammar, outcome: Outcome, asked: Location, lines: tuple[str, ...]
    ) -> None:
        self.grammar, self.outcome, self.lines = grammar, outcome, lines
        self.rank = min(max(asked.path or 1, 1), len(outcome.analyses))
        self.analysis = outcome.analyses[self.rank - 1]
        last = len(self.analysis.steps) - 1
        self.number = last if asked.step is None else min(max(asked.step, 0), last)
        self.current = self.analysis.steps[self.number]
        by: Grain = "word" if grammar.is_incremental else "action"
        self.stops = dict.fromkeys(GRAINS, tuple(range(last + 1)))
        path = self.rank if self.rank > 1 else None
        self.location = replace(
            asked, parser="auto", tree=None, at=None, path=path, step=self.number, by=by
        )

    def at(self, number: int) -> "OtherStep":
        asked = replace(self.location, step=number)
        return OtherStep(self.grammar, self.outcome, asked, self.lines)

    @cached
    def sketch(self) -> Sketch:
        if isinstance(self.analysis, Derivation):
            return draw_derivation(self.analysis, self.number, unfold=self.location.unfold)
        assert isinstance(self.analysis, Path)
        return draw_path(self.analysis, self.number)

    @cached
    def sign(self) -> Box | None:
        analysis = self.analysis
        return draw_sign(analysis, self.number) if isinstance(analysis, Derivation) else None

    @cached
    def step_of_word(self) -> dict[int, int]:
        return {step.word: number for number, step in enumerate(self.analysis.steps)}

    def suite_item(self, *, starred: bool) -> Item:
        expected = tuple(Line(reading, Place(TEST_SET)) for reading in self.outcome.readings)
        return Item(
            sentence=self.lines[-1], place=Place(TEST_SET), starred=starred, expected=expected
        )
