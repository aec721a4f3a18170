"""The order in which speech-act rules are tried: specific patterns before general ones."""

from collections.abc import Iterable
from math import inf

from engine.actions.action import Action
from engine.budget import Budget, Meter
from engine.formulae.subtyping import is_subtype
from engine.formulae.terms import Formula
from engine.trees.labels import Subtype


def in_inference_order(rules: Iterable[Action]) -> tuple[Action, ...]:
    """Rules without a pattern come first. Each other goes after the last that is more specific."""
    ordered: list[tuple[Action, Formula | None]] = []
    # No clock, so that the order is the same on every machine.
    meter = Meter(Budget(seconds=inf, total_seconds=inf))
    for rule in rules:
        labels = [condition.label for condition in rule.blocks[0].conditions]
        pattern = next((label.pattern for label in labels if isinstance(label, Subtype)), None)
        position = len(ordered) if pattern else 0
        while pattern and position and not _precedes(ordered[position - 1][1], pattern, meter):
            position -= 1
        ordered.insert(position, (rule, pattern))
    return tuple(rule for rule, _ in ordered)


def _precedes(other: Formula | None, pattern: Formula, meter: Meter) -> bool:
    meter.step()
    return other is None or (pattern.names <= other.names and is_subtype(other, pattern, meter))
