"""From an outline and its arguments to blocks that can run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple
from typing import Any, NamedTuple, TypeVar

from engine.actions.blocks import Block, Branch, Command, Condition, MacroCall, Operation
from engine.budget import give_way
from engine.errors import Diagnostic, NotationError, Place
from engine.memo import Memo
from engine.notation.limits import LINE_TOO_LONG, MAX_ACTION_LINES, MAX_ACTION_TEXT, MAX_LINE_LENGTH
from engine.notation.macros import Macro, Macros
from engine.notation.outline import BlockOutline, BranchOutline, Definition
from engine.notation.read_effects import read_effect
from engine.notation.read_labels import read_label
from engine.notation.scanner import Dialect, Scanner
from engine.notation.source import Line
from engine.trees.labels import Label

T = TypeVar("T")

_UNREAD = object()
_READ: Memo[tuple[object, ...], Any] = Memo(400_000)
"""Lines by their reader, dialect and text. Each weighs as much as its characters, and a bit."""
_CALLS: Memo[tuple[object, str, Place], "_Call"] = Memo(10_000)
"""Weighed in steps. Most words of a template make the same calls, and share their expansions."""

_MAX_MACRO_NESTING = 30
_LEAST_LINE_COST = 10


class _TooLargeError(NotationError):
    """Unlike other faults, this ends the expansion."""


class _Call(NamedTuple):
    """A sound call of a macro, and what expanding it adds to an expansion."""

    step: MacroCall
    steps: int
    size: int
    macros: frozenset[Macro]
    miscalls: list[Diagnostic]


class LineReader:
    """Reads the labels and effects of one grammar.

    Most lines recur, also from one edit of a grammar to the next, and are read once.
    """

    def __init__(self, dialect: Dialect, macros: Macros) -> None:
        self.dialect = dialect
        self.macros = macros
        self._dialect_key = astuple(dialect)
        self.key = macros.key, self._dialect_key
        """Equal for readers that read every line alike."""

    def label(self, line: Line) -> Label:
        return self._read(line, read_label)

    def command(self, line: Line) -> Command | None:
        """None for a call of a macro."""
        return self._read(line, read_effect)

    def _read(self, line: Line, read: Callable[[Scanner], T]) -> T:
        key = read, self._dialect_key, line.text
        result: T = _READ.get(key, _UNREAD)
        if result is _UNREAD:
            if len(line.text) > MAX_LINE_LENGTH:
                raise NotationError(line.place, LINE_TOO_LONG)
            scanner = Scanner(line, self.dialect)
            result = read(scanner)
            if result:
                scanner.finish()
            _READ.keep(key, result, 20 + len(line.text))
        return result


class Expansion:
    """One definition with its parameters filled in. It has `blocks` only if it has no `faults`."""

    def __init__(
        self, reader: LineReader, definition: Definition, arguments: Mapping[str, str]
    ) -> None:
        give_way()
        self._reader = reader
        self._arguments = arguments
        self._steps = 0
        self.size = len(definition.body)
        """The characters read, for callers that bound the work of many expansions."""
        self.faults: list[NotationError] = []
        self.macros_used: set[Macro] = set()
        self.miscalls: list[Diagnostic] = []
        """Calls of macros with too few or too many arguments, which run all the same."""
        try:
            blocks = tuple(map(self._block, definition.outline))
        except NotationError as fault:
            self.faults.append(fault)
        self.blocks = () if self.faults else blocks

    def _counted(self, written: Line, arguments: Mapping[str, str]) -> Line:
        try:
            line = written.filled(arguments)
        except NotationError:
            self.size += MAX_LINE_LENGTH
            raise _TooLargeError(written.place, LINE_TOO_LONG) from None
        self._count(1, max(len(line.text), len(written.text), _LEAST_LINE_COST), written)
        return line

    def _count(self, steps: int, size: int, written: Line) -> None:
        self._steps += steps
        self.size += size
        if self._steps > MAX_ACTION_LINES:
            raise _TooLargeError(written.place, f"The action has over {MAX_ACTION_LINES:,} steps.")
        if self.size > MAX_ACTION_TEXT:
            message = f"Written out, the action has over {MAX_ACTION_TEXT:,} characters."
            raise _TooLargeError(written.place, message)

    def _block(self, outline: BlockOutline) -> Block:
        conditions = []
        self.size += _LEAST_LINE_COST
        for written in outline.conditions:
            line = self._counted(written, self._arguments)
            try:
                conditions.append(Condition(self._reader.label(line), line.text, line.place))
            except NotationError as fault:
                self.faults.append(fault)
        then = self._branch(outline.then or BranchOutline())
        otherwise = self._branch(outline.otherwise) if outline.otherwise else _abort(outline.place)
        return Block(tuple(conditions), then, otherwise)

    def _branch(self, outline: BranchOutline) -> Branch:
        steps = self._expand(outline.lines, self._arguments, ())
        return Branch(steps, tuple(map(self._block, outline.blocks)))

    def _expand(
        self, lines: Sequence[Line], arguments: Mapping[str, str], callers: tuple[Macro, ...]
    ) -> tuple[Operation | MacroCall, ...]:
        steps: list[Operation | MacroCall] = []
        for written in lines:
            try:
                steps.append(self._step(self._counted(written, arguments), callers))
            except _TooLargeError:
                raise
            except NotationError as fault:
                self.faults.append(fault)
        return tuple(steps)

    def _step(self, line: Line, callers: tuple[Macro, ...]) -> Operation | MacroCall:
        if command := self._reader.command(line):
            return Operation(command, line.text, line.place)
        return self._call(line, callers) if callers else self._shared_call(line)

    def _shared_call(self, line: Line) -> MacroCall:
        key = self._reader.key, line.text, line.place
        if call := _CALLS.get(key):
            self._count(call.steps, call.size, line)
            self.macros_used |= call.macros
            self.miscalls += call.miscalls
            return call.step
        steps, size, faults, miscalls = self._steps, self.size, len(self.faults), len(self.miscalls)
        earlier, self.macros_used = self.macros_used, set()
        try:
            step, macros = self._call(line, ()), frozenset(self.macros_used)
        finally:
            self.macros_used |= earlier
        if len(self.faults) == faults:
            steps = self._steps - steps
            call = _Call(step, steps, self.size - size, macros, self.miscalls[miscalls:])
            _CALLS.keep(key, call, 1 + steps)
        return step

    def _call(self, line: Line, callers: tuple[Macro, ...]) -> MacroCall:
        macro, arguments = self._reader.macros.resolve(line)
        if macro in callers:
            raise NotationError(line.place, f"The macro {macro.name} calls itself.")
        if len(callers) >= _MAX_MACRO_NESTING:
            raise NotationError(
                line.place, f"Macros are nested more than {_MAX_MACRO_NESTING} deep."
            )
        self.macros_used.add(macro)
        self.miscalls += macro.miscalled(line)
        steps = self._expand(macro.body, arguments, (*callers, macro))
        return MacroCall(steps, line.text, line.place)


def _abort(place: Place) -> Branch:
    """What a missing ELSE means."""
    return Branch((Operation(Command("abort"), "abort", place),))
