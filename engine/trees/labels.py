"""Labels: what decorates a node, and what an IF tests. Their truth is in `actions.tests`."""

from typing import Any

from engine.formulae.terms import Formula, Name
from engine.formulae.types import Type
from engine.trees.modalities import AnyModality
from engine.values import Meta, Value, cached, meta_name, value

EXISTENTIAL_VARIABLES = ("x", "y", "z")
REQUIRED = "?"
"""The sort that all requirements have, besides their own."""


class Label(Value):
    """Something that is true or false at a node."""

    @cached
    def sort(self) -> str:
        """The same for a pattern and the labels that it matches, unless it is `X` or `?X`."""
        name = self.name if isinstance(self, Relation) else ""
        if isinstance(self, Requirement):
            return REQUIRED + ("" if isinstance(self.label, Requirement) else self.label.sort)
        return f"{type(self).__name__} {name}".rstrip()


class LabelMeta(Meta, Label):
    kind = "label"


class AddressMeta(Meta, Formula):
    kind = "address"


class ActionsMeta(Meta):
    kind = "actions"


@value
class Ty(Label):
    type: Type


@value
class Fo(Label):
    formula: Formula


@value
class Tn(Label):
    address: Name | AddressMeta


@value
class Feature(Label):
    name: str


@value
class Bottom(Label):
    """The bottom restriction: this node is a leaf."""


@value
class Relation(Label):
    """A name with arguments: `person(s3)`, `Scope(x1<x2)`, `Speaker(X)`, `complete`."""

    name: str
    arguments: tuple[Formula, ...] = ()


@value
class SpeechAct(Label):
    """`sa:info(usr, colour : red)`."""

    name: str
    actor: Formula
    keys: tuple[str, ...]
    arguments: tuple[Formula, ...]


@value
class Requirement(Label):
    label: Label


@value
class Modal(Label):
    """`<M>L`. The box `[M]L` is tested in the same way, but is a different label."""

    modality: AnyModality
    label: Label
    box: bool = False


@value
class Not(Label):
    label: Label


@value
class AllOf(Label):
    labels: tuple[Label, ...]


@value
class AnyOf(Label):
    labels: tuple[Label, ...]


@value
class Exists(Label):
    """`Ex.L`, where x, y and z in L are metavariables of this label alone."""

    label: Label

    def _build(self, parts: tuple[Any, ...]) -> None:
        super()._build(parts)
        outer = [key for key in self.label.metas if meta_name(key) not in EXISTENTIAL_VARIABLES]
        self.__dict__["metas"] = frozenset(outer)


@value
class Equal(Label):
    left: Formula
    right: Formula


@value
class Subsumes(Label):
    modality: AnyModality


@value
class Subtype(Label):
    """`W << [...]`."""

    formula: Formula
    pattern: Formula


@value
class ContextTree(Label):
    """True if the label holds at some node of an earlier utterance."""

    label: Label


@value
class TriggeredBy(Label):
    """Binds the actions of an earlier utterance, from one that tested for `label` onwards."""

    actions: ActionsMeta
    label: Label


BOTTOM = Bottom()
QUESTION = Feature("Q")


def asserter(label: Label) -> Formula | None:
    """The participant in `Assert(X)`."""
    return label.arguments[0] if isinstance(label, Relation) and label.name == "Assert" else None
