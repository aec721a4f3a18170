"""Subtyping of record types, up to relabelling.

A is a subtype of B if each field of B can be paired with its own field of A that says at least as
much. Pairing `p==subj(e,x)` with `p4==subj(e2,x1)` pairs e with e2 and x with x1 in turn, so the
search seldom has to guess.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass

from engine.budget import Budget, Meter
from engine.formulae.terms import Field, Formula, Name, Path, Predication, Record
from engine.values import Bindings, Meta, match

Route = tuple[str, ...]
"""The labels that lead from the outermost record to a field: `("r", "head")`."""


@dataclass(frozen=True, slots=True)
class Pairing:
    """Which field of the subtype answers to each field of the supertype."""

    routes: Mapping[Route, Route]
    bindings: Bindings

    def adding(self, general: Route, specific: Route) -> "Pairing | None":
        """One more pair, unless either field is taken or their records are not paired."""
        if general in self.routes or specific in self.routes.values():
            return None
        if self.routes.get(general[:-1], ()) != specific[:-1]:
            return None
        return Pairing({**self.routes, general: specific}, self.bindings)


def fields_by_route(record: Record, prefix: Route = ()) -> dict[Route, Field]:
    found = {}
    for field in record.fields:
        found[*prefix, field.label] = field
        if isinstance(field.content, Record):
            found.update(fields_by_route(field.content, (*prefix, field.label)))
    return found


def referent(term: Formula, user: Route, fields: Mapping[Route, Field]) -> Route | None:
    """The field that a name or path, standing in the field `user`, refers to."""
    root, rest = (term.root, term.labels) if isinstance(term, Path) else (term, ())
    if isinstance(root, Name):
        for depth in reversed(range(len(user))):
            route = (*user[:depth], root.text)
            if route in fields:
                return route + rest if route + rest in fields else None
    return None


def same_form(first: Formula, second: Formula) -> bool:
    """Whether two terms are alike apart from their subterms."""
    if type(first) is not type(second):
        return False
    if isinstance(first, Name):
        return first == second
    return first.form == second.form


def _constant_predicate(field: Field, labels: Container[str]) -> str | None:
    """Only a field that mentions it can be paired with this one."""
    functor = field.content.functor if isinstance(field.content, Predication) else None
    return functor.text if isinstance(functor, Name) and functor.text not in labels else None


class _Search:
    def __init__(self, specific: Record, general: Record, meter: Meter) -> None:
        self.specific = fields_by_route(specific)
        self.general = fields_by_route(general)
        self.labels = {route[-1] for route in self.general}
        self.meter = meter

    def pairings(self, bindings: Bindings) -> Iterator[Pairing]:
        # Outer fields first, and among them those that say most, since they leave least choice.
        order = sorted(self.general, key=lambda route: (len(route), -self.general[route].size))
        # An explicit stack, because a long dialogue's record has more fields than Python frames.
        stack = [iter([Pairing({}, bindings)])]
        while stack:
            pairing = next(stack[-1], None)
            if pairing is None:
                stack.pop()
            elif len(stack) > len(order):
                yield pairing
            else:
                stack.append(self._choices(order[len(stack) - 1], pairing))

    def _choices(self, general: Route, pairing: Pairing) -> Iterator[Pairing]:
        if general in pairing.routes:
            yield pairing
            return
        predicate = _constant_predicate(self.general[general], self.labels)
        for specific, field in self.specific.items():
            if predicate and predicate not in field.names:
                continue
            if extended := self._pair(general, specific, pairing):
                yield extended

    def _pair(self, general: Route, specific: Route, pairing: Pairing) -> Pairing | None:
        if general in pairing.routes:
            return pairing if pairing.routes[general] == specific else None
        wanted, found = self.general[general], self.specific[specific]
        if wanted.type != found.type or len(general) != len(specific):
            return None
        self.meter.step()
        outer = self._pair(general[:-1], specific[:-1], pairing) if len(general) > 1 else pairing
        extended = outer and outer.adding(general, specific)
        if extended is None or wanted.content is None:
            return extended
        if found.content is None:
            return None
        if isinstance(wanted.content, Record):
            return extended if isinstance(found.content, Record) else None
        return self._fit([wanted.content], [found.content], general, specific, extended)

    def _fit(
        self,
        wanted: Sequence[Formula],
        found: Sequence[Formula],
        general: Route,
        specific: Route,
        pairing: Pairing,
    ) -> Pairing | None:
        for pattern, term in zip(wanted, found, strict=True):
            extended: Pairing | None = None
            pattern_refers = referent(pattern, general, self.general)
            term_refers = referent(term, specific, self.specific)
            if isinstance(pattern, Meta):
                bindings = match(pattern, term, pairing.bindings)
                extended = None if bindings is None else Pairing(pairing.routes, bindings)
            elif pattern_refers and term_refers:
                extended = self._pair(pattern_refers, term_refers, pairing)
            elif not pattern_refers and not term_refers and same_form(pattern, term):
                extended = self._fit(pattern.subterms, term.subterms, general, specific, pairing)
            if extended is None:
                return None
            pairing = extended
        return pairing


def subtype_bindings(
    specific: Formula, general: Formula, bindings: Bindings, meter: Meter
) -> list[Bindings]:
    """The values of the metavariables in `general` that make `specific` a subtype of it."""
    if not (isinstance(specific, Record) and isinstance(general, Record)):
        equal = match(general, specific, bindings)
        return [] if equal is None else [equal]
    if len(general.fields) > len(specific.fields) or not general.names <= specific.names:
        return []
    found: list[Bindings] = []
    for pairing in _Search(specific, general, meter).pairings(bindings):
        if pairing.bindings not in found:
            found.append(pairing.bindings)
        if general.metas <= bindings.keys():
            break
    return found


def is_subtype(specific: Formula, general: Formula, meter: Meter | None = None) -> bool:
    return bool(subtype_bindings(specific, general, {}, meter or Meter(Budget())))
