"""Recording a place in a parse so that a later engine, which numbers trees otherwise, finds it."""

from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from typing import Any

from app.stepping.derivation import Derivation
from app.stepping.explorer import Explorer
from engine import State, as_ascii
from engine.errors import NotationError, Place
from engine.formulae.equivalence import are_alike
from engine.formulae.terms import Formula
from engine.notation.source import Line
from engine.notation.suites import read_expected
from engine.parsing.tuples import ParserTuple

Record = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class Found:
    end: ParserTuple
    step: int
    is_exact: bool
    """False if this engine does not take the recorded path, so that the step is only near."""


def _name(made: ParserTuple) -> str:
    return f"{made.action.name} {made.action.word or ''}".strip() if made.action else ""


def _fingerprint(made: ParserTuple) -> str:
    nodes = sorted((at, sorted(map(as_ascii, n.labels))) for at, n in made.tree.nodes.items())
    return sha256(repr((made.tree.pointer, nodes)).encode()).hexdigest()[:16]


def pin(state: State, derivation: Derivation, step: int) -> dict[str, Any]:
    frame, formula = derivation.frames[step], derivation.end.tree.formula
    return {
        "status": state.status,
        "readings": [*map(as_ascii, state.readings)],
        "reading": as_ascii(formula) if formula else None,
        "path": [*map(_name, derivation.path)],
        "tree": _fingerprint(derivation.end),
        "action": derivation.path.index(frame.made),
        "operations_left": derivation.frame_of[frame.made] - step,
        "stage": frame.stage,
    }


def locate(explorer: Explorer, record: Record) -> Found:
    ends = [explorer.tuples[0]]
    for name in record["path"][1:]:
        ends = [child for made in ends for child in explorer.children[made] if _name(child) == name]
    if ends:
        end = next((made for made in ends if _fingerprint(made) == record["tree"]), ends[0])
        derivation = explorer.derivation(end)
        done = derivation.frame_of[derivation.path[record["action"]]]
        return Found(end, max(0, done - record["operations_left"]), is_exact=True)
    state, reading = explorer.state, record["reading"] or ""
    same = [m for m in state.reading_tuples if _is_written(m.tree.formula, reading, state)]
    derivation = explorer.derivation(same[0] if same else explorer.default_end)
    step = derivation.frame_of_stage.get(record["stage"], len(derivation.frames) - 1)
    return Found(derivation.end, step, is_exact=False)


def has_same_result(state: State, record: Record) -> bool:
    recorded = record["readings"]
    return (state.status, len(state.readings)) == (record["status"], len(recorded)) and (
        [*map(as_ascii, state.readings)] == recorded
        or all(any(_is_written(r, text, state) for r in state.readings) for text in recorded)
    )


def _is_written(formula: Formula | None, text: str, state: State) -> bool:
    if formula is None or as_ascii(formula) == text:
        return formula is not None
    try:
        written = read_expected(Line(text, Place("")), records=state.grammar.uses_records)
    except NotationError:
        return False
    return are_alike(formula, written)
