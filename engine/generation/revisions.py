"""Where tree growth is not monotonic: what a grammar's actions may take back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from engine.actions.action import Action
from engine.actions.blocks import Block, Command, operations
from engine.trees.labels import Fo, Label, LabelMeta, Modal, Requirement, SpeechAct, Ty, asserter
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


def _follows_link(path: Value) -> bool:
    return isinstance(path, Modality) and "L" in "".join(path.steps)


@lru_cache(maxsize=4096)
def _adds_to_formula(action: Action) -> bool:
    """Whether it conjoins anything but a LINKed tree, or merges with a node that has a type."""
    tested = [condition.label for block in action.blocks for condition in block.conditions]
    used = {command.name for command in commands(action.blocks)}
    evaluates_link = any(isinstance(x, Modal) and _follows_link(x.modality) for x in tested)
    fills_gap = any(isinstance(x, Requirement) and isinstance(x.label, Ty) for x in tested)
    conjoins = "conjoin" in used and (bool(action.word) or not evaluates_link)
    return conjoins or ("merge" in used and (bool(action.word) or not fills_gap))


def conditions(blocks: Sequence[Block]) -> Iterator[Label]:
    for block in blocks:
        yield from (condition.label for condition in block.conditions)
        yield from conditions([*block.then.blocks, *block.otherwise.blocks])


@lru_cache(maxsize=4096)
def _wraps_formula(action: Action) -> bool:
    """Whether it may put `question(X)` at a node where it has found `fo(X)`."""
    found = {key for x in conditions(action.blocks) if isinstance(x, Fo) for key in x.metas}
    put = [command.arguments[0] for command in commands(action.blocks) if command.name == "put"]
    return any(isinstance(x, Fo) and x.formula.children and found & x.metas for x in put)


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
    adds_to_formulae: bool = False
    """Whether a formula may grow other than by the evaluation of a link."""
    wraps_formulae: bool = False
    """Whether a node's formula may be replaced by one that has it as a part."""

    @classmethod
    def of(cls, actions: Sequence[Action]) -> "Revisions":
        found = dict.fromkeys(command for action in actions for command in _revising(action))
        deleted = [command.arguments[0] for command in found if command.name == "delete"]
        paths = [command.arguments[0] for command in found if command.name == "merge"]
        return cls(
            tuple(pattern for pattern in deleted if not _is_thinning(pattern)),
            any(map(_follows_link, paths)),
            any(command.name in ("unassert", "infer-sa") for command in found),
            any(map(_adds_to_formula, actions)),
            any(map(_wraps_formula, actions)),
        )

    def may_remove(self, label: Label) -> bool:
        if self.changes_speech_acts and (isinstance(label, SpeechAct) or asserter(label)):
            return True
        return any(match(pattern, label, {}) is not None for pattern in self.deleted)
