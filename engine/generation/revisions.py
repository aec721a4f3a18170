"""Where tree growth is not monotonic: what a grammar's actions may take back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from engine.actions.action import Action
from engine.actions.blocks import Block, Command, operations
from engine.actions.grammar import Grammar
from engine.generation.selection import STAND_IN, word_index
from engine.notation.printing import as_ascii
from engine.trees.labels import Fo, Label, LabelMeta, Modal, Requirement, SpeechAct, Ty, asserter
from engine.trees.modalities import Modality
from engine.values import Value, match


def commands(blocks: Sequence[Block]) -> Iterator[Command]:
    for block in blocks:
        for branch in (block.then, block.otherwise):
            yield from (operation.command for operation in operations(branch.steps))
            yield from commands(branch.blocks)


def _follows_link(path: Value) -> bool:
    return isinstance(path, Modality) and "L" in "".join(path.steps)


def _adds_to_formula(action: Action, done: Sequence[Command]) -> bool:
    """Whether it conjoins anything but a LINKed tree, or merges with a node that has a type."""
    tested = [condition.label for block in action.blocks for condition in block.conditions]
    used = {command.name for command in done}
    evaluates_link = any(isinstance(x, Modal) and _follows_link(x.modality) for x in tested)
    fills_gap = any(isinstance(x, Requirement) and isinstance(x.label, Ty) for x in tested)
    conjoins = "conjoin" in used and (bool(action.word) or not evaluates_link)
    return conjoins or ("merge" in used and (bool(action.word) or not fills_gap))


def conditions(blocks: Sequence[Block]) -> Iterator[Label]:
    for block in blocks:
        yield from (condition.label for condition in block.conditions)
        yield from conditions([*block.then.blocks, *block.otherwise.blocks])


def _wraps_formula(action: Action, done: Sequence[Command]) -> bool:
    """Whether it may put `question(X)` at a node where it has found `fo(X)`."""
    found = {key for x in conditions(action.blocks) if isinstance(x, Fo) for key in x.metas}
    put = [command.arguments[0] for command in done if command.name == "put"]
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
        each = [_BY_ACTION.get(action) or _of_action(action) for action in actions]
        return cls(
            tuple(dict.fromkeys([pattern for own in each for pattern in own.deleted])),
            any(own.merges_anywhere for own in each),
            any(own.changes_speech_acts for own in each),
            any(own.adds_to_formulae for own in each),
            any(own.wraps_formulae for own in each),
        )

    @classmethod
    def of_words(cls, grammar: Grammar, words: Sequence[str]) -> "Revisions":
        """With the rules. Most words are never tried, so their templates answer for them."""
        index, entries = word_index(grammar), grammar.lexicon.entries
        actions = dict.fromkeys(
            [a for word in words for a in index.sketches(word) or entries(word)]
        )
        found = cls.of([*grammar.rules, *actions])
        if any(STAND_IN in as_ascii(pattern) for pattern in found.deleted):
            return cls.of([*grammar.rules, *[entry for word in words for entry in entries(word)]])
        return found

    def may_remove(self, label: Label) -> bool:
        if self.changes_speech_acts and (isinstance(label, SpeechAct) or asserter(label)):
            return True
        return any(match(pattern, label, {}) is not None for pattern in self.deleted)


_BY_ACTION: WeakKeyDictionary[Action, Revisions] = WeakKeyDictionary()
"""An entry goes when its action does."""


def _of_action(action: Action) -> Revisions:
    done = list(commands(action.blocks))
    deleted = [command.arguments[0] for command in done if command.name == "delete"]
    found = _BY_ACTION[action] = Revisions(
        tuple(pattern for pattern in deleted if not _is_thinning(pattern)),
        any(_follows_link(command.arguments[0]) for command in done if command.name == "merge"),
        any(command.name in ("unassert", "infer-sa") for command in done),
        _adds_to_formula(action, done),
        _wraps_formula(action, done),
    )
    return found
