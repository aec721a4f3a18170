"""A DDG analysis: the states in a row, a word on each transition, and dependency arcs above."""

from collections.abc import Sequence

from app.drawing.boxes import ROW_HEIGHT, Box, bracketed, stacked, text_box
from app.drawing.sketch import MARGIN, Patch, Sketch, Stroke, Tag
from app.drawing.typesetting import shortened
from engine.formalisms.ddg.grammar import Path, written
from engine.formalisms.ddg.lexicon import Category
from engine.formalisms.ddg.transitions import Arc, State

_SHORTEST_ARROW = 80
_LEVEL = 21
_PADDING = 7
_LONGEST_WORD = 24
_CATEGORIES_DRAWN = 12


def draw_path(path: Path, step: int) -> Sketch:
    """Room is kept for the whole path, so that nothing moves from step to step."""
    arcs = [(arc, n) for n, state in enumerate(path.states) for arc in state.arcs]
    levels = _levels([arc for arc, _ in arcs])
    floor = MARGIN + _LEVEL * (max(levels.values(), default=0) + 1)
    line = floor + ROW_HEIGHT + 6
    sketch = Sketch(f"The transitions and dependencies, up to {written(path.states[step])}")
    x, middles = float(MARGIN), [0.0]
    for number, word in enumerate([None, *path.words]):
        state = path.states[number] if number < len(path.states) else None
        is_reached = state is not None and number <= step
        if word is not None:
            label = text_box(shortened(word, _LONGEST_WORD), "spoken" if is_reached else "faint")
            length = max(label.width + 16, _SHORTEST_ARROW if state else 0)
            middles.append(x + length / 2)
            sketch.patches.append(Patch(middles[-1] - label.width / 2, floor, label))
            if state and is_reached:
                tip = x + length - 3
                classes = "chosen" if number == step else ""
                head = f"M{tip:.0f},{line}l-7,-3.5v7z"
                sketch.strokes.append(Stroke(f"M{x + 3:.0f},{line}H{tip - 5:.0f}", classes, head))
                sketch.tags.append(Tag(middles[-1], line + 14, state.rule))
            x += length
        if state:
            box, top = _state(state), line - ROW_HEIGHT / 2
            if is_reached:
                classes = "framed current" if number == step else "framed"
                sketch.patches.append(Patch(x + _PADDING, top, box, classes))
            x += box.width + 2 * _PADDING
            sketch.height = max(sketch.height, top + box.height + 2 * MARGIN)
    sketch.width = x + MARGIN
    for arc, number in arcs:
        if number <= step:
            top = floor - _LEVEL * levels[arc] if arc.head else MARGIN
            _draw_arc(sketch, arc, middles, (top, floor), "chosen" if number == step else "")
    return sketch


def _state(state: State) -> Box:
    categories = state.categories
    boxes = [_category(category) for category in categories[:_CATEGORIES_DRAWN]]
    more = [text_box("…")] if categories[_CATEGORIES_DRAWN:] else []
    return stacked([*boxes, *more] or [text_box("<>")])


def _category(category: Category) -> Box:
    """As in the paper, but that an expected category never has right arguments to show."""
    base = text_box(shortened(category.base, _LONGEST_WORD))
    if not category.left:
        return base
    left = text_box(f"l<{shortened(','.join(category.left), _LONGEST_WORD)}>")
    return bracketed(stacked([base, left], centred=False))


def _levels(arcs: Sequence[Arc]) -> dict[Arc, int]:
    """Each arc runs above the shorter ones that it overlaps."""
    levels: dict[Arc, int] = {}
    over_gap: dict[int, int] = {}
    for arc in sorted((arc for arc in arcs if arc.head), key=lambda a: abs(a.head - a.dependent)):
        gaps = range(min(arc.head, arc.dependent), max(arc.head, arc.dependent))
        levels[arc] = 1 + max(over_gap.get(gap, 0) for gap in gaps)
        over_gap |= dict.fromkeys(gaps, levels[arc])
    return levels


def _draw_arc(
    sketch: Sketch, arc: Arc, middles: Sequence[float], span: tuple[int, int], classes: str
) -> None:
    (top, floor), end = span, round(middles[arc.dependent])
    arrow = f"M{end},{floor}l-3.5,-7h7z"
    if not arc.head:
        sketch.strokes.append(Stroke(f"M{end},{top + 6}V{floor - 5}", classes, arrow))
        sketch.tags.append(Tag(end, top + 2, arc.label))
        return
    turn = 8 if arc.head < arc.dependent else -8
    start = round(middles[arc.head]) + turn
    path = f"M{start},{floor}V{top + 8}q0,-8 {turn},-8H{end - turn}q{turn},0 {turn},8V{floor - 5}"
    sketch.strokes.append(Stroke(path, classes, arrow))
    sketch.tags.append(Tag(end - 3 * turn, top - 3, arc.label))
