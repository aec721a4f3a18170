"""Judging the items of a suite."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from engine.actions.grammar import Grammar
from engine.budget import Budget, Meter
from engine.errors import InputError, LimitError, NotationError
from engine.formulae.equivalence import are_alike
from engine.formulae.subtyping import is_subtype
from engine.formulae.terms import Formula, Record
from engine.notation.printing import as_ascii
from engine.notation.source import Line
from engine.notation.suites import SUBTYPE_MARK, Item, read_expected
from engine.parsing.state import State
from engine.parsing.tuples import ParserTuple, TreeEdge
from engine.results import ParseResult, parse, reason_for_dialogue

T = TypeVar("T")

_READINGS_NAMED = 3

Definition = tuple[str, str]
"""Its kind, "rule" or "template", and its name."""


@dataclass(frozen=True, kw_only=True)
class Verdict:
    item: Item
    dialogue: bool
    status: str
    readings: tuple[Formula, ...] = ()
    complaint: str = ""
    """Why the item fails. Empty if it passes."""
    used: frozenset[Definition] = frozenset()

    @property
    def passes(self) -> bool:
        return not self.complaint


def judge(grammar: Grammar, item: Item, *, dialogue: bool | None = None) -> Verdict:
    """`dialogue` picks the parser for an item that does not."""
    dialogue = dialogue if item.dialogue is None else item.dialogue
    if dialogue is None:
        dialogue = bool(reason_for_dialogue(grammar, item.utterances))
    try:
        item.require_sound()
        result = parse(grammar, item.utterances, dialogue=dialogue)
    except InputError as error:
        return Verdict(item=item, dialogue=dialogue, status="failed", complaint=str(error))
    if item.starred:
        complaint = _against_rejection(grammar, item, result, dialogue)
    else:
        complaint = result.failure.reason if result.failure else _against_readings(item, result)
    return Verdict(
        item=item,
        dialogue=dialogue,
        status=result.status,
        readings=result.readings,
        complaint=complaint,
        used=_used(result.state),
    )


def _against_rejection(grammar: Grammar, item: Item, result: ParseResult, dialogue: bool) -> str:
    """A starred sentence passes only if the grammar has really judged it."""
    if result.failure is None:
        return f"It should be rejected, but parses as {_listed(result.readings)}."
    if result.status in ("unknown-word", "limit"):
        return f"That is no judgement: {result.failure.reason}"
    for word in (state.word for state in result.state.history if state.word):
        if not grammar.lexicon.entries(word) and grammar.lexicon.fault(word):
            return f"That is no judgement: “{word}” has no usable entry."
    if any(item.context):
        try:
            before = parse(grammar, item.context, dialogue=dialogue)
        except InputError:
            return ""
        # In a dialogue the sentence may go on with a tree that its context has begun.
        if before.failure and not (dialogue and before.status == "partial"):
            return f"Its context does not parse: {before.failure.reason}"
    return ""


def _against_readings(item: Item, result: ParseResult) -> str:
    if not item.expected:
        return ""
    records, meter = result.meanings is not None, Meter(Budget())
    printed = {reading: _squeezed(as_ascii(reading)) for reading in result.readings}
    try:
        met = {line: _meeting(line, printed, records, meter) for line in item.expected}
    except (NotationError, LimitError) as error:
        return f"An expected reading cannot be used: {error}"
    missing = [line.text for line, readings in met.items() if not readings]
    wanted = {reading for readings in met.values() for reading in readings}
    surplus = [reading for reading in result.readings if reading not in wanted]
    if missing:
        return f"Expected {'; '.join(missing)}, but it parses as {_listed(result.readings)}."
    is_whole_list = not any(line.text.startswith(SUBTYPE_MARK) for line in met)
    return f"It also parses as {_listed(surplus)}." if is_whole_list and surplus else ""


def _meeting(
    line: Line, readings: Mapping[Formula, str], records: bool, meter: Meter
) -> list[Formula]:
    meter.spend(len(line.text) + len(readings))
    text = _squeezed(line.text)
    # Early grammars may put any text as a formula, which can be compared only as text.
    if same := [reading for reading, printed in readings.items() if printed == text]:
        return same
    expected = read_expected(line, records=records)
    if line.text.startswith(SUBTYPE_MARK):
        return [r for r in readings if isinstance(r, Record) and is_subtype(r, expected, meter)]
    return [reading for reading in readings if are_alike(reading, expected, meter)]


def _squeezed(text: str) -> str:
    return "".join(text.split())


def abridged(readings: Sequence[T], write: Callable[[T], str]) -> str:
    more = len(readings) - _READINGS_NAMED
    named = "; ".join(map(write, readings[:_READINGS_NAMED]))
    return named + (f"; and {more} more" if more > 0 else "")


def _listed(readings: Sequence[Formula]) -> str:
    return abridged(readings, as_ascii) or "a tree with no formula"


def _used(state: State) -> frozenset[Definition]:
    """The actions on any path to a complete tree."""
    ways_in: dict[ParserTuple, list[TreeEdge]] = {}
    for edge in state.tree_graph().edges:
        ways_in.setdefault(edge.target, []).append(edge)
    used, waiting = set(), list(state.complete)
    while waiting:
        for edge in ways_in.pop(waiting.pop(), ()):
            waiting.append(edge.source)
            if edge.action:
                used.add(("template" if edge.action.word else "rule", edge.action.name))
    return frozenset(used)
