"""Ruling an action out without running it, from a glance at the pointed node.

Screening may pass an action that then fails, but never stops one that would apply.
"""

from collections.abc import Iterator
from typing import NamedTuple, cast

from engine.actions.blocks import Block, Branch
from engine.actions.relations import COMPUTED
from engine.formulae.terms import FormulaMeta, Name
from engine.formulae.types import TypeMeta
from engine.trees import labels
from engine.trees.addresses import ROOT, UNFIXED
from engine.trees.labels import REQUIRED, Label
from engine.trees.modalities import CONTEXT, DOWN, UP, Modality
from engine.trees.nodes import Marks

_STORED = (
    labels.Ty,
    labels.Fo,
    labels.Feature,
    labels.Bottom,
    labels.Requirement,
    labels.SpeechAct,
)
_MODAL = labels.Modal.__name__
_MARK_OF_EXISTENTIAL: dict[Label, str] = {
    labels.Exists(labels.Requirement(labels.LabelMeta("x"))): REQUIRED,
    labels.Exists(labels.Fo(FormulaMeta("x"))): labels.Fo.__name__,
    labels.Exists(labels.Ty(TypeMeta("x"))): labels.Ty.__name__,
}
_IS_FIXED = labels.Exists(labels.Tn(labels.AddressMeta("x")))
_IS_ROOT = labels.Tn(Name(ROOT))


class Site(NamedTuple):
    """All that screening knows of the pointed node."""

    marks: Marks
    last_step: str
    """The end of its address. Empty at the root."""
    has_argument: bool
    has_functor: bool
    has_unfixed: bool


def is_stored(label: Label) -> bool:
    """Whether the label is true only of a node that holds it."""
    if isinstance(label, labels.Relation):
        return label.name not in COMPUTED
    return isinstance(label, _STORED)


def mark_of(label: Label) -> Label | str:
    """What a node must show if it holds a label that matches this one."""
    if not label.metas:
        return label
    is_any = isinstance(label, labels.Requirement) and isinstance(label.label, labels.LabelMeta)
    return REQUIRED if is_any else label.sort


def marks_needed(label: Label) -> Marks:
    """What a node must show for the label to be true there."""
    if isinstance(label, labels.AllOf):
        return frozenset().union(*map(marks_needed, label.labels))
    if isinstance(label, labels.Exists):
        return marks_needed(label.label)
    return frozenset([mark_of(label)] if is_stored(label) else [])


def marks_consulted(block: Block) -> Iterator[Label | str]:
    """All that `may_apply` can ask about."""
    yield _MODAL
    for condition in block.conditions:
        yield from _consulted(condition.label)
    for branch in (block.then, block.otherwise):
        if branch.blocks and not branch.steps:
            yield from marks_consulted(branch.blocks[0])


def _consulted(label: Label) -> Iterator[Label | str]:
    if is_stored(label):
        yield mark_of(label)
    elif isinstance(label, labels.Not | labels.AllOf | labels.AnyOf | labels.Exists):
        for part in label.children:
            yield from _consulted(cast(Label, part))


def may_apply(block: Block, site: Site) -> bool:
    verdicts = [_verdict(condition.label, site) for condition in block.conditions]
    if False not in verdicts and _may_finish(block.then, site):
        return True
    return not all(verdicts) and _may_finish(block.otherwise, site)


def _may_finish(branch: Branch, site: Site) -> bool:
    if branch.steps or not branch.blocks:
        return not branch.aborts
    return may_apply(branch.blocks[0], site)


def _verdict(label: Label, site: Site) -> bool | None:
    """Whether the label is true however its metavariables are bound. None if that depends."""
    if is_stored(label):
        is_shown = mark_of(label) in site.marks
        return None if is_shown and label.metas else is_shown
    match label:
        case labels.Not(inner):
            verdict = _verdict(inner, site)
            return None if verdict is None else not verdict
        case labels.AllOf(parts) | labels.AnyOf(parts):
            decisive = isinstance(label, labels.AnyOf)
            verdicts = [_verdict(part, site) for part in parts]
            return decisive if decisive in verdicts else None if None in verdicts else not decisive
        case labels.Modal(Modality() as modality) if (
            modality != CONTEXT and _MODAL not in site.marks
        ):
            return False if _leads_nowhere(modality.steps[0], site) else None
        case labels.Exists(inner):
            if label in _MARK_OF_EXISTENTIAL:
                return _MARK_OF_EXISTENTIAL[label] in site.marks
            if label == _IS_FIXED:
                return not site.last_step or site.last_step not in UNFIXED
            return False if _verdict(inner, site) is False else None
    return not site.last_step if label == _IS_ROOT else None


def _leads_nowhere(step: str, site: Site) -> bool:
    if step == UP:
        return not site.last_step
    if step in (UP + "0", UP + "1", UP + "L"):
        return step[1] != site.last_step
    if step == DOWN + "*":
        return not (site.has_argument or site.has_functor or site.has_unfixed)
    return (step == DOWN + "0" and not site.has_argument) or (
        step == DOWN + "1" and not site.has_functor
    )
