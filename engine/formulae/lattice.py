"""The meet of two record types, and their most specific common supertype."""

from collections.abc import Mapping, Sequence

from engine.formulae.subtyping import Pairing, Route, fields_by_route, referent, same_form
from engine.formulae.terms import Field, Formula, Infix, Record

_ALIGNMENT_EFFORT = 5_000
"""Finding the best alignment is NP-hard. Past this many tries the best so far is taken."""


def meet(first: Record, second: Record) -> Record | None:
    """The most general type with the fields of both, label by label. None if they conflict."""
    fields = dict(first.by_label)
    for field in second.fields:
        other = fields.setdefault(field.label, field)
        content = other.content or field.content
        if isinstance(other.content, Record) and isinstance(field.content, Record):
            content = meet(other.content, field.content)
            if content is None:
                return None
        elif other.content and field.content and other.content != field.content:
            return None
        if other.type != field.type:
            return None
        fields[field.label] = Field(field.label, content, field.type)
    return Record(tuple(fields.values()))


class _Alignment:
    """Pairs the fields of two records so that as many as possible have the same content."""

    def __init__(self, first: Record, second: Record) -> None:
        self.first = fields_by_route(first)
        self.second = fields_by_route(second)
        self.pairing = Pairing({}, {})
        self.agreeing: frozenset[Route] = frozenset()
        self._search()
        for route in self.first:
            extensions = (self._pair(route, other, self.pairing) for other in self.second)
            self.pairing = next(filter(None, extensions), self.pairing)

    def _search(self) -> None:
        start = self.pairing
        candidates = {
            route: [other for other in self.second if self._agree(route, other, start)]
            for route in self.first
        }
        order = sorted(filter(candidates.get, candidates), key=lambda r: len(candidates[r]))
        stack = [(0, start, self.agreeing)]
        for _ in range(_ALIGNMENT_EFFORT):
            if not stack:
                return
            done, pairing, agreeing = stack.pop()
            if len(agreeing) > len(self.agreeing):
                self.pairing, self.agreeing = pairing, agreeing
            if len(agreeing) + len(order) - done > len(self.agreeing):
                route = order[done]
                stack.append((done + 1, pairing, agreeing))
                for other in reversed(candidates[route]):
                    if extended := self._agree(route, other, pairing):
                        stack.append((done + 1, extended, agreeing | {route}))

    def _pair(self, route: Route, other: Route, pairing: Pairing) -> Pairing | None:
        if route in pairing.routes:
            return pairing if pairing.routes[route] == other else None
        mine, theirs = self.first[route], self.second[other]
        if mine.type != theirs.type or len(route) != len(other):
            return None
        outer = self._pair(route[:-1], other[:-1], pairing) if len(route) > 1 else pairing
        return outer and outer.adding(route, other)

    def _agree(self, route: Route, other: Route, pairing: Pairing) -> Pairing | None:
        mine, theirs = self.first[route].content, self.second[other].content
        if mine is None or theirs is None or type(mine) is not type(theirs):
            return None
        paired = self._pair(route, other, pairing)
        if paired is None or isinstance(mine, Record):
            return paired
        return self._agree_terms([mine], [theirs], route, other, paired)

    def _agree_terms(
        self,
        mine: Sequence[Formula],
        theirs: Sequence[Formula],
        route: Route,
        other: Route,
        pairing: Pairing | None,
    ) -> Pairing | None:
        for left, right in zip(mine, theirs, strict=True):
            refers = referent(left, route, self.first), referent(right, other, self.second)
            if pairing and refers[0] and refers[1]:
                pairing = self._pair(refers[0], refers[1], pairing)
            elif pairing and not any(refers) and same_form(left, right):
                pairing = self._agree_terms(left.subterms, right.subterms, route, other, pairing)
            else:
                return None
        return pairing


def common_supertype(first: Record, second: Record) -> Record:
    """The most specific type of which both are subtypes, with the labels of the first."""
    alignment = _Alignment(first, second)
    return _shared(first, (), alignment.pairing.routes, alignment.agreeing)


def _shared(
    record: Record, prefix: Route, paired: Mapping[Route, Route], agreeing: frozenset[Route]
) -> Record:
    fields = []
    for field in record.fields:
        route = (*prefix, field.label)
        content = field.content if route in agreeing else None
        if isinstance(content, Record):
            content = _shared(content, route, paired, agreeing)
        if route in paired:
            fields.append(Field(field.label, content, field.type))
    return Record(tuple(fields))


def single_record(formula: Formula) -> Record:
    """One record type for a meaning. A disjunction gives what its sides have in common."""
    if isinstance(formula, Infix) and formula.operator == "||":
        first, second = formula.operands
        return common_supertype(single_record(first), single_record(second))
    return formula if isinstance(formula, Record) else Record()


def new_fields(before: Record, after: Record) -> frozenset[Route]:
    """The fields of `after` that say something that `before` did not, whatever their labels."""
    alignment = _Alignment(after, before)
    return frozenset(
        route
        for route, field in alignment.first.items()
        if route not in (alignment.agreeing if field.content else alignment.pairing.routes)
    )
