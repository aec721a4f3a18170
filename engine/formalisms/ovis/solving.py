"""Resolving a clause's constraints and templates, as Prolog would, before any parsing."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from engine.budget import Meter
from engine.errors import LimitError, NotationError
from engine.formalisms.ovis.clauses import Clause, Expression
from engine.formalisms.ovis.structures import (
    CELL,
    EMPTY,
    Bindings,
    Node,
    bound,
    listed,
    parts_of,
    settled,
    term,
    unify,
)
from engine.formalisms.ovis.types import Types
from engine.notation.source import suggestion

BUILT_IN = (
    ("=>", 2),
    ("<=>", 2),
    ("unify_ifdef", 3),
    ("ifdef", 4),
    ("unify_except", 3),
    ("concat", 3),
)
LIST_FEATURES = ("h", "t")
_DEEPEST_CALL = 100
_MOST_BINDINGS_HELD = 2_000_000
_LONGEST_WORD = 200

Templates = Mapping[tuple[str, int], Sequence[Clause]]
Variables = dict[str, Node]


class Solution(NamedTuple):
    arguments: list[Node]
    """Of the clause's head, with all that is known of them."""
    used: tuple[Clause, ...]
    size: int


class _Goals(NamedTuple):
    first: Expression
    variables: Variables
    callers: tuple[Expression, ...]
    rest: "_Goals | None"


class _ClashError(Exception):
    pass


def _queued(
    clause: Clause, variables: Variables, callers: tuple[Expression, ...], rest: _Goals | None
) -> _Goals | None:
    for goal in reversed(clause.goals):
        rest = _Goals(goal, variables, callers, rest)
    return rest


