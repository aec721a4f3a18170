"""What a partial tree is bound to say, however its requirements are met.

A goal that is only a formula has no nodes to compare. This finds out that "mary likes" cannot
become `like(john,mary)` before every object has been tried.
"""

from collections.abc import Iterator
from functools import lru_cache

from engine.budget import Budget, Meter
from engine.errors import FormulaError
from engine.formulae.records import is_record_valued
from engine.formulae.reduction import apply
from engine.formulae.terms import HEAD, Field, Formula, Lambda, Name, Record
from engine.formulae.types import ENTITY
from engine.generation.content import constants
from engine.trees.addresses import Address
from engine.trees.tree import Tree

_UNKNOWN = Name("U")
_GAP = "the gap"
_UNKNOWN_RECORD = Record((Field(_GAP, None, ENTITY), Field(HEAD, Name(_GAP), ENTITY)))


def prospects(tree: Tree) -> Iterator[tuple[Address, Formula]]:
    """Each name, and the formula of each mother whose functor is known, with its gaps open."""
    values: dict[Address, Formula | None] = {}
    for address in sorted(tree.nodes, reverse=True):
        value = tree.nodes[address].formula
        if value is None and (functor := values.get(address + "1")):
            value = _applied(functor, values.get(address + "0"))
        values[address] = value
        is_name = isinstance(value, Name | Record) and tree.nodes[address].type == ENTITY
        if value and (tree.has_daughter(address) or (is_name and constants(value))):
            yield address, _without_gaps(value) if isinstance(value, Record) else value


@lru_cache(maxsize=4096)
def _applied(functor: Formula, argument: Formula | None) -> Formula | None:
    if not isinstance(functor, Lambda):
        return None
    unknown = _UNKNOWN_RECORD if is_record_valued(functor) else _UNKNOWN
    try:
        return apply(functor, argument or unknown, Meter(Budget()))
    except FormulaError:
        return None


def _has_gap(field: Field) -> bool:
    inner = field.content.fields if isinstance(field.content, Record) else ()
    return field.label == _GAP or any(map(_has_gap, inner))


@lru_cache(maxsize=4096)
def _without_gaps(record: Record) -> Record:
    """Leave out what depends on a missing part, which may turn out to be a field already there."""
    fields = record.fields
    lost = {field.label for field in fields if _has_gap(field)}
    while lost:
        fields = tuple(field for field in fields if field.label not in lost)
        lost = {field.label for field in fields if not lost.isdisjoint(field.names)}
    return Record(fields)
