"""The source of the running action, with what each line has done so far."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine import as_unicode
from engine.actions.action import Action
from engine.actions.blocks import Block, Branch, Condition, MacroCall, Operation
from engine.actions.interpreter import Event, Performed, Tested
from engine.actions.tests import Rerun
from engine.values import Bindings, Value, meta_name

_MARKS = {"held": "✓", "failed": "✗", "done": "·", "current": "▸"}


class SourceLine(NamedTuple):
    keyword: str
    depth: int
    text: str
    outcome: str = ""
    """held, failed, done or current. Empty for a line that has not run."""
    bindings: tuple[tuple[str, str], ...] = ()
    """The metavariables that this line bound."""
    in_macro: int = 0

    @property
    def mark(self) -> str:
        return _MARKS.get(self.outcome, "")

    @property
    def margin(self) -> str:
        return f"{'  ' * self.depth}{self.keyword:5}{'  ' * self.in_macro}"


class _Lister:
    def __init__(self, events: Sequence[Event]) -> None:
        self.tested = {e.condition: e for e in events if isinstance(e, Tested)}
        done = [event.operation for event in events if isinstance(event, Performed)]
        self.outcomes = dict.fromkeys(done, "done") | dict.fromkeys(done[-1:], "current")

    def block(self, block: Block, depth: int, known: frozenset[str]) -> Iterator[SourceLine]:
        for number, condition in enumerate(block.conditions):
            yield self._condition(condition, "" if number else "IF", depth, known)
            if condition in self.tested:
                known |= self.tested[condition].bindings.keys() & condition.label.metas
        yield from self._branch(block.then, "THEN", depth, known)
        yield from self._branch(block.otherwise, "ELSE", depth, known)

    def _condition(
        self, condition: Condition, keyword: str, depth: int, known: frozenset[str]
    ) -> SourceLine:
        event = self.tested.get(condition)
        if event is None:
            return SourceLine(keyword, depth, condition.text)
        bound = _shown(event.bindings, condition.label.metas - known) if event.held else ()
        outcome = "held" if event.held else "failed"
        return SourceLine(keyword, depth, condition.text, outcome, bound)

    def _branch(
        self, branch: Branch, keyword: str, depth: int, known: frozenset[str]
    ) -> Iterator[SourceLine]:
        for step, in_macro in _flattened(branch.steps, 0):
            outcome = self.outcomes.get(step, "") if isinstance(step, Operation) else ""
            yield SourceLine(keyword, depth, step.text, outcome, in_macro=in_macro)
            keyword = ""
        for block in branch.blocks:
            if keyword:
                yield SourceLine(keyword, depth, "")
            yield from self.block(block, depth + 1, known)
            keyword = ""


def _flattened(
    steps: Sequence[Operation | MacroCall], depth: int
) -> Iterator[tuple[Operation | MacroCall, int]]:
    for step in steps:
        yield step, depth
        if isinstance(step, MacroCall):
            yield from _flattened(step.steps, depth + 1)


def _shown(bindings: Bindings, keys: frozenset[str]) -> tuple[tuple[str, str], ...]:
    return tuple((meta_name(key), _text(bound)) for key, bound in bindings.items() if key in keys)


def _text(bound: object) -> str:
    if isinstance(bound, Rerun):
        actions = bound.utterance.actions[bound.first_action :]
        return f"the actions of “{' '.join(action.word for action in actions if action.word)}”"
    return (as_unicode(bound) if isinstance(bound, Value) else "") or "here"


def listing(action: Action, events: Sequence[Event]) -> list[SourceLine]:
    """Parameters are filled in, and each macro call is followed by its steps."""
    lister = _Lister(events)
    return [line for block in action.blocks for line in lister.block(block, 0, frozenset())]
