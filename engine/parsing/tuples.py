"""Parser tuples: a tree with the words and actions that built it (DyLan manual, 2.1.4)."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from engine.actions.action import Action
from engine.actions.context import Antecedent, Situation
from engine.trees.tree import Tree
from engine.values import Bindings


@dataclass(frozen=True, slots=True)
class Setting:
    """When an action ran, and what it could see. Many tuples share one."""

    stage: int
    """The number of the state that the action's result belongs to."""
    earlier: Antecedent | None = None
    situation: Situation | None = None


class ParserTuple:
    """A node of the tree graph. It records only the edge that first led to it."""

    __slots__ = ("action", "bindings", "cost", "previous", "setting", "tree")

    def __init__(
        self,
        tree: Tree,
        setting: Setting,
        previous: "ParserTuple | None" = None,
        action: Action | None = None,
        bindings: Bindings | None = None,
    ) -> None:
        self.tree = tree
        self.setting = setting
        self.previous = previous
        self.action = action
        """None for the axiom of an utterance."""
        self.bindings = bindings or {}
        self.cost: float = (previous.cost if previous else 0) + (action.cost if action else 0)
        """Minus the logarithm of its derivation's probability. 0 in a grammar that has none."""

    def lineage(self) -> Iterator["ParserTuple"]:
        """This tuple and those that it came from, back to the first axiom."""
        current: ParserTuple | None = self
        while current:
            yield current
            current = current.previous

    @property
    def actions(self) -> tuple[Action, ...]:
        """The actions that built this tree from its axiom, in order."""
        actions = []
        for current in self.lineage():
            if current.action is None or (
                current.action.starts_tree and len(current.tree.nodes) == 1
            ):
                break
            actions.append(current.action)
        return tuple(reversed(actions))

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(action.word for action in self.actions if action.word)

    def as_antecedent(self) -> Antecedent:
        return Antecedent(self.tree, self.actions, self.setting.earlier)


@dataclass(frozen=True, slots=True)
class TreeEdge:
    """One action. It is None where a new utterance starts a new tree."""

    source: ParserTuple
    target: ParserTuple
    action: Action | None


@dataclass(slots=True)
class Exploration:
    """The part of the tree graph that one search built. It is not changed once the search ends."""

    tuples: list[ParserTuple] = field(default_factory=list)
    rejoinings: list[TreeEdge] = field(default_factory=list)
    """Actions that led to a tree which had been found already."""
