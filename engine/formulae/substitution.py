"""Substitution that never captures, and the supply of fresh names."""

import re
from collections.abc import Callable, Container, Mapping
from itertools import count

from engine.formulae.terms import Field, Formula, Lambda, Name, Predication, Record

Counters = Mapping[str, int]
"""The last number used with each prefix. Every tree carries its own."""

FRESH_NAME = re.compile(r"(x|e|p|r|pred)\d+")


def fresh_name(prefix: str, counters: Counters, taken: Container[str] = ()) -> tuple[str, Counters]:
    number = counters.get(prefix, 0) + 1
    while f"{prefix}{number}" in taken:
        number += 1
    return f"{prefix}{number}", {**counters, prefix: number}


def numbered(name: str, taken: Container[str]) -> str:
    """The first of `name1`, `name2`, ... that is not taken."""
    stem = name.rstrip("0123456789")
    return next(f"{stem}{n}" for n in count(1) if f"{stem}{n}" not in taken)


def substitute(formula: Formula, replacements: Mapping[str, Formula]) -> Formula:
    """Replace free names, all at once."""
    if formula.names.isdisjoint(replacements):
        return formula
    if isinstance(formula, Name):
        return replacements[formula.text]
    # Most of what is substituted in is a field that holds a predication.
    if type(formula) is Field and formula.content:
        return Field(formula.label, substitute(formula.content, replacements), formula.type)
    if type(formula) is Predication:
        arguments = [substitute(argument, replacements) for argument in formula.arguments]
        return Predication(substitute(formula.functor, replacements), tuple(arguments))
    if isinstance(formula, Lambda | Record):
        replacements = {name: new for name, new in replacements.items() if name in formula.names}
    if isinstance(formula, Lambda):
        incoming = frozenset[str]().union(*[new.names for new in replacements.values()])
        formula = avoiding(formula, incoming)
    return formula.mapped(
        lambda term: substitute(term, replacements) if isinstance(term, Formula) else term
    )


def avoiding(function: Lambda, names: frozenset[str]) -> Lambda:
    """The same function, with a variable that is none of `names`."""
    if function.variable not in names:
        return function
    variable = numbered(function.variable, names | function.body.names)
    return Lambda(variable, substitute(function.body, {function.variable: Name(variable)}))


def combined_in_body(
    first: Formula, second: Formula, combine: Callable[[Formula, Formula], Formula]
) -> Lambda | None:
    """Combine inside whichever is a function, if either is. Two functions share one variable."""
    if isinstance(first, Lambda):
        first = avoiding(first, second.names)
        if isinstance(second, Lambda):
            second = substitute(second.body, {second.variable: Name(first.variable)})
        return Lambda(first.variable, combine(first.body, second))
    if isinstance(second, Lambda):
        second = avoiding(second, first.names)
        return Lambda(second.variable, combine(first, second.body))
    return None
