"""Trying actions on trees, and ranking those that fail by how near they came."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from engine.actions.action import Action
from engine.actions.context import Context
from engine.actions.interpreter import Event, Performed, Refused, Tested
from engine.actions.tests import compile_test
from engine.errors import LimitError, Place
from engine.explanation.reasons import why_false, why_refused
from engine.parsing.tuples import ParserTuple
from engine.trees.labels import Ty
from engine.trees.tree import Tree


@dataclass(frozen=True, slots=True)
class Attempt:
    action: Action
    subject: ParserTuple
    results: tuple[Tree, ...] = ()
    reason: str = ""
    """Why it fails, to follow the action's name. Notation is in backquotes."""
    place: Place | None = None
    """Of the line at which it fails."""
    nearness: tuple[float, ...] = ()
    cannot_combine: bool = False
    """Its IF holds, and it fails because two formulae or their types do not fit."""


def attempt(action: Action, subject: ParserTuple, context: Context) -> Attempt:
    tree = subject.tree
    try:
        if outcomes := action.apply(tree, context):
            return Attempt(action, subject, tuple(made for made, _ in outcomes))
        events = action.furthest_attempt(tree, context)
        nearness = _nearness(action, events, tree, context)
    except LimitError as error:
        return Attempt(action, subject, reason=f"was stopped at {error}", place=action.place)
    reached = next((e.tree for e in reversed(events) if isinstance(e, Performed)), tree)
    last = events[-1]
    if isinstance(last, Tested):
        return Attempt(
            action, subject, (), why_false(last, reached), last.condition.place, nearness
        )
    assert isinstance(last, Refused)
    clashes = last.error is not None or last.operation.command.name == "beta-reduce"
    reason = why_refused(last, reached)
    return Attempt(action, subject, (), reason, last.operation.place, nearness, clashes)


def _nearness(
    action: Action, events: Sequence[Event], tree: Tree, context: Context
) -> tuple[float, ...]:
    """How much of its first IF held, how much it then did, and how much else would have held."""
    conditions = action.blocks[0].conditions
    held = sum(isinstance(e, Tested) and e.held and e.condition in conditions for e in events)
    done = sum(not isinstance(event, Tested) or event.held for event in events[:-1])
    would_hold = sum(
        bool(compile_test(condition.label)(tree, tree.pointer, {}, context))
        for condition in conditions[held + 1 :]
    )
    waits_for_word = any(isinstance(r.label, Ty) for r in tree.pointed.requirements) and not (
        tree.has_daughter(tree.pointer) or tree.pointed.type
    )
    count = len(conditions) or 1
    return held / count, done, would_hold / count, waits_for_word


def nearest_first(attempts: Iterable[Attempt]) -> list[Attempt]:
    """Those that apply, then the misses."""
    return sorted(attempts, key=lambda tried: (bool(tried.results), tried.nearness), reverse=True)
