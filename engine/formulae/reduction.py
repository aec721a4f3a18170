"""Evaluation, beta reduction and conjunction, for every kind of formula."""

from typing import cast

from engine.budget import Meter
from engine.errors import FormulaError, LimitError
from engine.formulae.old_records import apply_to_old_record, conjoin_old_records
from engine.formulae.records import follow, is_record_valued, merge, without_aliases
from engine.formulae.substitution import combined_in_body, substitute
from engine.formulae.terms import (
    EpsilonTerm,
    Field,
    Formula,
    Infix,
    Lambda,
    Merge,
    Name,
    OldRecord,
    Pair,
    Path,
    Predication,
    Record,
)
from engine.memo import Memo
from engine.values import V

MAX_DEPTH = 80
"""Formulae are walked recursively; this keeps every walk well inside Python's stack."""
MAX_FIELDS = 1_000
"""Ordering and aligning the fields of a record takes quadratic time."""
_STEPS_FOR_A_LARGE_TERM = 64

_APPLIED: Memo[tuple[int, int, int], tuple[Formula, int, Formula, Formula]] = Memo(200_000)
"""The trees of a state differ in few nodes, so most reductions have been made before."""


def within_limits(term: V, meter: Meter) -> V:
    if term.size > meter.budget.formula_size:
        raise LimitError(f"a formula of more than {meter.budget.formula_size:,} terms")
    if term.depth > MAX_DEPTH:
        raise LimitError(f"a formula nested more than {MAX_DEPTH} deep")
    if term.size > MAX_FIELDS:
        # Enough to have the clock read, which one action on large terms would otherwise outrun.
        meter.spend(_STEPS_FOR_A_LARGE_TERM)
        if isinstance(term, Formula) and term.field_count > MAX_FIELDS:
            raise LimitError(f"a formula of more than {MAX_FIELDS:,} fields")
    return term


def evaluate(formula: Formula, meter: Meter, depth: int = 0) -> Formula:
    """Carry out the applications and merges that can be done, and make references direct."""
    if formula.is_settled:
        return formula
    meter.step()
    if depth > 2 * MAX_DEPTH:
        raise LimitError("a formula whose evaluation does not end")
    if isinstance(formula, Record):
        fields = [f if f.is_settled else evaluate(f, meter, depth + 1) for f in formula.fields]
        return without_aliases(Record(cast("tuple[Field, ...]", tuple(fields))))
    formula = formula.mapped(
        lambda term: evaluate(term, meter, depth + 1) if isinstance(term, Formula) else term
    )
    if isinstance(formula, Merge):
        within_limits(formula, meter)
        return merge(formula.left, formula.right)
    if isinstance(formula, Path):
        return follow(formula)
    if isinstance(formula, Predication) and isinstance(formula.functor, Lambda):
        return evaluate(within_limits(_called(formula), meter), meter, depth + 1)
    return formula


def _called(call: Predication) -> Formula:
    """`P(a, b)` with a function for P, which takes its arguments from the left."""
    result, arguments = call.functor, list(call.arguments)
    while arguments and isinstance(result, Lambda):
        result = substitute(result.body, {result.variable: arguments.pop(0)})
    return Predication(result, tuple(arguments)) if arguments else result


def apply(function: Formula, argument: Formula, meter: Meter) -> Formula:
    """Beta reduction: substitute the argument for the outermost variable, and evaluate."""
    if not isinstance(function, Lambda):
        raise FormulaError("The functor's formula is not a function.")
    if isinstance(argument, OldRecord):
        return apply_to_old_record(function, argument)
    key = id(function), id(argument), meter.budget.formula_size
    if known := _APPLIED.get(key):
        meter.spend(known[1])
        return known[0]
    before = meter.steps
    result = evaluate(substitute(function.body, {function.variable: argument}), meter)
    weight = function.size + argument.size + result.size
    return _APPLIED.keep(key, (result, meter.steps - before, function, argument), weight)[0]


def conjoin(own: Formula, other: Formula) -> Formula:
    """Add `other` to a node's formula, as LINK evaluation does."""
    if is_record_valued(own) and is_record_valued(other):
        return merge(other, own)
    if isinstance(own, Lambda) and isinstance(other, Lambda) and _arity(own) != _arity(other):
        raise FormulaError("The two functions take different numbers of arguments.")
    return combined_in_body(own, other, conjoin) or _conjoin_saturated(own, other)


def _conjoin_saturated(own: Formula, other: Formula) -> Formula:
    if isinstance(own, OldRecord) and isinstance(other, OldRecord):
        return conjoin_old_records(own, other)
    if isinstance(own, EpsilonTerm) and isinstance(other, EpsilonTerm):
        if own.binder != other.binder:
            raise FormulaError("The two terms have different binders.")
        return EpsilonTerm(own.binder, conjoin(own.body, other.body))
    if isinstance(own, Pair):
        if isinstance(other, Pair) and isinstance(other.variable, Name):
            other = substitute(other.restrictor, {other.variable.text: own.variable})
        return Pair(own.variable, conjoin(own.restrictor, other))
    return Infix("&", (*_conjuncts(own), *_conjuncts(other)))


def _conjuncts(formula: Formula) -> tuple[Formula, ...]:
    is_conjunction = isinstance(formula, Infix) and formula.operator == "&"
    return formula.subterms if is_conjunction else (formula,)


def _arity(formula: Formula) -> int:
    return 1 + _arity(formula.body) if isinstance(formula, Lambda) else 0
