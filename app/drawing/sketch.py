"""A picture as boxes of text and strokes, for the formalisms whose layout needs no Graphviz."""

from dataclasses import dataclass, field
from typing import NamedTuple

from app.drawing.boxes import Box

MARGIN = 8


class Patch(NamedTuple):
    """Typeset text, by its top left corner."""

    x: float
    y: float
    box: Box
    classes: str = ""


class Stroke(NamedTuple):
    path: str
    classes: str = ""
    arrow: str = ""


class Tag(NamedTuple):
    """Small text, by the middle of its baseline."""

    x: float
    y: float
    text: str


@dataclass
class Sketch:
    description: str
    width: float = 0
    height: float = 0
    patches: list[Patch] = field(default_factory=list)
    strokes: list[Stroke] = field(default_factory=list)
    tags: list[Tag] = field(default_factory=list)
