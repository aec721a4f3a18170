"""From quasi-logical forms to updates, by rules that may look at the context (section 2.6)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast, get_args

from engine.actions.domain import Function
from engine.budget import Meter
from engine.errors import InputError, NotationError
from engine.formalisms.ovis.clauses import Clause
from engine.formalisms.ovis.printing import Printer
from engine.formalisms.ovis.solving import Solver, Templates
from engine.formalisms.ovis.structures import ANY, Node, listed, parts_of
from engine.formalisms.ovis.types import Types
from engine.speech.updates import Update

SLOT, FUNCTION = ("slot", 4), ("function", 2)
CONDITIONS = (("within", 1), ("after", 1), ("before", 1), ("anywhere", 1), ("utterance", 1))


def check_translation_rule(clause: Clause) -> None:
    _, *rest = clause.head.arguments
    if clause.head.signature == FUNCTION:
        if rest[0].kind != "name" or rest[0].text not in get_args(Function):
            message = f"The function is one of {', '.join(get_args(Function))}."
            raise NotationError(rest[0].place, message)
    elif name := next((part for part in rest[:2] if part.kind != "name"), None):
        raise NotationError(name.place, "A frame and a slot are names in lower case.")


class _Part(NamedTuple):
    node: Node
    end: int
    """Where its own parts end, in a list of all parts in which each comes before its own."""


class Translation:
    def __init__(self, rules: Sequence[Clause], types: Types, templates: Templates) -> None:
        self._slots = [rule for rule in rules if rule.head.signature == SLOT]
        self._functions = [rule for rule in rules if rule.head.signature == FUNCTION]
        self._types, self._templates = types, templates
        names = (rule.head.arguments[1:3] for rule in self._slots)
        self.slots = [*dict.fromkeys((frame.text, slot.text) for frame, slot in names)]

    def updates(self, forms: Sequence[Node], meter: Meter) -> list[Update]:
        """The forms are those of one utterance. A part that fills a slot is not looked into."""
        try:
            return list(self._updates(forms, meter))
        except NotationError as fault:
            raise InputError(f"A translation rule cannot be used: {fault}") from None

    def _updates(self, forms: Sequence[Node], meter: Meter) -> Iterator[Update]:
        printer, parts = Printer(self._types), list[_Part]()
        forms = [_ground(form, printer) for form in forms]
        for form in forms:
            _collect(form, parts)
        nodes, at = [part.node for part in parts], 0
        while at < len(parts):
            node, end = parts[at]
            facts = {
                "within": [part.node for part in parts[:at] if part.end > at],
                "after": [part.node for part in parts[:at] if part.end <= at],
                "before": nodes[end:],
                "anywhere": nodes,
                "utterance": [listed(forms)],
            }
            solver = Solver(self._types, self._templates, meter, facts)
            if filled := _first(self._slots, node, solver):
                _, frame, slot, value = map(printer.written, filled)
                chosen = _first(self._functions, node, solver)
                function = cast(Function, chosen[1].label if chosen else "assert")
                yield Update(function, frame, slot, value)
            at = end if filled else at + 1


def _first(rules: Sequence[Clause], part: Node, solver: Solver) -> list[Node] | None:
    return next((found.arguments for rule in rules for found in solver.solutions(rule, part)), None)


def _ground(node: Node, printer: Printer) -> Node:
    """With names for its variables, so that a pattern can only match it, and never add to it."""
    if node.label == ANY:
        return Node(printer.written(node))
    return Node(node.label, {name: _ground(value, printer) for name, value in node.arcs.items()})


def _collect(node: Node, parts: list[_Part]) -> None:
    at = len(parts)
    parts.append(_Part(node, at))
    for inner in parts_of(node)[1:] or node.arcs.values():
        _collect(inner, parts)
    parts[at] = _Part(node, len(parts))
