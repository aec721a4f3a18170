"""From record types to updates, by the rules of a grammar's domain (DyLan manual, 2.3.1)."""

import re
from collections.abc import Iterator, Sequence

from engine.actions.domain import VALUE, Domain, Pattern
from engine.budget import Budget, Meter
from engine.formulae.subtyping import is_subtype, subtype_bindings
from engine.formulae.terms import Field, Formula, Name, Record
from engine.speech.updates import Update
from engine.values import match

_MARK = Name("(this value)")
_SOUGHT = match(VALUE, _MARK, {}) or {}


def updates_of(meanings: Sequence[Formula], domain: Domain) -> Iterator[Update]:
    """Each constant fills the first slot whose pattern fits it, with the first such function."""
    earlier: list[Record] = []
    for record in meanings:
        if not isinstance(record, Record):
            continue
        for field, value in _constants(record):
            # The mark ties a pattern's U to this field, though another may hold the same value.
            mark = Field(field.label, _MARK, field.type)
            marked = Record(tuple(mark if other is field else other for other in record.fields))
            slot = next((r for r in domain.slots if _fits(r.pattern, marked, earlier)), None)
            if slot:
                fitting = (r for r in domain.functions if _fits(r.pattern, marked, earlier))
                rule = next(fitting, None)
                function = rule.function if rule else "assert"
                yield Update(function, slot.frame, slot.slot, value, slot.concept)
        earlier.append(record)


def _constants(record: Record) -> list[tuple[Field, str]]:
    """In the order of their words, which is that of the numbers in their fresh labels."""
    found = [
        (field, field.content.text)
        for field in record.fields
        if isinstance(field.content, Name) and field.label not in record.aliases
    ]
    return sorted(found, key=lambda pair: int(re.sub(r"\D", "", pair[0].label)[:9] or 0))


def _fits(pattern: Pattern, marked: Record, earlier: Sequence[Record]) -> bool:
    if pattern.first and earlier:
        return False
    if not subtype_bindings(marked, pattern.record, _SOUGHT, Meter(Budget())):
        return False
    return pattern.after is None or any(is_subtype(said, pattern.after) for said in earlier)
