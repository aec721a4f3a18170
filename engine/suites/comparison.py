"""What changed for an item between two grammars, as [incr tsdb()] would list it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

from engine.budget import Budget, Meter
from engine.errors import LimitError
from engine.formulae.equivalence import are_alike
from engine.formulae.terms import Formula
from engine.notation.printing import as_ascii
from engine.suites.running import Verdict

Change = Literal["lost", "gained", "meaning", "ambiguity", "status"]
CHANGES: tuple[Change, ...] = get_args(Change)


@dataclass(frozen=True, slots=True)
class Comparison:
    now: Verdict
    before: Verdict | None = None

    @property
    def change(self) -> Change | None:
        now, before = self.now, self.before
        if before is None:
            return None
        if (now.status == "complete") != (before.status == "complete"):
            return "gained" if now.status == "complete" else "lost"
        if len(now.readings) != len(before.readings):
            return "ambiguity"
        if _beyond(now.readings, before.readings):
            return "meaning"
        # A starred sentence may be rejected by one grammar and have an unknown word in the other.
        return "status" if now.passes != before.passes else None

    def as_json(self) -> dict[str, Any]:
        now, before, item = self.now, self.before, self.now.item
        data = {
            "input": item.sentence,
            "context": list(item.context),
            "starred": item.starred,
            "line": item.place.line,
            "dialogue": now.dialogue,
            **_result(now),
        }
        if before:
            data["change"] = self.change
            data["before"] = _result(before)
            data["added"] = _beyond(now.readings, before.readings)
            data["removed"] = _beyond(before.readings, now.readings)
        return data


def _result(verdict: Verdict) -> dict[str, Any]:
    return {
        "outcome": "pass" if verdict.passes else "fail",
        "status": verdict.status,
        "readings": [*map(as_ascii, verdict.readings)],
        **({} if verdict.passes else {"reason": verdict.complaint}),
    }


def _beyond(readings: Sequence[Formula], others: Sequence[Formula]) -> list[str]:
    """Once the budget has run out, only readings that are exactly the same count as alike."""
    same, meter = set(others), Meter(Budget())
    return [as_ascii(r) for r in readings if r not in same and not _has_like(r, others, meter)]


def _has_like(reading: Formula, others: Sequence[Formula], meter: Meter) -> bool:
    try:
        return any(are_alike(reading, other, meter) for other in others)
    except LimitError:
        return False
