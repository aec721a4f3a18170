"""Finding and replacing the parts of a formula as it is written, with no regard to binding."""

from functools import lru_cache

from engine.formulae.terms import Formula
from engine.values import match


# The trees of a state share most of their terms, so most searches have been made before.
@lru_cache(maxsize=16384)
def matching_parts(pattern: Formula, formula: Formula) -> tuple[Formula, ...]:
    """Each once, from left to right, and a part after its own parts."""
    if formula.size < pattern.size:
        return ()
    found = [part for term in formula.subterms for part in matching_parts(pattern, term)]
    if match(pattern, formula, {}) is not None:
        found.append(formula)
    return tuple(dict.fromkeys(found))


def replaced(formula: Formula, old: Formula, new: Formula) -> Formula:
    """`new` in place of every part that equals `old`."""
    if formula == old:
        return new
    if formula.size <= old.size:
        return formula
    return formula.mapped(lambda t: replaced(t, old, new) if isinstance(t, Formula) else t)
