"""The record of a search: each word that was tried, and what came of it."""

from dataclasses import dataclass
from typing import Literal

from engine.budget import Meter
from engine.generation.mismatches import Mismatch
from engine.generation.states import GeneratorState
from engine.generation.subsumption import Placement
from engine.parsing.tuples import ParserTuple
from engine.trees.tree import Tree
from engine.values import cached

Outcome = Literal[
    "accepted", "rejoined", "found", "no-tree", "mismatch", "idle", "ambiguous", "misheard"
]

_REASONS: dict[Outcome, str] = {
    "accepted": "The tree subsumes the goal.",
    "rejoined": "It gives the same trees as an earlier step, so the two go on as one.",
    "found": "The tree is the goal.",
    "no-tree": "No tree accepts it here.",
    "mismatch": "The tree does not subsume the goal: {}.",
    "idle": "It adds nothing to the tree.",
    "ambiguous": "The tree is the goal, but the string has other readings too.",
    "misheard": "The tree is the goal, but the parser would not find it from this string.",
}


@dataclass(frozen=True, eq=False)
class Step:
    words: tuple[str, ...]
    """Those said before this one."""
    word: str
    outcome: Outcome
    state: GeneratorState
    """After the word. It has no trees if the word is rejected."""
    end: ParserTuple
    """The tree to show, which is in the tree graph of `state`."""
    mismatch: Mismatch | None = None

    @property
    def accepted(self) -> bool:
        return self.outcome in ("accepted", "rejoined", "found")

    @property
    def reason(self) -> str:
        return _REASONS[self.outcome].format(self.mismatch)

    @property
    def tree(self) -> Tree:
        return self.end.tree

    @cached
    def matched(self) -> Placement:
        """The nodes of the tree that have the content of a node of the goal, with that node."""
        return self.state.check.matched(self.tree, Meter(self.state.budget))
