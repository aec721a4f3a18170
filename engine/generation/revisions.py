"""Where tree growth is not monotonic: what a grammar's actions may take back."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from engine.actions.action import Action
from engine.actions.blocks import Block, Command, operations
from engine.trees.labels import Label, LabelMeta, Modal, Requirement, SpeechAct, asserter
from engine.trees.modalities import Modality
from engine.values import Value, match

_REVISING = ("delete", "merge", "unassert", "infer-sa")


def commands(blocks: Sequence[Block]) -> Iterator[Command]:
    for block in blocks:
        for branch in (block.then, block.otherwise):
            yield from (operation.command for operation in operations(branch.steps))
            yield from commands(branch.blocks)


@lru_cache(maxsize=4096)
def _revising(action: Action) -> tuple[Command, ...]:
    return tuple(command for command in commands(action.blocks) if command.name in _REVISING)


def _is_thinning(pattern: Value) -> bool:
    """`?X` and `?<Y>X` stand for any requirement, and are deleted only once they are met."""
    if not isinstance(pattern, Requirement):
        return False
    inner = pattern.label
    return isinstance(inner.label if isinstance(inner, Modal) else inner, LabelMeta)


@dataclass(frozen=True, slots=True)
class Revisions:
    """The default is a grammar that takes nothing back."""

    deleted: tuple[Value, ...] = ()
    merges_anywhere: bool = False
    """Whether an unfixed node may be taken across a link."""
    changes_speech_acts: bool = False

    @classmethod
    def of(cls, actions: Iterable[Action]) -> "Revisions":
        found = dict.fromkeys(command for action in actions for command in _revising(action))
        deleted = [command.arguments[0] for command in found if command.name == "delete"]
        paths = [command.arguments[0] for command in found if command.name == "merge"]
        return cls(
            tuple(pattern for pattern in deleted if not _is_thinning(pattern)),
            any(isinstance(p, Modality) and "L" in "".join(p.steps) for p in paths),
            any(command.name in ("unassert", "infer-sa") for command in found),
        )

    def may_remove(self, label: Label) -> bool:
        if self.changes_speech_acts and (isinstance(label, SpeechAct) or asserter(label)):
            return True
        return any(match(pattern, label, {}) is not None for pattern in self.deleted)
