"""One path through the tree graph, cut into frames: one for each single operation."""

from bisect import bisect_left
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, get_args

from engine import State
from engine.actions.interpreter import Event, Performed
from engine.errors import LimitError
from engine.parsing.replay import events_of
from engine.parsing.tuples import ParserTuple
from engine.trees.tree import Tree

Grain = Literal["word", "action", "operation"]
GRAINS: tuple[Grain, ...] = get_args(Grain)


@dataclass(frozen=True, slots=True)
class Frame:
    tree: Tree
    made: ParserTuple
    """The tuple that the running action leads to."""
    events: tuple[Event, ...]
    """What that action has tested and done so far."""
    stage: int
    scene: int
    """The first frame of this tree. A new axiom starts a new scene."""


class Derivation:
    def __init__(self, end: ParserTuple, state: State) -> None:
        self.end = end
        self.path = list(end.lineage())[::-1]
        self.frames: list[Frame] = []
        self.frame_of: dict[ParserTuple, int] = {}
        """The frame at which each action is done."""
        for made, stage in zip(self.path, _stages(self.path), strict=True):
            events: tuple[Event, ...] = ()
            # An action too slow to run a second time is still shown, as one step.
            with suppress(LimitError):
                events = events_of(made, state.grammar, state.budget)
            self._add(made, events, stage)
            self.frame_of[made] = len(self.frames) - 1
        self.frame_of_stage = {frame.stage: number for number, frame in enumerate(self.frames)}
        self.stops: dict[Grain, list[int]] = {
            "word": sorted(
                {0, *[n for stage, n in self.frame_of_stage.items() if stage]}
                | {len(self.frames) - 1}
            ),
            "action": list(self.frame_of.values()),
            "operation": list(range(len(self.frames))),
        }

    def _add(self, made: ParserTuple, events: tuple[Event, ...], stage: int) -> None:
        scene = self.frames[-1].scene if made.action else len(self.frames)
        done = [(n, event) for n, event in enumerate(events, 1) if isinstance(event, Performed)]
        for count, event in done:
            if event.operation.command.name == "addaxiom":
                scene = len(self.frames)
            self.frames.append(Frame(event.tree, made, events[:count], stage, scene))
        if not done:
            self.frames.append(Frame(made.tree, made, events, stage, scene))

    def frame_after(self, name: str) -> int | None:
        """Of the first action that is this word or rule."""
        return next((self.frame_of[made] for made in self.path if is_called(made, name)), None)

    def scene(self, number: int) -> range:
        """The frames that show the same tree growing as this one."""
        first = self.frames[number].scene
        return range(first, bisect_left(self.frames, first + 1, key=lambda frame: frame.scene))

    def tree_before(self, number: int, grain: Grain) -> Tree:
        """The tree one step back, against which changes are marked."""
        stops = self.stops[grain]
        previous = stops[max(0, bisect_left(stops, number) - 1)]
        return self.frames[max(previous, self.frames[number].scene)].tree


def is_called(made: ParserTuple, name: str) -> bool:
    return name == ((made.action.word or made.action.name) if made.action else "axiom")


def _stages(path: list[ParserTuple]) -> list[int]:
    """Rules that prepared for a word which was then repaired count towards its repair."""
    stages: list[int] = []
    for stage, group in groupby(reversed(path), key=lambda made: made.setting.stage):
        actions = [made.action for made in group]
        is_orphaned = stages and all(action and not action.word for action in actions)
        stages += [stages[-1] if is_orphaned else stage] * len(actions)
    return stages[::-1]
