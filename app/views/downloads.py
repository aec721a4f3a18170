"""Files for the browser to save."""

import io
import re

from flask import Response, send_file

_LONGEST_STEM = 60


def safe_name(name: str) -> str:
    """Fit for a file or a folder on any system."""
    return re.sub(r"[^\w.-]+", "-", name)[:_LONGEST_STEM].strip("-.") or "download"


def attachment(content: str | bytes, name: str) -> Response:
    stem, _, extension = name.rpartition(".")
    data = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return send_file(data, as_attachment=True, download_name=f"{safe_name(stem)}.{extension}")
