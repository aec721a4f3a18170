"""The forms that a formula can take. Operations on them are in the neighbouring modules."""

import re
from collections.abc import Mapping
from operator import attrgetter
from typing import Any, cast

from engine.formulae.types import Type
from engine.values import Meta, Value, cached, value

HEAD = "head"
BINDERS = ("eps", "tau", "iota")
LABEL_SPELLING = re.compile(r"(?:[a-hj-np-z]|pred)\d*|head|reftime")
"""Names that refer to a field even where no such field is in sight yet."""

_NO_NAMES: frozenset[str] = frozenset()
_NAMES = attrgetter("names")
_IS_SETTLED = attrgetter("is_settled")


class Formula(Value):
    """The content of a `Fo` label."""

    @cached
    def subterms(self) -> tuple["Formula", ...]:
        return cast("tuple[Formula, ...]", self.children)

    @cached
    def form(self) -> "Formula":
        """This term with its parts blanked out, only to be compared with another."""
        return self.mapped(lambda _: None)

    @cached
    def names(self) -> frozenset[str]:
        """The names that occur free."""
        return _NO_NAMES.union(*map(_NAMES, self.subterms))

    @cached
    def field_count(self) -> int:
        return isinstance(self, Field) + sum([term.field_count for term in self.subterms])

    @cached
    def is_settled(self) -> bool:
        """Whether evaluation would certainly leave this formula as it is."""
        return all(map(_IS_SETTLED, self.subterms))


@value
class Name(Formula):
    """A constant, a variable, or a reference to a field."""

    text: str

    @cached
    def names(self) -> frozenset[str]:
        return frozenset([self.text])


class FormulaMeta(Meta, Formula):
    kind = "formula"


class AttributeMeta(Meta, Formula):
    """The `X` of `person(X)`."""

    kind = "attribute"


class FreshMeta(Meta, Formula):
    """`VAR`, `EVENTVAR` or `PROPVAR`: a new variable each time that it is put."""

    kind = "fresh"


@value
class Predication(Formula):
    functor: Formula
    arguments: tuple[Formula, ...]

    @cached
    def is_settled(self) -> bool:
        return not isinstance(self.functor, Lambda) and all(map(_IS_SETTLED, self.children))


@value
class Infix(Formula):
    """`a & b & c`, `x < now`, or the disjunction `A || B` of two record types."""

    operator: str
    operands: tuple[Formula, ...]


@value
class Pair(Formula):
    """A variable with its restrictor, the content of a common noun: `x, man(x)`."""

    variable: Formula
    restrictor: Formula


@value
class EpsilonTerm(Formula):
    """`(eps, x, man(x))`, and likewise with `tau` and `iota`."""

    binder: str
    body: Formula


@value
class Lambda(Formula):
    variable: str
    body: Formula

    @cached
    def names(self) -> frozenset[str]:
        return self.body.names - {self.variable}


@value
class Opaque(Formula):
    """Text with no known structure. Its names can still be substituted for."""

    pieces: tuple[Formula | str, ...]


@value
class Field(Formula):
    """`label==content : type`. A field without content is unmanifest."""

    label: str
    content: Formula | None
    type: Type | None = None

    @cached
    def subterms(self) -> tuple[Formula, ...]:
        return (self.content,) if self.content else ()

    @cached
    def names(self) -> frozenset[str]:
        return self.content.names if self.content else _NO_NAMES

    @cached
    def is_settled(self) -> bool:
        return self.content is None or self.content.is_settled


@value
class Record(Formula):
    """A DS-TTR record type. The order of its fields has no meaning."""

    fields: tuple[Field, ...] = ()

    def _build(self, parts: tuple[Any, ...]) -> None:
        super()._build(parts)
        self.__dict__["_hash"] = hash(frozenset([field._hash for field in self.fields]))

    __hash__ = Value.__hash__

    def __eq__(self, other: object) -> bool:
        return (
            type(other) is Record
            and self._hash == other._hash
            and {*self.fields} == {*other.fields}
        )

    @cached
    def by_label(self) -> Mapping[str, Field]:
        return {field.label: field for field in self.fields}

    @cached
    def names(self) -> frozenset[str]:
        return self.mentioned.difference(self.by_label)

    @cached
    def mentioned(self) -> frozenset[str]:
        """The names that are free in its fields, its own labels among them."""
        return _NO_NAMES.union(*map(_NAMES, self.fields))

    @cached
    def aliases(self) -> Mapping[str, Name]:
        """The fields that only point to another, as `head==x` does."""
        return {
            field.label: field.content
            for field in self.fields
            if isinstance(field.content, Name)
            and (
                field.content.text in self.by_label
                or (field.label == HEAD and LABEL_SPELLING.fullmatch(field.content.text))
            )
        }

    @cached
    def is_settled(self) -> bool:
        return all(map(_IS_SETTLED, self.fields)) and self.mentioned.isdisjoint(self.aliases)


@value
class Path(Formula):
    """`R.head` into an argument, or `r.head` into a field of the same record."""

    root: Formula
    labels: tuple[str, ...]

    @cached
    def is_settled(self) -> bool:
        return isinstance(self.root, Name)


@value
class Merge(Formula):
    """`A ++ B`, waiting for one side to become a record type."""

    left: Formula
    right: Formula

    @cached
    def is_settled(self) -> bool:
        return False


@value
class OldRecord(Formula):
    """A record in the notations of 2009 and 2010: ordered, untyped fields, one of them the head."""

    fields: tuple[Field, ...]
    head: int
