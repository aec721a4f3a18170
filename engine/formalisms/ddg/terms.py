"""Meanings. Arguments are saturated, so a meaning is a first-order term with holes in it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, count
from typing import NamedTuple

from engine.budget import Meter
from engine.errors import LimitError

_DEEPEST = 200


class Term(NamedTuple):
    head: str | int
    """A constant, or the number of a hole."""
    arguments: tuple["Term", ...] = ()
    size: int = 1
    depth: int = 1


def built(head: str | int, arguments: Sequence[Term]) -> Term:
    size = 1 + sum([argument.size for argument in arguments])
    depth = 1 + max([argument.depth for argument in arguments], default=0)
    return Term(head, tuple(arguments), size, depth)


def within_budget(term: Term, meter: Meter) -> Term:
    if term.size > meter.budget.formula_size:
        raise LimitError(f"a formula of more than {meter.budget.formula_size:,} symbols")
    if term.depth > _DEEPEST:
        raise LimitError(f"a formula nested more than {_DEEPEST} deep")
    return term


def filled(term: Term, fill: Callable[[int, tuple[Term, ...]], Term | None], meter: Meter) -> Term:
    """Beta reduction: `fill` is given each hole and its arguments, and may leave it alone."""
    meter.step()
    if isinstance(term.head, int) and (content := fill(term.head, term.arguments)):
        return content
    arguments = [filled(argument, fill, meter) for argument in term.arguments]
    is_same = all(new is old for new, old in zip(arguments, term.arguments, strict=True))
    return term if is_same else built(term.head, arguments)


def abstracted(term: Term, is_entity: Sequence[bool]) -> str:
    """As a lambda term, with a variable for each hole. The highest is expected first."""
    taken = set(_constants(term))
    supplies = {True: _names("yzx", taken), False: _names("PQR", taken)}
    names = [next(supplies[kind]) for kind in reversed(is_entity)]
    return "".join(f"λ{name}." for name in names) + _written(term, names[::-1])


def _names(letters: str, taken: set[str]) -> Iterator[str]:
    numbered = (f"{letters[0]}{number}" for number in count(1))
    return (name for name in chain(letters, numbered) if name not in taken)


def _constants(term: Term) -> Iterator[str]:
    waiting = [term]
    while waiting:
        head, arguments, *_ = waiting.pop()
        waiting += arguments
        if isinstance(head, str):
            yield head


def _written(term: Term, names: Sequence[str]) -> str:
    head = term.head if isinstance(term.head, str) else names[term.head]
    arguments = ",".join([_written(argument, names) for argument in term.arguments])
    return f"{head}({arguments})" if arguments else head
