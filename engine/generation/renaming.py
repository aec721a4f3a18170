"""Comparing formulae and labels up to the names of their variables.

The first of two values is always the generator's, and the second the goal's.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from engine.budget import Meter
from engine.formulae import terms
from engine.formulae.equivalence import DistinctFormulae
from engine.formulae.records import is_record_valued, without_head
from engine.formulae.subtyping import fields_by_route, is_subtype
from engine.formulae.terms import HEAD, Field, Formula, Lambda, Name, Record
from engine.formulae.types import Type
from engine.generation.content import METAVARIABLE, VARIABLE, constants, surplus
from engine.values import Meta, Value

Renaming = Mapping[str | Meta, Value]
"""The goal's name for each of the generator's variables, and the value of each metavariable."""


@dataclass(frozen=True, slots=True)
class _Comparison:
    meter: Meter
    may_grow: bool = False
    """Whether the first value may still gain conjuncts and have its metavariables replaced."""
    open_names: frozenset[str] = frozenset()
    """Variables that may be replaced by anything."""

    def pairings(self, mine: Value, goal: Value, names: Renaming) -> Iterator[Renaming]:
        self.meter.step()
        if isinstance(goal, Meta):
            if names.get(goal, mine) == mine:
                yield {**names, goal: mine}
        elif self.may_grow and self._is_open(mine, names):
            yield names
        elif _is_conjunction(goal) or _is_conjunction(mine):
            yield from self._in_any_order(_conjuncts(mine), _conjuncts(goal), names)
        elif type(mine) is type(goal):
            yield from self._of_one_kind(mine, goal, names)

    def _is_open(self, mine: Value, names: Renaming) -> bool:
        name = mine.functor if isinstance(mine, terms.Predication) else mine
        if not isinstance(name, Name) or name.text in names:
            return False
        return name.text in self.open_names or bool(METAVARIABLE.fullmatch(name.text))

    def _of_one_kind(self, mine: Value, goal: Value, names: Renaming) -> Iterator[Renaming]:
        if isinstance(mine, Name) and isinstance(goal, Name):
            if mine.text in names or (_is_variable(mine.text) and _is_variable(goal.text)):
                yield from _renamed(mine.text, goal, names)
            elif mine == goal:
                yield names
        elif isinstance(mine, Lambda) and isinstance(goal, Lambda):
            outer = {
                k: v for k, v in names.items() if k == mine.variable or v == Name(goal.variable)
            }
            inner = {k: v for k, v in names.items() if k not in outer}
            inner[mine.variable] = Name(goal.variable)
            for found in self.pairings(mine.body, goal.body, inner):
                yield {k: v for k, v in found.items() if k != mine.variable} | outer
        elif isinstance(mine, Record) and isinstance(goal, Record):
            yield from self._in_any_order(_largest_first(mine), _largest_first(goal), names)
        elif isinstance(mine, Field) and isinstance(goal, Field):
            is_alike = (mine.label == HEAD) == (goal.label == HEAD) and mine.type == goal.type
            if is_alike and len(mine.subterms) == len(goal.subterms):
                for found in _renamed(mine.label, Name(goal.label), names):
                    yield from self._in_order(mine.subterms, goal.subterms, found)
        elif _shape(mine) == _shape(goal):
            yield from self._in_order(mine.children, goal.children, names)

    def _in_order(
        self, mine: Sequence[Value], goal: Sequence[Value], names: Renaming
    ) -> Iterator[Renaming]:
        if not mine:
            yield names
            return
        for found in self.pairings(mine[0], goal[0], names):
            yield from self._in_order(mine[1:], goal[1:], found)

    def _in_any_order(
        self, mine: Sequence[Value], goal: Sequence[Value], names: Renaming
    ) -> Iterator[Renaming]:
        if len(mine) > len(goal) or (len(mine) < len(goal) and not self.may_grow):
            return
        # An explicit stack, because a record can have more fields than Python has frames.
        stack = [iter([(names, tuple(goal))])]
        while stack:
            choice = next(stack[-1], None)
            if choice is None:
                stack.pop()
            elif len(stack) > len(mine):
                yield choice[0]
            else:
                stack.append(self._choices(mine[len(stack) - 1], *choice))

    def _choices(
        self, mine: Value, names: Renaming, free: tuple[Value, ...]
    ) -> Iterator[tuple[Renaming, tuple[Value, ...]]]:
        for number, goal in enumerate(free):
            for found in self.pairings(mine, goal, names):
                yield found, free[:number] + free[number + 1 :]


def _is_variable(name: str) -> bool:
    return bool(VARIABLE.fullmatch(name))


def _renamed(mine: str, goal: Name, names: Renaming) -> Iterator[Renaming]:
    """Two variables never get the same name."""
    if mine in names:
        if names[mine] == goal:
            yield names
    elif not any(name == goal for key, name in names.items() if isinstance(key, str)):
        yield {**names, mine: goal}


def _shape(value: Value) -> list[object]:
    def blank(part: object) -> object:
        if isinstance(part, tuple):
            return tuple(map(blank, part))
        return None if isinstance(part, Value) else part

    return [blank(part) for part in value.parts]


def _largest_first(record: Record) -> list[Field]:
    return sorted(record.fields, key=lambda field: -field.size)


def _is_conjunction(value: Value) -> bool:
    return isinstance(value, terms.Infix) and value.operator == "&"


def _conjuncts(value: Value) -> list[Value]:
    if not _is_conjunction(value):
        return [value]
    return [part for child in value.children for part in _conjuncts(child)]


def _has_fields(formula: Formula) -> bool:
    while isinstance(formula, Lambda):
        formula = formula.body
    return is_record_valued(formula) or isinstance(formula, terms.OldRecord)


def names_nothing(value: Value) -> bool:
    """Whether pairing the value with itself says nothing about any other."""
    if value.metas:
        return False
    if isinstance(value, Type):
        return True
    if not isinstance(value, Formula):
        return all(map(names_nothing, value.children))
    return _has_fields(value) or not (value.field_count or any(map(_is_variable, value.names)))


def renaming(mine: Value, goal: Value, names: Renaming, meter: Meter) -> Renaming | None:
    """Extend `names` so that the two values are the same, if that can be done."""
    if mine is goal and names_nothing(goal):
        return names
    if isinstance(mine, Type) and not goal.metas:
        return names if mine == goal else None
    if not (isinstance(mine, Formula) and isinstance(goal, Formula) and _has_fields(goal)):
        return next(_Comparison(meter).pairings(mine, goal, names), None)
    if isinstance(mine, Record) and isinstance(goal, Record):
        mine = mine if HEAD in goal.by_label else without_head(mine)
        distinct = DistinctFormulae()
        if distinct.add(goal) and not distinct.add(mine):
            return names
    # The labels of a record are its own, so they say nothing about other nodes.
    is_same = mine == goal or next(_Comparison(meter).pairings(mine, goal, {}), None) is not None
    return names if is_same else None


def grows_into(mine: Formula, goal: Formula, meter: Meter) -> bool:
    """Whether LINK evaluation and substitution could turn a node's formula into the goal's."""
    if _has_fields(mine):
        # Merging moves heads and rewrites references, but it keeps every constant.
        return surplus(constants(mine), constants(goal)) <= len(goal.metas)
    return next(_Comparison(meter, may_grow=True).pairings(mine, goal, {}), None) is not None


def _parts(formula: Formula) -> Iterator[Formula]:
    yield formula
    is_call = isinstance(formula, terms.Predication) and isinstance(formula.functor, Name)
    for term in formula.subterms[is_call:]:
        yield from _parts(term)


def occurs_in(mine: Formula, goal: Formula, meter: Meter) -> bool:
    """Whether a formula, once it has its arguments, could be a part of the goal's."""
    is_closed = not goal.metas and mine.names <= goal.names
    if isinstance(mine, Record) and isinstance(goal, Record) and is_closed:
        general = without_head(mine) if HEAD in mine.aliases else mine
        inner = [field.content for field in fields_by_route(goal).values()]
        records = [goal, *[content for content in inner if isinstance(content, Record)]]
        return any(is_subtype(record, general, meter) for record in records)
    if _has_fields(mine):
        return True
    waiting = set()
    while isinstance(mine, Lambda):
        waiting.add(mine.variable)
        mine = mine.body
    comparison = _Comparison(meter, may_grow=True, open_names=frozenset(waiting))
    return all(
        any(
            next(comparison.pairings(conjunct, part, {}), None) is not None for part in _parts(goal)
        )
        for conjunct in _conjuncts(mine)
    )
