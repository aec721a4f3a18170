"""Semantic types: `e`, `t`, `e>t`."""

from engine.values import Meta, Value, value


class Type(Value):
    """A semantic type."""


@value
class BasicType(Type):
    name: str


@value
class FunctionType(Type):
    argument: Type
    result: Type


class TypeMeta(Meta, Type):
    kind = "type"


ENTITY = BasicType("e")
PROPOSITION = BasicType("t")
EVENT = BasicType("es")
NOUN = BasicType("cn")
EVENT_NOUN = BasicType("cnev")

FIELD_TYPES = (ENTITY, PROPOSITION, EVENT, NOUN, EVENT_NOUN)
"""The basic types that a record field may have. Elsewhere any name is a type."""
