"""The faults of a clause that show without resolving it."""

from collections import Counter
from collections.abc import Collection, Iterator

from engine.errors import Diagnostic
from engine.formalisms.ovis.clauses import Clause, Expression
from engine.formalisms.ovis.solving import LIST_FEATURES
from engine.formalisms.ovis.types import Types
from engine.notation.source import suggestion


def faults_of(
    clause: Clause, types: Types, callable_: Collection[tuple[str, int]]
) -> Iterator[Diagnostic]:
    parts = [part for whole in (clause.head, *clause.goals) for part in whole.walk()]
    features = [f for part in parts if part.kind == "path" for f in part.arguments]
    for goal in clause.goals:
        if goal.signature not in callable_:
            yield _uncallable(goal, callable_)
        elif goal.text == "=>":
            yield from _unknown("type", _types_in(goal.arguments[1]), types.named)
        elif goal.text == "unify_except":
            features += goal.arguments[2].parts[:1] or goal.arguments[2:]
        elif goal.text in ("unify_ifdef", "ifdef"):
            feature = goal.arguments[0 if goal.text == "ifdef" else 2]
            features += [feature] if feature.kind == "name" else []
    yield from _unknown("feature", features, [*types.bearers, *LIST_FEATURES])
    variables = [part for part in parts if part.kind == "variable" and part.text[0] != "_"]
    counts = Counter(variable.text for variable in variables)
    for variable in variables:
        if counts[variable.text] == 1:
            hint = suggestion(variable.text, counts.keys() - {variable.text})
            message = f"{variable.text} occurs only once in its clause."
            yield Diagnostic(variable.place, "warning", message, hint or "Write _ if it is meant.")


def _uncallable(goal: Expression, callable_: Collection[tuple[str, int]]) -> Diagnostic:
    if counts := [str(count) for name, count in callable_ if name == goal.text]:
        message = f"{goal.text} takes {' or '.join(counts)} arguments, not {len(goal.arguments)}."
        return Diagnostic(goal.place, "error", message)
    hint = suggestion(goal.text, [name for name, _ in callable_])
    return Diagnostic(goal.place, "error", f"There is no template called {goal.text}.", hint)


def _types_in(written: Expression) -> list[Expression]:
    if written.kind == "term":
        return [name for operand in written.arguments for name in _types_in(operand)]
    return [written] if written.kind == "name" else []


def _unknown(kind: str, names: list[Expression], known: Collection[str]) -> Iterator[Diagnostic]:
    for name in names:
        if name.text not in known:
            message = f"There is no {kind} called {name.text}."
            yield Diagnostic(name.place, "error", message, suggestion(name.text, known))
