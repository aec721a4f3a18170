"""Telling formulae apart by more than the numbers of their variables."""

from collections.abc import Hashable, Mapping

from engine.budget import Budget, Meter
from engine.formulae.substitution import FRESH_NAME
from engine.formulae.subtyping import is_subtype
from engine.formulae.terms import HEAD, Field, Formula, Infix, Lambda, Name, Pair, Record


class DistinctFormulae:
    """Collects formulae, passing over those that only rename an earlier one."""

    def __init__(self, meter: Meter | None = None) -> None:
        """Without a meter, each comparison has the default budget to itself."""
        self._meter = meter
        self.found: list[Formula] = []
        self._exact: set[Formula] = set()
        self._by_outline: dict[Hashable, list[Formula]] = {}

    def add(self, formula: Formula) -> bool:
        """Whether the formula was new."""
        if formula in self._exact:
            return False
        self._exact.add(formula)
        if self._meter:
            self._meter.spend(formula.size)
        alike = self._by_outline.setdefault(_outline(formula), [])
        if any(_equivalent(formula, other, self._meter) for other in alike):
            return False
        alike.append(formula)
        self.found.append(formula)
        return True


def are_alike(first: Formula, second: Formula, meter: Meter | None = None) -> bool:
    """Equal but for the names of variables and field labels, however people have chosen them."""
    meter = meter or Meter(Budget())
    meter.step()
    if first.size != second.size:
        return False
    meter.spend(first.size)
    return any(
        _outline(one) == _outline(other) and _equivalent(one, other, meter)
        for one, other in ((first, second), (_by_depth(first, {}), _by_depth(second, {})))
    )


def _by_depth(formula: Formula, bound: Mapping[str, Name], depth: int = 0) -> Formula:
    """Each bound variable is named after the number of binders around it."""
    if isinstance(formula, Name):
        return bound.get(formula.text, formula)
    variable = Name(f"#{depth}")
    if isinstance(formula, Lambda):
        bound = {**bound, formula.variable: variable}
        return Lambda(variable.text, _by_depth(formula.body, bound, depth + 1))
    if isinstance(formula, Pair) and isinstance(formula.variable, Name):
        bound, depth = {**bound, formula.variable.text: variable}, depth + 1
    return formula.mapped(lambda t: _by_depth(t, bound, depth) if isinstance(t, Formula) else t)


def _outline(formula: Formula) -> Hashable:
    """Equal for equivalent formulae, and cheap."""
    if isinstance(formula, Record):
        return len(formula.fields), formula.names
    if isinstance(formula, Infix) and formula.operator == "||":
        return frozenset(n for n in formula.names if not FRESH_NAME.fullmatch(n)), formula.size
    # The readings of one sentence have the same names and size, so those would not part them.
    return _renumbered(formula, {})


def _equivalent(first: Formula, second: Formula, meter: Meter | None) -> bool:
    if meter:
        meter.step()
    if isinstance(first, Record) and isinstance(second, Record):
        first, second = _with_fixed_head(first), _with_fixed_head(second)
        return first.size == second.size and is_subtype(first, second, meter)
    if isinstance(first, Infix) and isinstance(second, Infix) and first.operator == "||":
        return second.operator == "||" and all(
            _equivalent(one, other, meter)
            for one, other in zip(first.operands, second.operands, strict=False)
        )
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
