"""Partial trees."""

from collections.abc import Mapping
from operator import attrgetter

from engine.formulae.substitution import Counters
from engine.formulae.terms import Formula
from engine.formulae.types import PROPOSITION, Type
from engine.trees.addresses import ROOT, Address
from engine.trees.labels import Label, Requirement, Ty
from engine.trees.nodes import Marks, Node

_REQUIREMENTS = attrgetter("requirements")
_GOAL = Node((Requirement(Ty(PROPOSITION)),))


class Tree:
    """Nodes by address, and a pointer. Immutable: each change gives a tree that shares the rest.

    The counters for fresh variables travel with a tree but are no part of its identity.
    """

    __slots__ = ("_nodes_hash", "counters", "nodes", "pointer")

    def __init__(
        self,
        nodes: Mapping[Address, Node],
        pointer: Address,
        counters: Counters,
        nodes_hash: int | None = None,
    ) -> None:
        self.nodes = nodes
        self.pointer = pointer
        self.counters = counters
        if nodes_hash is None:
            nodes_hash = sum(hash((address, node.hash)) for address, node in nodes.items())
        self._nodes_hash = nodes_hash

    def __hash__(self) -> int:
        return hash((self._nodes_hash, self.pointer))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Tree)
            and self._nodes_hash == other._nodes_hash
            and self.pointer == other.pointer
            and (self.nodes is other.nodes or self.nodes == other.nodes)
        )

    def __repr__(self) -> str:
        return f"Tree({self.nodes!r}, pointer={self.pointer!r})"

    @property
    def pointed(self) -> Node:
        return self.nodes[self.pointer]

    @property
    def formula(self) -> Formula | None:
        """The formula at the root."""
        return self.nodes[ROOT].formula

    @property
    def is_complete(self) -> bool:
        """The pointer is at the root and no requirement is left."""
        return self.pointer == ROOT and not any(map(_REQUIREMENTS, self.nodes.values()))

    @property
    def openness(self) -> float:
        """The share of nodes that hold a requirement. Readings are ranked by it."""
        return sum([1 for node in self.nodes.values() if node.requirements]) / len(self.nodes)

    @property
    def open_requirements(self) -> list[tuple[Address, Requirement]]:
        """The deepest first: what is open above them only waits for them."""
        addresses = sorted(self.nodes, key=len, reverse=True)
        return [(at, unmet) for at in addresses for unmet in self.nodes[at].requirements]

    def has_daughter(self, address: Address) -> bool:
        """Whether the node has an argument or a functor daughter."""
        return address + "0" in self.nodes or address + "1" in self.nodes

    def showing(self, marks: Marks) -> list[Address]:
        """The nodes that show all of these, in address order."""
        return sorted([address for address, node in self.nodes.items() if marks <= node.marks])

    def pointing_at(self, address: Address) -> "Tree":
        return Tree(self.nodes, address, self.counters, self._nodes_hash)

    def with_counters(self, counters: Counters) -> "Tree":
        return Tree(self.nodes, self.pointer, counters, self._nodes_hash)

    def with_node(self, address: Address, node: Node) -> "Tree":
        old = self.nodes.get(address)
        if old is node:
            return self
        nodes_hash = self._nodes_hash + hash((address, node.hash))
        if old is not None:
            nodes_hash -= hash((address, old.hash))
        return Tree({**self.nodes, address: node}, self.pointer, self.counters, nodes_hash)

    def with_nodes(self, changed: Mapping[Address, Node], pointer: Address) -> "Tree":
        nodes, nodes_hash = self.nodes, self._nodes_hash
        for address, node in changed.items():
            nodes_hash += hash((address, node.hash))
            if address in nodes:
                nodes_hash -= hash((address, nodes[address].hash))
        return Tree({**nodes, **changed}, pointer, self.counters, nodes_hash)

    def with_label(self, label: Label) -> "Tree":
        return self.with_node(self.pointer, self.nodes[self.pointer].adding(label))

    def merged(self, unfixed: Address, target: Address) -> "Tree":
        """Unite an unfixed node with `target`, and move its descendants under it."""
        nodes = {a: node for a, node in self.nodes.items() if not a.startswith(unfixed)}
        for address, node in self.nodes.items():
            if address.startswith(unfixed):
                nodes[target + address[len(unfixed) :]] = node
        united = self.nodes[target]
        for label in self.nodes[unfixed].labels:
            united = united.adding(label)
        nodes[target] = united
        return Tree(nodes, target, self.counters)


def axiom(counters: Counters, goal: Type = PROPOSITION) -> Tree:
    """The start of every parse: a requirement for a proposition, or another goal."""
    root = _GOAL if goal == PROPOSITION else Node((Requirement(Ty(goal)),))
    return Tree({ROOT: root}, ROOT, counters)
