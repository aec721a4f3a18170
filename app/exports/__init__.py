"""Trees and derivations as files for papers, slides and other programs."""

from collections.abc import Sequence

from app.exports import data, latex, pictures
from app.exports.figures import Figure

FORMATS = {"svg": "SVG", "png": "PNG", "pdf": "PDF", "dot": "DOT", "json": "JSON", "tex": "LaTeX"}


def export(figures: Sequence[Figure], kind: str, *, unfold: bool) -> str | bytes:
    """Only pictures fold long formulae."""
    if kind in ("svg", "png", "pdf"):
        return pictures.painted(figures, kind, "whole" if unfold else "folded")
    return {"dot": data.as_dot, "json": data.as_json, "tex": latex.as_latex}[kind](figures)
