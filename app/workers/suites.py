"""Running a suite as a job."""

from collections.abc import Iterator, Mapping
from typing import Any

from engine.formalisms.loading import load_any
from engine.notation.files import TEST_SET
from engine.notation.suites import read_suite
from engine.suites.any_formalism import judge, unused_definitions
from engine.suites.comparison import Comparison

_READINGS_KEPT = 8
_LONGEST_TEXT = 1500


def run_suite(
    files: Mapping[str, str], older: Mapping[str, str] | None
) -> Iterator[dict[str, Any]]:
    """Both grammars are given the suite of the first."""
    grammar, before = load_any(files), None if older is None else load_any(older)
    items = read_suite(files.get(TEST_SET, ""))
    results = []
    for done, item in enumerate(items):
        yield {"done": done, "total": len(items)}
        results.append(Comparison(judge(grammar, item), judge(before, item) if before else None))
    yield {
        "done": len(items),
        "total": len(items),
        "items": [_abridged(result.as_json()) for result in results],
        "unused": unused_definitions(grammar, [result.now for result in results]),
    }


def _abridged(data: Any) -> Any:
    """A result is stored, so an ambiguous grammar must not make it huge."""
    if isinstance(data, dict):
        counts = {"count": len(data["readings"])} if "readings" in data else {}
        return {key: v if key == "context" else _abridged(v) for key, v in data.items()} | counts
    if isinstance(data, list):
        return [_abridged(value) for value in data[:_READINGS_KEPT]]
    return data[:_LONGEST_TEXT] if isinstance(data, str) else data
