"""Where tree growth is not monotonic: what a grammar's actions may take back."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from engine.actions.action import Action
from engine.actions.blocks import Block, Command, operations
from engine.actions.grammar import Grammar
from engine.formulae.terms import Formula, Predication
from engine.generation.content import constants
from engine.generation.selection import STAND_IN, word_index
from engine.notation.printing import as_ascii
from engine.trees.labels import (
    AllOf,
    AnyOf,
    ContextTree,
    Equal,
    Fo,
    Label,
    LabelMeta,
    Modal,
    Requirement,
    SpeechAct,
    Ty,
    asserter,
)
from engine.trees.modalities import Modality
from engine.trees.nodes import Marks, Node
from engine.values import Meta, Value, match

Operator = tuple[frozenset[Label], str]
"""Some labels, and a constant that a `*` rule will put around the formula of a node with them."""


def commands(blocks: Sequence[Block]) -> Iterator[Command]:
    for block in blocks:
        for branch in (block.then, block.otherwise):
            yield from (operation.command for operation in operations(branch.steps))
            yield from commands(branch.blocks)


def _follows_link(path: Value) -> bool:
    return isinstance(path, Modality) and "L" in "".join(path.steps)


def _merges_anywhere(command: Command) -> bool:
    is_across = command.name == "merge" and _follows_link(command.arguments[0])
    return is_across or command.name == "merge_across"


def _needs_context(action: Action) -> bool:
    first = action.blocks[0]
    return first.otherwise.aborts and any(type(c.label) is ContextTree for c in first.conditions)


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
    built = {key for x in conditions(action.blocks) for key in _built_by_equations(x)}
    return any(
        isinstance(x, Fo)
        and ((x.formula.children and found & x.metas) or (found and built & x.metas))
        for x in put
    )


def _built_by_equations(label: Value) -> Iterator[str]:
    """The `W1` of `W1=past(W)`."""
    match label:
        case Equal(Meta() as left, Predication() as right) if right.metas:
            yield left.key
        case AllOf(parts) | AnyOf(parts):
            for part in parts:
                yield from _built_by_equations(part)


def _operators(action: Action, awaited: frozenset[Label]) -> Iterator[Operator]:
    """From the choices of a rule that are written like `(tense(past) & W1=past(W)) || ...`."""
    for condition in action.blocks[0].conditions if not action.word else ():
        for choice in condition.label.labels if isinstance(condition.label, AnyOf) else ():
            match choice:
                case AllOf((label, Equal(Meta(), Formula() as made))) if not label.metas:
                    yield from ((awaited | {label}, name) for name in constants(made))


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
    before_wrapping: frozenset[Label] = frozenset()
    """The requirements that call for that."""
    operators: tuple[Operator, ...] = ()
    rewritten: tuple[Marks, ...] = ()
    """What a node shows while a term of its formula may yet be exchanged for another."""

    @classmethod
    def of(cls, actions: Sequence[Action]) -> "Revisions":
        each = [_BY_ACTION.get(action) or _of_action(action) for action in actions]
        return cls(
            tuple(dict.fromkeys([pattern for own in each for pattern in own.deleted])),
            any(own.merges_anywhere for own in each),
            any(own.changes_speech_acts for own in each),
            any(own.adds_to_formulae for own in each),
            any(own.wraps_formulae for own in each),
            frozenset[Label]().union(*[own.before_wrapping for own in each]),
            tuple([operator for own in each for operator in own.operators]),
            tuple(dict.fromkeys([marks for own in each for marks in own.rewritten])),
        )

    @classmethod
    def of_words(cls, grammar: Grammar, words: Sequence[str], *, in_context: bool) -> "Revisions":
        """With the rules. Most words are never tried, so their templates answer for them."""

        keeps_all = in_context or not grammar.uses_context

        def of_usable(entries: Iterable[Action]) -> Revisions:
            actions = dict.fromkeys([*grammar.rules, *entries])
            return cls.of([a for a in actions if keeps_all or not _needs_context(a)])

        index, entries = word_index(grammar), grammar.lexicon.entries
        found = of_usable(a for word in words for a in index.sketches(word) or entries(word))
        if any(STAND_IN in as_ascii(pattern) for pattern in found.deleted):
            return of_usable(entry for word in words for entry in entries(word))
        return found

    def may_rewrite(self, node: Node) -> bool:
        return any(marks <= node.marks for marks in self.rewritten)

    def may_remove(self, label: Label) -> bool:
        if self.changes_speech_acts and (isinstance(label, SpeechAct) or asserter(label)):
            return True
        return any(match(pattern, label, {}) is not None for pattern in self.deleted)


_BY_ACTION: WeakKeyDictionary[Action, Revisions] = WeakKeyDictionary()
"""An entry goes when its action does."""


def _of_action(action: Action) -> Revisions:
    done = list(commands(action.blocks))
    deleted = [command.arguments[0] for command in done if command.name == "delete"]
    wraps = _wraps_formula(action, done)
    awaited: frozenset[Label] = frozenset(
        x for x in action.triggers if wraps and isinstance(x, Requirement)
    )
    found = _BY_ACTION[action] = Revisions(
        tuple(pattern for pattern in deleted if not _is_thinning(pattern)),
        any(map(_merges_anywhere, done)),
        any(command.name in ("unassert", "infer-sa") for command in done),
        _adds_to_formula(action, done),
        wraps,
        awaited,
        tuple(_operators(action, awaited) if wraps and action.starred else ()),
        (action.needs,) if any(command.name == "replace_term" for command in done) else (),
    )
    return found
