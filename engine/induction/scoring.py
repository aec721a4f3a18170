"""How near one record type is to another: the maxMapping of Eshghi, Hough and Purver (2013)."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from engine.formulae.subtyping import Route, fields_by_route, referent
from engine.formulae.terms import HEAD, EpsilonTerm, Field, Formula, Name, Path, Predication, Record

_EFFORT = 20_000
"""The best mapping is NP-hard to find. Past this many tries the best so far is taken."""


class Score(NamedTuple):
    precision: float = 0
    recall: float = 0
    f_score: float = 0


def score(found: Record, gold: Record) -> Score:
    mapped = max_mapping(found, gold)
    if not mapped:
        return Score()
    precision, recall = mapped / len(fields_by_route(found)), mapped / len(fields_by_route(gold))
    return Score(precision, recall, 2 * precision * recall / (precision + recall))


def max_mapping(found: Record, gold: Record) -> float:
    """The best sum of field scores over the one-to-one mappings between fields of the same type.

    A field has a point for its type, its predicate and each argument, and scores the share of them
    that its partner has too. A head maps only to a head, and inner fields go with their records.
    """
    return _Search(found, gold).best


def _parts(
    term: Formula | None, user: Route, fields: Mapping[Route, Field]
) -> Iterator[str | Route]:
    """The constants of a value, and the fields that it refers to, in order."""
    if term is None or isinstance(term, Record):
        return
    if isinstance(term, Name | Path):
        yield referent(term, user, fields) or (term.text if isinstance(term, Name) else repr(term))
        return
    subterms = term.subterms
    if isinstance(term, Predication) and isinstance(term.functor, Name):
        yield term.functor.text
        subterms = term.arguments
    elif isinstance(term, EpsilonTerm):
        yield term.binder
    for part in subterms:
        yield from _parts(part, user, fields)


class _Search:
    def __init__(self, found: Record, gold: Record) -> None:
        mine, theirs = fields_by_route(found), fields_by_route(gold)
        self._mine = {r: tuple(_parts(f.content, r, mine)) for r, f in mine.items()}
        self._theirs = {r: tuple(_parts(f.content, r, theirs)) for r, f in theirs.items()}
        self._partners = {
            route: [
                other
                for other, partner in theirs.items()
                if partner.type == field.type
                and len(other) == len(route)
                and _is_pointer(partner) == _is_pointer(field)
            ]
            for route, field in mine.items()
        }
        self._order: list[Route] = []
        for route in mine:
            self._place(route, ())
        self._ceilings = [0.0]
        for route in reversed(self._order):
            most = max((self._fit(route, o, None) for o in self._partners[route]), default=0)
            self._ceilings.insert(0, self._ceilings[0] + most)
        self.best = 0.0
        self._tries = 0
        self._extend({}, 0)

    def _place(self, route: Route, users: tuple[Route, ...]) -> None:
        """After its record and the fields that it refers to, so that its score is known at once."""
        if route and route not in self._order and route not in users:
            for needed in (route[:-1], *[p for p in self._mine[route] if isinstance(p, tuple)]):
                self._place(needed, (*users, route))
            self._order.append(route)

    def _fit(self, route: Route, other: Route, mapping: Mapping[Route, Route] | None) -> float:
        """With no mapping, the most that it could be."""
        mine, points = self._mine[route], 1
        for part, theirs in zip(mine, self._theirs[other], strict=False):
            if isinstance(part, str):
                points += part == theirs
            else:
                points += isinstance(theirs, tuple) and (
                    mapping is None or mapping.get(part) == theirs
                )
        return points / (1 + len(mine))

    def _extend(self, mapping: dict[Route, Route], total: float) -> None:
        self.best, self._tries = max(self.best, total), self._tries + 1
        if total + self._ceilings[len(mapping)] <= self.best + 1e-9 or self._tries > _EFFORT:
            return
        route = self._order[len(mapping)]
        options = [
            (self._fit(route, other, mapping), other)
            for other in self._partners[route]
            if other not in mapping.values() and mapping.get(route[:-1], ()) == other[:-1]
        ]
        for fit, other in (*sorted(options, key=lambda option: -option[0]), (0, ("",))):
            self._extend({**mapping, route: other}, total + fit)


def _is_pointer(field: Field) -> bool:
    return field.label == HEAD and isinstance(field.content, Name)
