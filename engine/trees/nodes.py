"""A node: a set of labels that remembers the order in which they were put."""

from collections.abc import Mapping, Sequence

from engine.formulae.terms import Formula
from engine.formulae.types import Type
from engine.memo import Memo
from engine.trees.labels import REQUIRED, Fo, Label, Modal, Requirement, Ty
from engine.values import cached

Marks = frozenset[Label | str]
"""Labels, and sorts of label."""

_ADDED: Memo[tuple[int, int], tuple["Node", "Node", Label]] = Memo(5_000)
_REMOVED: Memo[tuple[int, ...], tuple["Node", "Node", tuple[Label, ...]]] = Memo(3_000)


class Node:
    """Immutable. What tests ask for most is worked out once, and like changes share one node."""

    def __init__(self, labels: tuple[Label, ...] = ()) -> None:
        self.labels = labels
        self.held = frozenset(labels)
        self.hash = hash(self.held)
        self.type: Type | None = None
        self.formula: Formula | None = None
        self.requirements: tuple[Requirement, ...] = ()
        self.holds_modal = False
        for label in labels:
            if type(label) is Requirement:
                self.requirements += (label,)
            elif type(label) is Ty:
                self.type = label.type
            elif type(label) is Fo:
                self.formula = label.formula
            elif type(label) is Modal:
                self.holds_modal = True

    def __hash__(self) -> int:
        return self.hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and self.held == other.held

    def __repr__(self) -> str:
        return f"Node({self.labels!r})"

    @cached
    def by_sort(self) -> Mapping[Label | str, Sequence[Label]]:
        sorts: dict[Label | str, Sequence[Label]] = {}
        for label in self.labels:
            sorts[label.sort] = (*sorts.get(label.sort, ()), label)
        if self.requirements:
            sorts[REQUIRED] = self.requirements
        return sorts

    @cached
    def marks(self) -> Marks:
        return self.held.union(self.by_sort)

    @cached
    def required_type(self) -> Type | None:
        return next((r.label.type for r in self.requirements if isinstance(r.label, Ty)), None)

    def adding(self, label: Label) -> "Node":
        """A new type or formula replaces the old one."""
        key = id(self), id(label)
        return (_ADDED.get(key) or _ADDED.keep(key, (self._with(label), self, label)))[0]

    def _with(self, label: Label) -> "Node":
        if label in self.held:
            return self
        kind = type(label)
        if (kind is Ty and self.type) or (kind is Fo and self.formula):
            return Node((*[old for old in self.labels if type(old) is not kind], label))
        return Node((*self.labels, label))

    def removing(self, *labels: Label) -> "Node":
        key = id(self), *map(id, labels)
        return (_REMOVED.get(key) or _REMOVED.keep(key, (self._without(labels), self, labels)))[0]

    def _without(self, labels: tuple[Label, ...]) -> "Node":
        unwanted = set(labels)
        return Node(tuple([label for label in self.labels if label not in unwanted]))

    def types_agree(self, other: "Node") -> bool:
        """Compares types, or failing that required types. A node with neither agrees with all."""
        mine, theirs = self.type or self.required_type, other.type or other.required_type
        return mine is None or theirs is None or mine == theirs


EMPTY_NODE = Node()
