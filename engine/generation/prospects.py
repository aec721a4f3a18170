"""What a partial tree is bound to say, however its requirements are met.

A goal that is only a formula has no nodes to compare. This finds out that "mary likes" cannot
become `like(john,mary)` before every object has been tried.
"""

from collections.abc import Iterator

from engine.budget import Budget, Meter
from engine.errors import FormulaError
from engine.formulae.records import is_record_valued
from engine.formulae.reduction import apply
from engine.formulae.terms import HEAD, Field, Formula, Lambda, Name, Record
from engine.formulae.types import ENTITY
from engine.generation.content import constants
from engine.generation.revisions import Revisions
from engine.memo import Memo
from engine.trees.addresses import Address
from engine.trees.tree import Tree

_UNKNOWN = Name("U")
_GAP = "the gap"
_UNKNOWN_RECORD = Record((Field(_GAP, None, ENTITY), Field(HEAD, Name(_GAP), ENTITY)))
_OUTLOOKS: Memo[tuple[int, int], tuple[Formula | None, Formula, Formula | None]] = Memo(100_000)
_GAPLESS: Memo[int, tuple[Record, Record]] = Memo(100_000)
"""Both are by the identities of formulae, which weigh as much as their terms."""


def prospects(tree: Tree, revisions: Revisions) -> Iterator[tuple[Address, Formula]]:
    """Each name, and the formula of each mother whose functor is known, with its gaps open."""
    nodes = tree.nodes
    values: dict[Address, Formula] = {}
    for address in sorted(nodes, reverse=True):
        node = nodes[address]
        value = node.formula
        if value is None and (functor := values.get(address + "1")):
            value = _outlook(functor, values.get(address + "0"))
        if value is None or (revisions.rewritten and revisions.may_rewrite(node)):
            continue
        # A clause that has yet to be wrapped in its tense is still a gap to its mother.
        if revisions.before_wrapping.isdisjoint(node.held) or address[-1] == "1":
            values[address] = value
        is_name = type(value) in (Name, Record) and node.type == ENTITY
        if tree.has_daughter(address) or (is_name and constants(value)):
            yield address, _gapless(value) if isinstance(value, Record) else value


def _outlook(functor: Formula, argument: Formula | None) -> Formula | None:
    key = id(functor), id(argument)
    if known := _OUTLOOKS.get(key):
        return known[0]
    result = _applied(functor, argument)
    weight = sum(formula.size for formula in (result, functor, argument) if formula)
    return _OUTLOOKS.keep(key, (result, functor, argument), weight)[0]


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


def _gapless(record: Record) -> Record:
    known = _GAPLESS.get(id(record))
    return (known or _GAPLESS.keep(id(record), (_without_gaps(record), record), record.size))[0]


def _without_gaps(record: Record) -> Record:
    """Leave out what depends on a missing part, which may turn out to be a field already there."""
    fields = record.fields
    lost = {field.label for field in fields if _has_gap(field)}
    while lost:
        fields = tuple(field for field in fields if field.label not in lost)
        lost = {field.label for field in fields if not lost.isdisjoint(field.names)}
    return Record(fields)
