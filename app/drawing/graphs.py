"""What the pictures of the two graphs have in common."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from rich.cells import cell_len

from app.drawing.boxes import CELL_EMS
from app.drawing.layout import Curve, Rectangle
from app.drawing.skeleton import Size
from app.drawing.typesetting import shortened

T = TypeVar("T")

_LABEL_CELL = CELL_EMS * 12
_LABEL_CELLS = 24
_LABEL_HEIGHT = 15


@dataclass(frozen=True, slots=True)
class GraphNode(Generic[T]):
    subject: T
    place: Rectangle
    text: str
    classes: str
    description: str


@dataclass(frozen=True, slots=True)
class GraphEdge:
    curve: Curve
    text: str
    classes: str


def label(text: str) -> str:
    return shortened(text, _LABEL_CELLS)


def label_width(text: str) -> float:
    return cell_len(text) * _LABEL_CELL


def label_size(text: str) -> Size:
    return label_width(text), _LABEL_HEIGHT
