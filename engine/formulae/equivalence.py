"""Telling formulae apart by more than the numbers of their variables."""

from collections.abc import Hashable

from engine.formulae.substitution import FRESH_NAME
from engine.formulae.subtyping import is_subtype
from engine.formulae.terms import HEAD, Field, Formula, Infix, Name, Record


class DistinctFormulae:
    """Collects formulae, passing over those that only rename an earlier one."""

    def __init__(self) -> None:
        self.found: list[Formula] = []
        self._exact: set[Formula] = set()
        self._by_outline: dict[Hashable, list[Formula]] = {}

    def add(self, formula: Formula) -> bool:
        """Whether the formula was new."""
        if formula in self._exact:
            return False
        self._exact.add(formula)
        alike = self._by_outline.setdefault(_outline(formula), [])
        if any(_equivalent(formula, other) for other in alike):
            return False
        alike.append(formula)
        self.found.append(formula)
        return True


def _outline(formula: Formula) -> Hashable:
    """Equal for equivalent formulae, and cheap."""
    if isinstance(formula, Record):
        return len(formula.fields), formula.names
    return frozenset(name for name in formula.names if not FRESH_NAME.fullmatch(name)), formula.size


def _equivalent(first: Formula, second: Formula) -> bool:
    if isinstance(first, Record) and isinstance(second, Record):
        first, second = _with_fixed_head(first), _with_fixed_head(second)
        return first.size == second.size and is_subtype(first, second)
    if isinstance(first, Infix) and isinstance(second, Infix) and first.operator == "||":
        return second.operator == "||" and all(map(_equivalent, first.operands, second.operands))
    return _renumbered(first, {}) == _renumbered(second, {})


def _with_fixed_head(record: Record) -> Record:
    """Subtyping may pair the head with any field. A field that names it prevents that."""
    if HEAD not in record.by_label:
        return record
    return Record((*record.fields, Field("", Infix(HEAD, (Name(HEAD),)))))


def _renumbered(formula: Formula, seen: dict[str, Name]) -> Formula:
    if isinstance(formula, Name) and (fresh := FRESH_NAME.fullmatch(formula.text)):
        return seen.setdefault(formula.text, Name(f"{fresh[1]}{len(seen)}"))
    return formula.mapped(lambda t: _renumbered(t, seen) if isinstance(t, Formula) else t)
