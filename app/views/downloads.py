"""Files for the browser to save."""

import io
import re

from flask import Response, abort, request, send_file

from app.exports import FORMATS, export
from app.exports.figures import figures
from app.views.step import Step

_LONGEST_STEM = 60


def safe_name(name: str) -> str:
    """Fit for a file or a folder on any system."""
    return re.sub(r"[^\w.-]+", "-", name)[:_LONGEST_STEM].strip("-.") or "download"


def attachment(content: str | bytes, name: str) -> Response:
    stem, _, extension = name.rpartition(".")
    data = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return send_file(data, as_attachment=True, download_name=f"{safe_name(stem)}.{extension}")


def exported(step: Step) -> Response:
    """`figure=FORMAT` in the address asks for the step's tree, and `derivation=FORMAT` for all."""
    is_whole, here = "derivation" in request.args, step.location
    kind = request.args.get("derivation" if is_whole else "figure", "")
    if kind not in FORMATS:
        abort(400, f"Ask for figure= or derivation= with one of {', '.join(FORMATS)}.")
    numbers = step.derivation.stops[here.by] if is_whole else [step.number]
    shown = figures(step.explorer, step.derivation, numbers, here.by if is_whole else None)
    name = " ".join([*step.lines[-1:], "derivation" if is_whole else f"tree {step.number}"])
    return attachment(export(shown, kind, unfold=here.unfold), f"{name}.{kind}")
