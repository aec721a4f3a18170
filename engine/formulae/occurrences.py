"""Finding and replacing the parts of a formula as it is written, with no regard to binding."""

from engine.formulae.terms import Formula
from engine.memo import Memo
from engine.values import match

_FOUND: Memo[tuple[int, int], tuple[tuple[Formula, ...], Formula, Formula]] = Memo(200_000)
"""The trees of a state share most of their terms, so most searches have been made before."""


def matching_parts(pattern: Formula, formula: Formula) -> tuple[Formula, ...]:
    """Each once, from left to right, and a part after its own parts."""
    if formula.size < pattern.size:
        return ()
    key = id(pattern), id(formula)
    if known := _FOUND.get(key):
        return known[0]
    found = [part for term in formula.subterms for part in matching_parts(pattern, term)]
    if match(pattern, formula, {}) is not None:
        found.append(formula)
    return _FOUND.keep(key, (tuple(dict.fromkeys(found)), pattern, formula), 10 + formula.size)[0]


def replaced(formula: Formula, old: Formula, new: Formula) -> Formula:
    """`new` in place of every part that equals `old`."""
    if formula == old:
        return new
    if formula.size <= old.size:
        return formula
    return formula.mapped(lambda t: replaced(t, old, new) if isinstance(t, Formula) else t)
