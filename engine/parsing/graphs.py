"""The two views of a parse (DyLan manual, 2.1.3)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.parsing.tuples import ParserTuple, TreeEdge

if TYPE_CHECKING:
    from engine.parsing.state import State


@dataclass(frozen=True, slots=True)
class TreeGraph:
    """Partial trees are the nodes, and single actions the edges. The order is reproducible."""

    nodes: tuple[ParserTuple, ...]
    edges: tuple[TreeEdge, ...]


@dataclass(frozen=True, slots=True)
class StateEdge:
    source: "State"
    target: "State"
    words: tuple[str, ...]
    """One word, after any edit terms that announced it. None where a new utterance starts."""
    is_repair: bool = False


@dataclass(frozen=True, slots=True)
class StateGraph:
    """States are the nodes, and words the edges. A self-repair makes it branch."""

    nodes: tuple["State", ...]
    edges: tuple[StateEdge, ...]
