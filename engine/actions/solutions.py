"""The solutions of a test: each is one way to bind its metavariables."""

from collections.abc import Iterable, Sequence

from engine.values import Bindings, Value, match

Solutions = Sequence[Bindings]


def matches(pattern: Value, candidates: Iterable[Value], bindings: Bindings) -> list[Bindings]:
    found = []
    for candidate in candidates:
        solution = match(pattern, candidate, bindings)
        if solution is not None:
            found.append(solution)
    return found


def distinct(solutions: list[Bindings]) -> Solutions:
    """Tests that bind nothing hand back the same object; one of each is enough."""
    return solutions if len(solutions) < 2 else list({id(s): s for s in solutions}.values())


def without(bindings: Bindings, keys: frozenset[str]) -> Bindings:
    return {key: bound for key, bound in bindings.items() if key not in keys}
