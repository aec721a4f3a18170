"""The three pictures of a step. Layouts are kept, as stepping changes only what is on them."""

from dataclasses import dataclass
from functools import lru_cache, partial
from secrets import token_hex

from app.caching import Cache
from app.drawing.state_graph import StateGraphPicture, draw_state_graph
from app.drawing.tree import Style, TreePicture, TreePlan
from app.drawing.tree_graph import TreeGraphPicture, draw_tree_graph
from app.stepping.derivation import GRAINS, Derivation, Grain
from app.stepping.explorer import Explorer

_LAYOUTS_KEPT = 3
_MARKUP_KEPT = 100_000
_STATES_EITHER_SIDE = 50
_ACTIONS_AT_ONCE = 100
"""The tree graph of a longer path is shown a part at a time."""


@dataclass(frozen=True, slots=True)
class Part:
    actions: range
    stages: range
    number: int
    of: int


def part_at(derivation: Derivation, frame: int) -> Part:
    path = derivation.path
    count = -(-len(path) // _ACTIONS_AT_ONCE)
    length = -(-len(path) // count)
    number = path.index(derivation.frames[frame].made) // length
    actions = range(max(0, number * length - 1), min(len(path), (number + 1) * length))
    first = derivation.frames[derivation.frame_of[path[actions[0]]]].stage
    last = derivation.frames[derivation.frame_of[path[actions[-1]]]].stage
    stages = range(first - _STATES_EITHER_SIDE, last + _STATES_EITHER_SIDE)
    return Part(actions, stages, number + 1, count)


def _plan(derivation: Derivation, scene: range, style: Style) -> TreePlan:
    views = [
        (derivation.frames[n].tree, derivation.tree_before(n, g)) for n in scene for g in GRAINS
    ]
    return TreePlan(
        {(id(tree), id(before)): (tree, before) for tree, before in views}.values(), style
    )


class Pictures:
    def __init__(self, explorer: Explorer) -> None:
        self.explorer = explorer
        self.key = token_hex(8)
        self.markup = Cache(_MARKUP_KEPT)
        self._plan = lru_cache(_LAYOUTS_KEPT)(_plan)
        self.tree_graph = lru_cache(_LAYOUTS_KEPT)(partial(_tree_graph, explorer))
        self.state_graph = lru_cache(_LAYOUTS_KEPT)(partial(_state_graph, explorer))

    def tree(
        self, derivation: Derivation, frame: int, grain: Grain | None, style: Style
    ) -> TreePicture:
        """With the changes of one step of that grain marked, or with none."""
        tree = derivation.frames[frame].tree
        before = derivation.tree_before(frame, grain) if grain else tree
        if style == "brief":
            # A projector has no room to keep free for later. There, nodes glide to their places.
            return TreePlan([(tree, before)], style).picture(tree, before)
        return self._plan(derivation, derivation.scene(frame), style).picture(tree, before)


def _tree_graph(
    explorer: Explorer, derivation: Derivation, part: Part, opened: tuple[int, ...]
) -> TreeGraphPicture:
    return draw_tree_graph(explorer, derivation.path, part.actions, opened)


def _state_graph(explorer: Explorer, part: Part) -> StateGraphPicture:
    return draw_state_graph(explorer, part.stages)
