"""IF/THEN/ELSE as written, with the place of every line."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from engine.errors import Place
from engine.trees.labels import Label
from engine.values import Value, cached, value


@value
class Command(Value):
    """An effect by name, with its arguments: `put(ty(e))`, `beta-reduce`."""

    name: str
    arguments: tuple[Value, ...] = ()


@dataclass(frozen=True, eq=False, slots=True)
class Condition:
    """One line of an IF. Its text has the template's parameters filled in."""

    label: Label
    text: str
    place: Place


@dataclass(frozen=True, eq=False, slots=True)
class Operation:
    """One effect of a THEN or an ELSE."""

    command: Command
    text: str
    place: Place


@dataclass(frozen=True, eq=False, slots=True)
class MacroCall:
    steps: tuple["Operation | MacroCall", ...]
    text: str
    place: Place


def operations(steps: tuple[Operation | MacroCall, ...]) -> Iterator[Operation]:
    for step in steps:
        if isinstance(step, MacroCall):
            yield from operations(step.steps)
        else:
            yield step


@dataclass(frozen=True, eq=False)
class Branch:
    """Effects, then nested blocks. Whatever follows a nested block belongs to that block."""

    steps: tuple[Operation | MacroCall, ...]
    blocks: tuple["Block", ...] = ()

    @cached
    def aborts(self) -> bool:
        return "abort" in [op.command.name for op in operations(self.steps)]

    def content(self) -> Hashable:
        commands = tuple(op.command for op in operations(self.steps))
        return commands, tuple(block.content() for block in self.blocks)


@dataclass(frozen=True, eq=False, slots=True)
class Block:
    conditions: tuple[Condition, ...]
    then: Branch
    otherwise: Branch

    def content(self) -> Hashable:
        """Equal for blocks that do the same, wherever they are written."""
        labels = tuple(condition.label for condition in self.conditions)
        return labels, self.then.content(), self.otherwise.content()

    @property
    def length(self) -> int:
        """In lines, with the macros written out."""
        return len(self.conditions) + sum(
            len([*operations(branch.steps)]) + sum(block.length for block in branch.blocks)
            for branch in (self.then, self.otherwise)
        )

    def uses(self, effect: str) -> bool:
        return any(
            any(op.command.name == effect for op in operations(branch.steps))
            or any(block.uses(effect) for block in branch.blocks)
            for branch in (self.then, self.otherwise)
        )
