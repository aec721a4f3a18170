"""Feature structures as attribute-value matrices."""

import re

from rich.cells import cell_len

from app.drawing.boxes import Box, beside, bracketed, folded, placed, stacked, text_box
from app.drawing.typesetting import shortened
from engine.formalisms.ovis.printing import Printer
from engine.formalisms.ovis.structures import ANY, CELL, EMPTY, Node, items_of, shared

_BRIEF, _WHOLE = (15, 3), (28, 30)
"""How many cells a value may have on a line, and how many lines."""
_MOST_MATRICES = 40


def _wrapped(text: str, room: tuple[int, int]) -> Box:
    """Broken after commas, brackets and connectives."""
    cells, most = room
    lines = [""]
    for piece in re.findall(r"[^,(.∧∨]*[,(.∧∨]?", text[: cells * (most + 1)]):
        if lines[-1] and cell_len(lines[-1] + piece) > cells:
            lines.append("")
        lines[-1] = (lines[-1] + piece).lstrip()
    kept = [shortened(line, 3 * cells) for line in lines[:most]]
    is_cut = len(lines) > most or len(text) > cells * (most + 1)
    kept[-1] += "…" * is_cut
    return folded(stacked([*map(text_box, kept)], centred=False), is_cut)


class MatrixSetter:
    """For one picture, in which a variable or a tag is the same wherever it stands."""

    def __init__(self, printer: Printer, *, unfold: bool = False) -> None:
        self._printer, self._types = printer, printer.types
        self._room_for_values = _WHOLE if unfold else _BRIEF
        self._shared: set[Node] = set()
        self._tags: dict[Node, int] = {}
        self._matrices_left = _MOST_MATRICES

    def brief(self, sign: Node) -> Box:
        """Without what is empty or unknown, and with the signs inside it named by their types."""
        values = {n: v for n, v in self._features(sign).items() if v.label not in (ANY, EMPTY)}
        return self._matrix(sign, {name: self._named(value) for name, value in values.items()})

    def whole(self, sign: Node) -> Box:
        """With a tag on each structure or list that is in several places."""
        self._shared = shared([sign])
        return self._value(sign)

    def _features(self, node: Node) -> dict[str, Node]:
        """In the order of their declaration, but that a feature of every sign comes last."""
        bearers = self._types.bearers
        names = [name for name in bearers if name in node.arcs]
        last = max(names, key=lambda name: bearers[name].bit_count(), default="")
        return {name: node.arcs[name] for name in sorted(names, key=last.__eq__)}

    def _name(self, node: Node) -> str:
        is_matrix = isinstance(node.label, int) and node.arcs
        return self._printer.written(Node(node.label) if is_matrix else node)

    def _named(self, node: Node) -> Box:
        if node.label != CELL:
            return _wrapped(self._name(node), self._room_for_values)
        items, end = items_of(node)
        rest = "" if end.label == EMPTY else f"|{self._name(end)}"
        return _wrapped(f"<{','.join(map(self._name, items))}{rest}>", self._room_for_values)

    def _matrix(self, node: Node, values: dict[str, Box]) -> Box:
        widest = max(map(cell_len, values), default=0)
        rows = [
            placed([(0, 0, text_box(n, "faint")), (widest + 1, 0, v)]) for n, v in values.items()
        ]
        kind = text_box(shortened(self._printer.written(Node(node.label)), 40), "spoken")
        return bracketed(stacked([kind, *rows], centred=False))

    def _value(self, node: Node) -> Box:
        if node.label == EMPTY:
            return text_box("<>")
        is_matrix = isinstance(node.label, int) and node.arcs
        if not (is_matrix or node.label == CELL):
            return _wrapped(self._printer.written(node), _WHOLE)
        if node in self._tags:
            return text_box(f"#{self._tags[node]}", "tag")
        self._matrices_left -= 1
        if self._matrices_left < 0:
            return self._named(node)
        tag = []
        if node in self._shared:
            tag = [text_box(f"#{self._tags.setdefault(node, len(self._tags) + 1)}", "tag")]
        if is_matrix:
            values = {name: self._value(value) for name, value in self._features(node).items()}
            return beside([*tag, self._matrix(node, values)])
        return beside([*tag, self._list(node)])

    def _list(self, node: Node) -> Box:
        """Its items stand one above another."""
        rows: list[Box] = []
        while node.label == CELL and not (rows and node in self._shared):
            rows.append(beside([text_box("," if rows else "<"), self._value(node.arcs["h"])]))
            node = node.arcs["t"]
        if node.label != EMPTY:
            rows.append(beside([text_box("|"), self._value(node)]))
        rows[-1] = placed([(0, 0, rows[-1]), (rows[-1].columns, rows[-1].rows - 1, text_box(">"))])
        return stacked(rows, centred=False)
