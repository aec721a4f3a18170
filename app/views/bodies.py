"""JSON bodies, checked so that a wrong one gets an answer that names the key."""

from typing import Any, TypeVar

from flask import abort, request
from werkzeug.exceptions import BadRequest

T = TypeVar("T")

_KINDS = {str: "a string", int: "a whole number", bool: "true or false"}
_REQUIRED: Any = object()


class Body:
    def __init__(self) -> None:
        if not request.is_json:
            abort(415, "Send JSON, with Content-Type: application/json.")
        try:
            self._data = request.get_json()
        except (BadRequest, RecursionError):
            abort(400, "The body is not valid JSON.")
        if not isinstance(self._data, dict):
            abort(400, "The body must be a JSON object.")

    def _given(self, key: str, default: object) -> Any:
        value = self._data.get(key)
        if value is None and default is _REQUIRED:
            abort(400, f"“{key}” is missing.")
        return default if value is None else value

    def one(self, key: str, kind: type[T], default: T = _REQUIRED) -> T:
        value = self._given(key, default)
        if type(value) is not kind:
            abort(400, f"“{key}” must be {_KINDS[kind]}.")
        if isinstance(value, str):
            _require_text(key, value)
        return value

    def optional(self, key: str, kind: type[T]) -> T | None:
        return None if self._data.get(key) is None else self.one(key, kind)

    def texts(self, key: str, default: list[str] = _REQUIRED) -> list[str]:
        """A list of strings, for which one string will do."""
        value = self._given(key, default)
        texts = [value] if isinstance(value, str) else value
        if not (isinstance(texts, list) and all(isinstance(text, str) for text in texts)):
            abort(400, f"“{key}” must be a list of strings.")
        _require_text(key, "".join(texts))
        return texts

    def files(self, *, may_delete: bool = False) -> dict[str, Any]:
        files = self._given("files", _REQUIRED)
        kinds = (str, type(None)) if may_delete else str
        if not (isinstance(files, dict) and all(isinstance(t, kinds) for t in files.values())):
            abort(400, "“files” must be an object of file names and their texts.")
        return files


def _require_text(key: str, text: str) -> None:
    try:
        text.encode()
    except UnicodeEncodeError:
        abort(400, f"“{key}” holds half of a surrogate pair, which is not text.")
