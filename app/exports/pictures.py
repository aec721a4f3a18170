"""SVG, and PNG and PDF made from it, so that all three look like the page."""

import json
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Any

from flask import render_template

from app.drawing.boxes import CELL_WIDTH, ROW_HEIGHT
from app.drawing.tree import Style, TreePicture, draw_tree
from app.exports.data import printable
from app.exports.figures import Figure
from app.workers.process import Worker, WorkerError
from engine import InputError

_CAPTION_CELLS = 70
_MARGIN = 12
_PIXELS_PER_POINT = 2.5
_FEWEST_PIXELS_PER_POINT = 0.8
_MOST_PIXELS = 40_000_000
_SECONDS_TO_CONVERT = 60
_DOCUMENT = b"""
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#for (svg, width) in json(bytes(sys.inputs.pages)) {
  pagebreak(weak: true)
  image(bytes(svg), format: "svg", width: width * 1pt)
}
"""


@dataclass(frozen=True, slots=True)
class _Panel:
    picture: TreePicture
    heading: list[str]

    @property
    def width(self) -> float:
        text = (_CAPTION_CELLS * CELL_WIDTH + 2 * _MARGIN) * bool(self.heading)
        return round(max(self.picture.width, text), 1)

    @property
    def height(self) -> float:
        return round(self.picture.height + (len(self.heading) + bool(self.heading)) * ROW_HEIGHT, 1)


def _panel(figure: Figure, style: Style) -> _Panel:
    heading = [figure.title, *textwrap.wrap(figure.caption, _CAPTION_CELLS)] if figure.title else []
    return _Panel(draw_tree(figure.tree, style), heading)


def _svg(panels: Sequence[_Panel]) -> tuple[str, float, float]:
    width, height = max(p.width for p in panels), round(sum(p.height for p in panels), 1)
    text = render_template("pictures/file.html", panels=panels, width=width, height=height)
    return printable(text.strip()), width, height


def painted(figures: Sequence[Figure], kind: str, style: Style) -> str | bytes:
    """A PDF has a page for each figure. In the others they stand one under another."""
    panels = [_panel(figure, style) for figure in figures]
    pages = [_svg([panel]) for panel in panels] if kind == "pdf" else [_svg(panels)]
    svg, width, height = pages[0]
    if kind == "svg":
        return svg
    scale = min(_PIXELS_PER_POINT, sqrt(_MOST_PIXELS / width / height))
    if kind == "png" and scale < _FEWEST_PIXELS_PER_POINT:
        raise InputError("This is too large for one PNG. Export it as PDF, or step by word.")
    # The converter is large, and would stay in the server's memory.
    worker = Worker(_convert)
    try:
        worker.send((json.dumps([page[:2] for page in pages]), kind, 72 * scale))
        result: bytes | None = worker.receive(_SECONDS_TO_CONVERT)
    finally:
        worker.end()
    if result is None:
        raise WorkerError(f"The picture was not ready after {_SECONDS_TO_CONVERT} seconds.")
    return result


def _convert(received: Iterator[Any]) -> Iterator[object]:
    import typst

    pages, kind, pixels_per_inch = next(received)
    yield typst.compile(_DOCUMENT, format=kind, ppi=pixels_per_inch, sys_inputs={"pages": pages})
