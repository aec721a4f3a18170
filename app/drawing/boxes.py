"""Boxes of text on a grid of character cells, and ways of putting them together."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rich.cells import cell_len

CELL_EMS = 0.602
"""The width of a character of DejaVu Mono, which the pages bring with them."""
CELL_WIDTH = CELL_EMS * 13
ROW_HEIGHT = 17

Placed = tuple[float, int, "Box"]
"""A box, after its column and row."""


class Box(NamedTuple):
    """It holds its parts whole, since most boxes are only measured and never painted."""

    columns: float = 0
    rows: int = 0
    parts: Sequence[Placed] = ()
    is_folded: bool = False
    has_brackets: bool = False
    """Around itself or any part."""
    is_bracketed: bool = False
    text: str | None = None
    classes: str = ""

    @property
    def width(self) -> float:
        return round(self.columns * CELL_WIDTH, 1)

    @property
    def height(self) -> float:
        return self.rows * ROW_HEIGHT

    def contents(self) -> Iterator[Placed]:
        """Every box with text or brackets of its own, in reading order."""
        waiting: list[Placed] = [(0, 0, self)]
        while waiting:
            column, row, box = found = waiting.pop()
            if box.text is not None or box.is_bracketed:
                yield found
            for across, down, part in reversed(box.parts):
                waiting.append((column + across, row + down, part))


def placed(parts: Sequence[Placed]) -> Box:
    if len(parts) == 1 and parts[0][:2] == (0, 0):
        return parts[0][2]
    columns, rows, is_folded, has_brackets = 0.0, 0, False, False
    for column, row, box in parts:
        columns, rows = max(columns, column + box.columns), max(rows, row + box.rows)
        is_folded, has_brackets = is_folded or box.is_folded, has_brackets or box.has_brackets
    return Box(columns, rows, parts, is_folded, has_brackets)


def text_box(text: str, classes: str = "") -> Box:
    return Box(cell_len(text), 1, text=text, classes=classes)


def folded(box: Box, is_folded: bool = True) -> Box:
    """Marked as cut short."""
    return box._replace(is_folded=True) if is_folded else box


def bracketed(box: Box) -> Box:
    """Between tall square brackets, which take a cell each."""
    return Box(box.columns + 2, box.rows, [(1, 0, box)], box.is_folded, True, True)


def beside(boxes: Sequence[Box]) -> Box:
    parts, column = [], 0.0
    for box in boxes:
        parts.append((column, 0, box))
        column += box.columns
    return placed(parts)


def stacked(boxes: Sequence[Box], *, centred: bool = True) -> Box:
    if len(boxes) == 1:
        return boxes[0]
    widest = max([box.columns for box in boxes], default=0)
    parts, row = [], 0
    for box in boxes:
        parts.append(((widest - box.columns) / 2 if centred else 0, row, box))
        row += box.rows
    return placed(parts)
