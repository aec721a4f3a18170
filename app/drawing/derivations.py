"""An OVIS2 derivation: a tree of attribute-value matrices over the words."""

from collections.abc import Sequence

from app.drawing.boxes import ROW_HEIGHT, Box, text_box
from app.drawing.matrices import MatrixSetter
from app.drawing.sketch import MARGIN, Patch, Sketch, Stroke, Tag
from app.drawing.typesetting import shortened
from engine.formalisms.ovis.compiling import Entry
from engine.formalisms.ovis.derivations import Derivation, form_of
from engine.formalisms.ovis.printing import Printer
from engine.formalisms.ovis.structures import Node

_GAP, _RISE = 14, 44
_LONGEST_WORDS = 30


def draw_sign(derivation: Derivation, step: int) -> Box | None:
    """The whole of the sign that the step builds."""
    signs = derivation.signs_after(step)
    return _setter(derivation, signs).whole(signs[-1]) if signs else None


def draw_derivation(derivation: Derivation, step: int, *, unfold: bool = False) -> Sketch:
    """Room is kept for the whole tree, so that nodes stay where they first appear."""
    branches = derivation.branches
    final = _boxes(derivation, len(branches), unfold)
    shown = final if step == len(branches) else _boxes(derivation, step, unfold)
    sizes = [
        (max(box.width for box in boxes), max(box.height for box in boxes))
        for boxes in ([last, *shown[n : n + 1]] for n, last in enumerate(final))
    ]
    plan = _Plan(derivation, sizes)
    sketch = Sketch(f"The derivation, after {step} of its {len(branches)} steps")
    sketch.width, sketch.height = plan.width + MARGIN, plan.floor + ROW_HEIGHT + MARGIN
    for x, label in plan.skipped:
        sketch.patches.append(Patch(x, plan.floor, label))
    for number, (item, daughters) in enumerate(branches):
        x, top, is_built = plan.middles[number], plan.tops[number], number < step
        if not daughters and (item.words or is_built):
            label = _words(item.words, "spoken" if is_built else "")
            sketch.patches.append(Patch(x - label.width / 2, plan.floor, label))
        if not is_built:
            continue
        box = shown[number]
        classes = "current" if number == step - 1 else ""
        sketch.patches.append(Patch(x - box.width / 2, top, box, classes))
        foot = top + box.height + 3
        if not isinstance(item.source, Entry):
            foot += 15
            sketch.tags.append(Tag(x, foot - 5, item.source.name))
        for daughter in daughters:
            line = f"M{x:.0f},{foot:.0f}L{plan.middles[daughter]:.0f},{plan.tops[daughter] - 3:.0f}"
            sketch.strokes.append(Stroke(line, "head" if daughter == daughters[0] else ""))
        if not daughters:
            sketch.strokes.append(Stroke(f"M{x:.0f},{foot:.0f}V{plan.floor:.0f}", "leaf"))
    return sketch


def _boxes(derivation: Derivation, step: int, unfold: bool) -> list[Box]:
    signs = derivation.signs_after(step)
    return [*map(_setter(derivation, signs, unfold).brief, signs)]


def _setter(derivation: Derivation, signs: Sequence[Node], unfold: bool = False) -> MatrixSetter:
    """Variables are named as they are in the meaning of the last sign."""
    printer = Printer(derivation.types)
    for sign in signs[-1:]:
        printer.written(form_of(sign))
    return MatrixSetter(printer, unfold=unfold)


def _words(words: Sequence[str], classes: str) -> Box:
    return text_box(shortened(" ".join(words), _LONGEST_WORDS) or "ε", classes)


class _Plan:
    """Each subtree has a column of its own, and a mother stands just above her daughters."""

    def __init__(self, derivation: Derivation, sizes: Sequence[tuple[float, float]]) -> None:
        branches = derivation.branches
        widths: list[float] = []
        for (item, daughters), (width, _) in zip(branches, sizes, strict=True):
            below = sum(widths[d] for d in daughters) or _words(item.words, "").width + _GAP
            widths.append(max(width + _GAP, below))
        self.width, self.skipped = float(MARGIN), list[tuple[float, Box]]()
        lefts, self.tops = [0.0] * len(branches), [float(MARGIN)] * len(branches)
        daughters_of_some = {d for branch in branches for d in branch.daughters}
        at = 0
        for root in (n for n in range(len(branches)) if n not in daughters_of_some):
            self._skip(derivation.words[at : branches[root].item.start])
            lefts[root], at = self.width, branches[root].item.end
            self.width += widths[root]
        self._skip(derivation.words[at:])
        for number, branch in reversed(list(enumerate(branches))):
            x = lefts[number] + (widths[number] - sum(widths[d] for d in branch.daughters)) / 2
            for daughter in branch.left_to_right:
                lefts[daughter], x = x, x + widths[daughter]
                self.tops[daughter] = self.tops[number] + sizes[number][1] + _RISE
        self.middles = [left + width / 2 for left, width in zip(lefts, widths, strict=True)]
        feet = [top + height + _RISE for top, (_, height) in zip(self.tops, sizes, strict=True)]
        self.floor = max(feet, default=MARGIN)

    def _skip(self, words: Sequence[str]) -> None:
        for word in words:
            self.skipped.append((self.width, _words([word], "removed")))
            self.width += self.skipped[-1][1].width + _GAP
