"""The order in which speech-act rules are tried: specific patterns before general ones."""

from collections.abc import Sequence
from math import inf

from engine.actions.action import Action
from engine.budget import Budget, Meter
from engine.formulae.subtyping import is_subtype
from engine.formulae.terms import Formula
from engine.memo import Memo
from engine.trees.labels import Subtype

_ORDERS: Memo[tuple[Formula | None, ...], list[int]] = Memo(100_000)
"""Hundreds of patterns take long to order, and an edit seldom changes them."""


def in_inference_order(rules: Sequence[Action]) -> tuple[Action, ...]:
    """Rules without a pattern come first. Each other goes after the last that is more specific."""
    patterns = tuple(map(_pattern_of, rules))
    order = _ORDERS.get(patterns)
    if order is None:
        weight = 1 + sum(pattern.size if pattern else 1 for pattern in patterns)
        order = _ORDERS.keep(patterns, _ordered(patterns), weight)
    return tuple(rules[number] for number in order)


def _pattern_of(rule: Action) -> Formula | None:
    labels = [condition.label for condition in rule.blocks[0].conditions]
    return next((label.pattern for label in labels if isinstance(label, Subtype)), None)


def _ordered(patterns: Sequence[Formula | None]) -> list[int]:
    order: list[int] = []
    # No clock, so that the order is the same on every machine.
    meter = Meter(Budget(seconds=inf, total_seconds=inf))
    for number, pattern in enumerate(patterns):
        position = len(order) if pattern else 0
        while pattern and position and not _precedes(patterns[order[position - 1]], pattern, meter):
            position -= 1
        order.insert(position, number)
    return order


def _precedes(other: Formula | None, pattern: Formula, meter: Meter) -> bool:
    meter.step()
    return other is None or (pattern.names <= other.names and is_subtype(other, pattern, meter))
