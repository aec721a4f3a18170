"""What a node of each type contributes to the meaning while it still has no formula."""

from engine.formulae.terms import (
    HEAD,
    Field,
    Formula,
    Lambda,
    Merge,
    Name,
    Path,
    Predication,
    Record,
)
from engine.formulae.types import (
    ENTITY,
    EVENT,
    EVENT_NOUN,
    NOUN,
    PROPOSITION,
    FunctionType,
    Type,
)


def _thing(label: str, kind: Type, *more: Field) -> Record:
    return Record((*more, Field(label, None, kind), Field(HEAD, Name(label), kind)))


def _function(arity: int, *fields: Field) -> Formula:
    """`R2^R1^(R1 ++ (R2 ++ [fields]))`, for any number of arguments."""
    formula: Formula = Record(fields)
    for number in range(arity, 0, -1):
        formula = Merge(Name(f"R{number}"), formula)
    for number in range(1, arity + 1):
        formula = Lambda(f"R{number}", formula)
    return formula


def _type(*parts: Type) -> Type:
    return parts[0] if len(parts) == 1 else FunctionType(parts[0], _type(*parts[1:]))


SOME_ENTITY = _thing("x", ENTITY)
_SOME_EVENT = _thing("e1", EVENT)
_LAST_HEAD = Path(Name("R1"), (HEAD,))
_SUBJECT = Field("p", Predication(Name("subj"), (Name("e1"), _LAST_HEAD)), PROPOSITION)
_EVENT_HEAD = Field(HEAD, None, EVENT)
_RESTRICTOR = Field("r", Name("R1"))

_PLACEHOLDERS: dict[Type, Formula] = {
    ENTITY: SOME_ENTITY,
    NOUN: SOME_ENTITY,
    PROPOSITION: _SOME_EVENT,
    EVENT: _SOME_EVENT,
    EVENT_NOUN: _SOME_EVENT,
    _type(ENTITY, PROPOSITION): _function(1, *_SOME_EVENT.fields, _SUBJECT),
    _type(ENTITY, ENTITY, PROPOSITION): _function(2, _EVENT_HEAD),
    _type(ENTITY, ENTITY, ENTITY, PROPOSITION): _function(3, _EVENT_HEAD),
    _type(EVENT, ENTITY, ENTITY, PROPOSITION): _function(3, _EVENT_HEAD),
    _type(ENTITY, NOUN): _function(1, Field(HEAD, _LAST_HEAD, ENTITY)),
    _type(EVENT, EVENT_NOUN): _function(1, Field(HEAD, _LAST_HEAD, EVENT)),
    _type(ENTITY, EVENT, NOUN): _function(2, Field(HEAD, _LAST_HEAD, EVENT)),
    _type(NOUN, ENTITY): Lambda("R1", _thing("x", ENTITY, _RESTRICTOR)),
    _type(NOUN, EVENT): Lambda("R1", _thing("e1", EVENT, _RESTRICTOR)),
}


def placeholder(kind: Type | None) -> Formula:
    """DyLan's placeholder. Where it has none, a function that keeps what its arguments say."""
    if kind in _PLACEHOLDERS:
        return _PLACEHOLDERS[kind]
    arity = 0
    while isinstance(kind, FunctionType):
        arity, kind = arity + 1, kind.result
    return _function(arity)
