"""Running Graphviz, and reading back where it put things."""

import subprocess
import sys
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from math import atan2, cos, sin
from threading import Lock
from typing import NamedTuple

from app.drawing.skeleton import POINTS_PER_INCH, Skeleton
from engine import DSError
from engine.budget import pace

_MOST_THINGS_IN_PROCESS = 600
"""Nodes and edges."""
_SECONDS_FOR_A_LARGE_GRAPH = 10
_LAYOUTS_KEPT, _LONGEST_KEPT = 100, 20_000
_ARROW_LENGTH, _ARROW_SPREAD = 7, 0.42
_GRAPHVIZ_LOCK = Lock()
_IN_A_PROCESS = (
    "import sys, pygraphviz;"
    "sys.stdout.buffer.write(pygraphviz.AGraph(string=input()).draw(format='plain', prog='dot'))"
)

Point = tuple[float, float]


class DrawingError(DSError):
    """A picture cannot be drawn. The rest of the page still can."""


class Rectangle(NamedTuple):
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


class Curve(NamedTuple):
    path: str
    """SVG path data."""
    arrow: str
    label: Point | None = None


@dataclass(frozen=True, slots=True)
class Layout:
    """In pixels, from the top left. Everything is found by its name in the skeleton."""

    width: float
    height: float
    boxes: dict[str, Rectangle]
    curves: dict[str, Curve]


def arrowhead(tail: Point, tip: Point) -> str:
    x, y = tip
    angle = atan2(y - tail[1], x - tail[0])
    left, right = angle + _ARROW_SPREAD, angle - _ARROW_SPREAD
    return (
        f"M{x:.1f},{y:.1f} "
        f"{x - _ARROW_LENGTH * cos(left):.1f},{y - _ARROW_LENGTH * sin(left):.1f} "
        f"{x - _ARROW_LENGTH * cos(right):.1f},{y - _ARROW_LENGTH * sin(right):.1f}Z"
    )


def lay_out(skeleton: Skeleton) -> Layout:
    pace()
    source = skeleton.source
    run = _kept_run if len(source) < _LONGEST_KEPT else _run_dot
    return _read(run(source, len(skeleton) <= _MOST_THINGS_IN_PROCESS), skeleton)


def _read(plain: str, skeleton: Skeleton) -> Layout:
    """From Graphviz's format `plain`, which it writes many times faster than JSON."""
    (_, _, across, down), *rows = (line.split() for line in plain.splitlines() if line)
    width, height = float(across) * POINTS_PER_INCH, float(down) * POINTS_PER_INCH

    def point(x: str, y: str) -> Point:
        return float(x) * POINTS_PER_INCH, height - float(y) * POINTS_PER_INCH

    boxes, curves = {}, {}
    names = {ends: iter(names) for ends, names in skeleton.curves.items()}
    for kind, *cells in rows:
        if kind == "node":
            x, y = point(*cells[1:3])
            wide, tall = float(cells[3]) * POINTS_PER_INCH, float(cells[4]) * POINTS_PER_INCH
            sides = x - wide / 2, y - tall / 2, wide, tall
            boxes[cells[0]] = Rectangle(*[round(side, 1) for side in sides])
        elif kind == "edge" and (name := next(names[cells[0], cells[1]])):
            end = 3 + 2 * int(cells[2])
            points = list(map(point, cells[3:end:2], cells[4:end:2]))
            start, *rest = [f"{x:.1f},{y:.1f}" for x, y in points]
            # Last come the label and its place, if there is one, and then a style and a colour.
            x, y = point(*cells[-4:-2])
            label = (round(x, 1), round(y, 1)) if len(cells) > end + 2 else None
            curves[name] = Curve(f"M{start}C{' '.join(rest)}", arrowhead(*points[-2:]), label)
    return Layout(round(width, 1), round(height, 1), boxes, curves)


@cache
def _is_bundled() -> bool:
    return find_spec("pygraphviz") is not None


def _run_dot(source: str, is_small: bool) -> str:
    if _is_bundled() and is_small:
        import pygraphviz

        # Graphviz is not thread-safe, and it holds the GIL, so only small graphs are done here.
        with _GRAPHVIZ_LOCK:
            return str(pygraphviz.AGraph(string=source).draw(format="plain", prog="dot"), "ascii")
    command = [sys.executable, "-P", "-c", _IN_A_PROCESS] if _is_bundled() else ["dot", "-Tplain"]
    try:
        return subprocess.run(
            command,
            input=source,
            text=True,
            capture_output=True,
            check=True,
            timeout=_SECONDS_FOR_A_LARGE_GRAPH,
        ).stdout
    except FileNotFoundError:
        raise DrawingError("Graphviz is missing. Install it from graphviz.org.") from None
    except subprocess.SubprocessError:
        raise DrawingError("This picture is too large for Graphviz to lay out.") from None


# An edit seldom changes the shape of a picture, and a class parses the same sentences.
_kept_run = lru_cache(_LAYOUTS_KEPT)(_run_dot)
