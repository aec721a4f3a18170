"""A trace as one HTML file that steps with no server."""

import re
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import replace
from hashlib import sha256
from typing import Any

from flask import current_app, render_template

from app.resources import STATIC
from app.stepping.derivation import GRAINS, Grain
from app.views.bench import Bench
from app.views.step import Step
from engine import InputError
from engine.budget import pace

_MOST_FRAMES = 2_500
_SCRIPTS = ("controls.js", "reel.js", "offline.js")
"""Modules, joined into one."""
_FONTS = {
    "dejavu-mono-latin-400-normal.woff2",
    "dejavu-mono-latin-700-normal.woff2",
    "source-serif-4-latin-400-normal.woff2",
    "source-serif-4-latin-400-italic.woff2",
    "source-serif-4-latin-600-normal.woff2",
}


def reel(step: Step, template: str) -> dict[str, Any]:
    """Every frame of the step's path, drawn in advance.

    Frames are mostly alike, so each is a list of numbers of lines of HTML, which are kept once.
    """
    lines: dict[str, int] = {}
    draw = current_app.jinja_env.get_template(template).render
    frames: dict[str, list[list[int]]] = {}
    stops = step.derivation.stops
    for grain in _affordable(stops):
        frames[grain] = []
        for number in stops[grain]:
            pace()
            shown = Step(step.pictures, replace(step.location, step=number, by=grain), step.lines)
            frames[grain].append(packed(draw(step=shown), lines))
    if not frames:
        raise InputError(f"This has more than {_MOST_FRAMES:,} words, too many to draw in advance.")
    by = step.location.by if step.location.by in frames else list(frames)[-1]
    return {"lines": list(lines), "frames": frames, "stops": stops, "by": by, "step": step.number}


def packed(html: str, lines: dict[str, int]) -> list[int]:
    stripped = filter(None, map(str.strip, html.split("\n")))
    return [lines.setdefault(line, len(lines)) for line in stripped]


def _affordable(stops: dict[Grain, list[int]]) -> Iterator[Grain]:
    """A very long path keeps its coarser grains."""
    total = 0
    for grain in GRAINS:
        total += len(stops[grain])
        if total <= _MOST_FRAMES:
            yield grain


def _text(name: str) -> str:
    return (STATIC / name).read_text("utf-8")


def embedded(*sheets: str) -> dict[str, str]:
    """The style and the script of a file that works offline."""
    style = "".join(map(_text, ("base.css", "parse.css", "pictures.css", "offline.css", *sheets)))
    for font in _FONTS:
        data = b64encode((STATIC / "vendor" / font).read_bytes()).decode()
        style = style.replace(f"vendor/{font}", f"data:font/woff2;base64,{data}")
    script = re.sub(r"(?m)^import .*", "", "".join(map(_text, _SCRIPTS)))
    digest = b64encode(sha256(script.encode()).digest()).decode()
    return {"style": style, "script": script, "script_digest": digest}


def offline_page(bench: Bench, **about: Any) -> str:
    return render_template(
        "trace/offline.html",
        step=bench.step,
        version=bench.edition.version,
        reel=reel(bench.step, "trace/frame.html"),
        **embedded(),
        **about,
    )