class Solver:
    """`facts` are templates of one argument that hold of just the listed nodes."""

    def __init__(
        self,
        types: Types,
        templates: Templates,
        meter: Meter,
        facts: Mapping[str, Sequence[Node]] | None = None,
    ) -> None:
        self.types, self.templates, self.meter, self.facts = types, templates, meter, facts or {}
        self.farthest: tuple[Expression, ...] = ()
        """The goal that came after most others had held, and the calls that led to it."""

    def solutions(self, clause: Clause, first_argument: Node | None = None) -> Iterator[Solution]:
        variables: Variables = {}
        bindings: Bindings = {}
        try:
            head = [self._built(part, variables, bindings) for part in clause.head.arguments]
        except _ClashError:
            return
        if first_argument and not unify(head[0], first_argument, bindings):
            return
        waiting = [(_queued(clause, variables, (), None), bindings, tuple[Clause, ...](), 0)]
        most_done, held = 0, len(bindings)
        while waiting:
            self.meter.step()
            goals, bindings, used, done = waiting.pop()
            held -= len(bindings) + len(used)
            if goals is None:
                if whole := settled(term(head), bindings):
                    yield Solution(parts_of(whole[0]), used, len(whole[1]))
                continue
            if done >= most_done:
                most_done, self.farthest = done, (*goals.callers, goals.first)
            ways = []
            with suppress(_ClashError):
                for rest, new, by in self._ways(goals, bindings):
                    ways.append((rest, new, used + by, done + 1))
                    held += len(new) + len(used) + len(by)
                    if held > _MOST_BINDINGS_HELD:
                        raise LimitError("too many alternatives at once")
            waiting += reversed(ways)

    def _ways(
        self, goals: _Goals, bindings: Bindings
    ) -> Iterator[tuple[_Goals | None, Bindings, tuple[Clause, ...]]]:
        goal = goals.first
        written = goal.arguments[:2] if goal.text == "unify_except" else goal.arguments
        given = [bound(self._built(p, goals.variables, bindings), bindings) for p in written]
        if goal.signature in BUILT_IN:
            pair = self._equation(goal, [bound(node, bindings) for node in given], bindings)
            if pair is None or unify(*pair, bindings):
                yield goals.rest, bindings, ()
        for fact in self.facts.get(goal.text, ()):
            self.meter.step()
            if unify(given[0], fact, new := dict(bindings)):
                yield goals.rest, new, ()
        for clause in self.templates.get(goal.signature, ()):
            self.meter.step()
            if len(goals.callers) >= _DEEPEST_CALL:
                raise LimitError(f"templates that call one another more than {_DEEPEST_CALL} deep")
            variables: Variables = {}
            new = dict(bindings)
            try:
                head = [self._built(part, variables, new) for part in clause.head.arguments]
            except _ClashError:
                continue
            if all(unify(a, b, new) for a, b in zip(head, given, strict=True)):
                yield _queued(clause, variables, (*goals.callers, goal), goals.rest), new, (clause,)

    def _equation(
        self, goal: Expression, given: list[Node], bindings: Bindings
    ) -> tuple[Node, Node] | None:
        """The two things that a built-in constraint makes one, if any."""
        first, second = given[:2]
        match goal.text:
            case "=>" if second.label != EMPTY:
                return first, Node(self._type(second, bindings, goal))
            case "unify_ifdef":
                feature = self._feature(given[2], goal)
                if not all(self.types.has(node.label, feature) for node in (first, second)):
                    return None
                return self._at(first, feature, bindings), self._at(second, feature, bindings)
            case "ifdef":
                feature = self._feature(first, goal)
                has_it = self.types.has(second.label, feature)
                return given[2], self._at(second, feature, bindings) if has_it else given[3]
            case "unify_except":
                path = [part.text for part in goal.arguments[2].parts or goal.arguments[2:]]
                return self._without(first, path, bindings), second
            case "concat":
                if not (isinstance(first.label, str) and isinstance(second.label, str)):
                    raise NotationError(goal.place, "The first two of concat must be known words.")
                if len(first.label + second.label) > _LONGEST_WORD:
                    raise LimitError(f"a word of more than {_LONGEST_WORD} characters")
                return Node(first.label + second.label), given[2]
        return first, second

    def _feature(self, node: Node, goal: Expression) -> str:
        if not isinstance(node.label, str) or node.label not in self.types.bearers:
            raise NotationError(goal.place, f"{goal.text} needs the name of a feature.")
        return node.label

    def _type(self, node: Node, bindings: Bindings, goal: Expression) -> int:
        whole = settled(node, bindings)
        mask = self._mask(whole[0] if whole else Node(), goal)
        if not mask:
            raise _ClashError
        return mask

    def _mask(self, node: Node, goal: Expression) -> int:
        named = self.types.named
        if isinstance(node.label, str):
            if node.label not in named:
                message = f"There is no type called {node.label}."
                raise NotationError(goal.place, message, suggestion(node.label, named))
            return named[node.label]
        functor, *operands = parts_of(node) or [node]
        if functor.label not in ("&", ";", "~") or not operands:
            hint = "<=> makes two things one."
            raise NotationError(goal.place, "What follows => here is not a type.", hint)
        masks = [self._mask(operand, goal) for operand in operands]
        if functor.label == "~":
            widest = max((m for m in named.values() if m & masks[0]), key=int.bit_count, default=0)
            return widest & ~masks[0]
        return reduce(and_ if functor.label == "&" else or_, masks)

    def _at(self, node: Node, feature: str, bindings: Bindings) -> Node:
        """Having a feature narrows a type to those that may."""
        if known := bound(node, bindings).arcs.get(feature):
            return known
        if feature in self.types.bearers:
            bearer = Node(self.types.bearers[feature], {feature: Node()})
        else:
            bearer = Node(CELL, {name: Node() for name in LIST_FEATURES})
        if feature not in bearer.arcs or not unify(node, bearer, bindings):
            raise _ClashError
        return bearer.arcs[feature]

    def _without(self, node: Node, path: Sequence[str], bindings: Bindings) -> Node:
        """The same, but that nothing is known of what lies at the path."""
        owners = []
        for feature in path:
            value = self._at(node, feature, bindings)
            owners.append((bound(node, bindings), feature))
            node = value
        node = Node()
        for owner, feature in reversed(owners):
            node = Node(owner.label, {**owner.arcs, feature: node})
        return node

    def _built(self, written: Expression, variables: Variables, bindings: Bindings) -> Node:
        if written.kind == "name":
            return Node(written.text)
        if written.kind == "variable":
            return Node() if written.text == "_" else variables.setdefault(written.text, Node())
        if written.kind == "path":
            node = self._built(written.parts[0], variables, bindings)
            for feature in written.arguments:
                node = self._at(node, feature.text, bindings)
            return node
        parts = [self._built(part, variables, bindings) for part in written.parts]
        if written.kind == "list":
            return listed(parts[:-1], parts[-1]) if written.text else listed(parts)
        return term(parts) if written.kind == "term" else parts[0]
