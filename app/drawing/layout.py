"""Running Graphviz, and reading back where it put things."""

import json
import subprocess
import sys
from dataclasses import dataclass
from functools import lru_cache
from importlib.util import find_spec
from math import atan2, cos, sin
from threading import Lock
from typing import Any

import graphviz

from engine import DSError
from engine.budget import pace

_POINTS_PER_INCH = 72
_MOST_THINGS_IN_PROCESS = 600
"""Nodes and edges."""
_SECONDS_FOR_A_LARGE_GRAPH = 10
_LAYOUTS_KEPT, _LONGEST_KEPT = 100, 40_000
_ARROW_LENGTH, _ARROW_SPREAD = 7, 0.42
_GRAPHVIZ_LOCK = Lock()
_IN_A_PROCESS = (
    "import sys, pygraphviz;"
    "sys.stdout.buffer.write(pygraphviz.AGraph(string=input()).draw(format='json0', prog='dot'))"
)

Point = tuple[float, float]


class DrawingError(DSError):
    """A picture cannot be drawn. The rest of the page still can."""


@dataclass(frozen=True, slots=True)
class Rectangle:
    left: float
    top: float
    width: float
    height: float

    @property
    def x(self) -> float:
        return round(self.left + self.width / 2, 1)

    @property
    def y(self) -> float:
        return round(self.top + self.height / 2, 1)


@dataclass(frozen=True, slots=True)
class Curve:
    path: str
    """SVG path data."""
    arrow: str
    label: Point | None = None


@dataclass(frozen=True, slots=True)
class Layout:
    """In pixels, from the top left. Everything is found by the name or id that it had in DOT."""

    width: float
    height: float
    boxes: dict[str, Rectangle]
    curves: dict[str, Curve]


def new_graph(**attributes: str) -> Any:
    return graphviz.Digraph(
        graph_attr=attributes,
        node_attr={"shape": "box", "fixedsize": "true", "label": ""},
        edge_attr={"arrowhead": "none"},
    )


def sized(width: float, height: float) -> dict[str, str]:
    return {
        "width": f"{width / _POINTS_PER_INCH:.3f}",
        "height": f"{height / _POINTS_PER_INCH:.3f}",
    }


def room_for_label(width: float, height: float) -> str:
    size = f'fixedsize="true" width="{width + 4:.0f}" height="{height:.0f}"'
    return f'<<table border="0" cellpadding="0" cellspacing="0" {size}><tr><td></td></tr></table>>'


def arrowhead(tail: Point, tip: Point) -> str:
    angle = atan2(tip[1] - tail[1], tip[0] - tail[0])
    barbs = [
        (tip[0] - _ARROW_LENGTH * cos(angle + turn), tip[1] - _ARROW_LENGTH * sin(angle + turn))
        for turn in (_ARROW_SPREAD, -_ARROW_SPREAD)
    ]
    return f"M{_joined([tip, *barbs])}Z"


def _joined(points: list[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def lay_out(graph: Any) -> Layout:
    pace()
    source = graph.source
    return (_kept_layout if len(source) < _LONGEST_KEPT else _layout)(source)


def _layout(source: str) -> Layout:
    placed = json.loads(_run_dot(source))
    _, _, width, height = map(float, placed["bb"].split(","))

    def point(text: str) -> Point:
        x, y = text.split(",")
        return round(float(x), 1), round(height - float(y), 1)

    boxes = {}
    for thing in placed.get("objects", ()):
        if "pos" in thing:
            x, y = point(thing["pos"])
            across, down = (float(thing[side]) * _POINTS_PER_INCH for side in ("width", "height"))
            sides = x - across / 2, y - down / 2, across, down
            boxes[thing["name"]] = Rectangle(*[round(side, 1) for side in sides])
    curves = {}
    for edge in placed.get("edges", ()):
        if edge.get("id") and "pos" in edge:
            start, *rest = map(point, edge["pos"].split())
            label = point(edge["lp"]) if "lp" in edge else None
            path = f"M{_joined([start])}C{_joined(rest)}"
            curves[edge["id"]] = Curve(path, arrowhead(rest[-2], rest[-1]), label)
    return Layout(width, height, boxes, curves)


# An edit seldom changes the shape of a picture, and a class parses the same sentences.
_kept_layout = lru_cache(_LAYOUTS_KEPT)(_layout)


def _run_dot(source: str) -> bytes:
    is_bundled = find_spec("pygraphviz") is not None
    if is_bundled and source.count("[") <= _MOST_THINGS_IN_PROCESS:
        import pygraphviz

        # Graphviz is not thread-safe, and it holds the GIL, so only small graphs are done here.
        with _GRAPHVIZ_LOCK:
            return bytes(pygraphviz.AGraph(string=source).draw(format="json0", prog="dot"))
    command = [sys.executable, "-P", "-c", _IN_A_PROCESS] if is_bundled else ["dot", "-Tjson0"]
    one_line = source.replace("\n", " ").encode()
    try:
        return subprocess.run(
            command,
            input=one_line,
            capture_output=True,
            check=True,
            timeout=_SECONDS_FOR_A_LARGE_GRAPH,
        ).stdout
    except FileNotFoundError:
        raise DrawingError("Graphviz is missing. Install it from graphviz.org.") from None
    except subprocess.SubprocessError:
        raise DrawingError("This picture is too large for Graphviz to lay out.") from None
