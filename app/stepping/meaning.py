"""The meaning so far at a step, and which of its fields the present word has brought."""

from dataclasses import dataclass

from app.stepping.derivation import Derivation
from engine import Budget
from engine.budget import Meter
from engine.errors import LimitError
from engine.formulae.lattice import new_fields
from engine.formulae.subtyping import Route
from engine.formulae.terms import Formula, Infix, Record
from engine.trees.semantics import maximal_semantics


@dataclass(frozen=True, slots=True)
class Alternative:
    formula: Formula
    new: frozenset[Route]


def meaning_so_far(derivation: Derivation, number: int) -> list[Alternative]:
    """Two alternatives while an unfixed node may still merge. Empty if the budget runs out."""
    meter = Meter(Budget())
    try:
        now = _sides(maximal_semantics(derivation.frames[number].tree, meter))
        before = _sides(maximal_semantics(derivation.tree_before(number, "word"), meter))
    except LimitError:
        return []
    return [Alternative(side, _new(side, before)) for side in now]


def _sides(meaning: Formula) -> tuple[Formula, ...]:
    return meaning.operands if isinstance(meaning, Infix) else (meaning,)


def _new(side: Formula, earlier: tuple[Formula, ...]) -> frozenset[Route]:
    if not isinstance(side, Record):
        return frozenset()
    records = [record for record in earlier if isinstance(record, Record)] or [Record()]
    return min((new_fields(record, side) for record in records), key=len)
