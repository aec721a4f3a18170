"""The picture of a tree.

Graphviz lays out once the union of all the trees of a scene, with room at each address for the
most that it will ever hold. Every frame is drawn on that plan, so nodes never move.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from app.drawing.boxes import Box
from app.drawing.layout import Curve, DrawingError, arrowhead, lay_out
from app.drawing.skeleton import Size, Skeleton
from app.drawing.typesetting import Typesetter, written
from engine.memo import Memo
from engine.trees.addresses import ROOT, Address
from engine.trees.nodes import Node
from engine.trees.tree import Tree

Style = Literal["folded", "whole", "brief"]

_PADDING = 6
_ADDRESS_HEIGHT = 13
_ADDRESS_CELL = 6.1
_MARGIN = 12
_MOST_NODES = 600
_BRIEF_HEADING = 3
_NODES: Memo[tuple[int, ...], tuple[Box, Node, Node | None]] = Memo(60_000)
"""By the identities of a typesetter and of labels. Each weighs the sizes of those."""
_TYPESETTERS = {
    "folded": (Typesetter(), Typesetter(fields_shown=9)),
    "whole": (Typesetter(folding=False), Typesetter(folding=False)),
    "brief": (Typesetter(fields_shown=2, brief=True), Typesetter(fields_shown=9, brief=True)),
}
"""For the other nodes, and for the root."""
_DAUGHTER_ORDER = "*U0|1L"
"""`|` is an invisible daughter straight below the mother, which keeps 0 left of her and 1 right."""
_EDGE_KINDS = {"0": "argument", "1": "functor", "*": "unfixed", "U": "local", "L": "link"}


class DrawnNode(NamedTuple):
    address: Address
    x: float
    top: float
    width: float
    height: float
    content: Box
    classes: str
    description: str


class DrawnEdge(NamedTuple):
    address: Address
    """Of the daughter."""
    curve: Curve
    classes: str


@dataclass(frozen=True, slots=True)
class TreePicture:
    width: float
    height: float
    nodes: list[DrawnNode]
    edges: list[DrawnEdge]
    is_folded: bool
    is_brief: bool


def _set_node(typesetter: Typesetter, node: Node, before: Node | None) -> Box:
    old = (0, *map(id, before.labels)) if before else ()
    key = id(typesetter), *map(id, node.labels), *old
    if kept := _NODES.get(key):
        return kept[0]
    weight = 1 + sum([label.size for label in (*node.labels, *(before.labels if before else ()))])
    return _NODES.keep(key, (typesetter.node(node, before), node, before), weight)[0]


class TreePlan:
    def __init__(self, views: Iterable[tuple[Tree, Tree]], style: Style) -> None:
        """Each view is a tree and the one against which its changes are to be marked."""
        self._typesetter, self._root_typesetter = _TYPESETTERS[style]
        self._is_brief = style == "brief"
        self._heading = _BRIEF_HEADING if self._is_brief else _ADDRESS_HEIGHT
        room = self._room_needed(views)
        if len(room) > _MOST_NODES:
            raise DrawingError(f"The tree has more than {_MOST_NODES} nodes, too many to draw.")
        layout = lay_out(_skeleton(room, 0.18 if self._is_brief else 0.42))
        self.width, self.height = layout.width + 2 * _MARGIN, layout.height + 2 * _MARGIN
        places = {address: layout.boxes[_name(address)] for address in room}
        self._x = {address: place.x + _MARGIN for address, place in places.items()}
        self._row_top: dict[int, float] = {}
        self._row_bottom: dict[int, float] = {}
        for address, place in sorted(places.items(), key=lambda item: item[1].height):
            self._row_top[len(address)] = place.top + _MARGIN
            self._row_bottom[len(address)] = place.top + place.height + _MARGIN

    def _content(self, address: Address, node: Node, before: Node | None) -> Box:
        typesetter = self._root_typesetter if address == ROOT else self._typesetter
        return _set_node(typesetter, node, before)

    def _room_needed(self, views: Iterable[tuple[Tree, Tree]]) -> dict[Address, Size]:
        room: dict[Address, Size] = {}
        for address, node, before in _sights(views):
            width, height = self._outer_size(address, self._content(address, node, before))
            known = room.get(address, (0, 0))
            room[address] = max(width, known[0]), max(height, known[1])
        return room

    def _outer_size(self, address: Address, content: Box) -> Size:
        heading = 0 if self._is_brief else (len(address) + 6) * _ADDRESS_CELL
        width = max(content.width, heading) + 2 * _PADDING
        return round(width, 1), content.height + self._heading + _PADDING

    def picture(self, tree: Tree, before: Tree) -> TreePicture:
        nodes = {a: self._node(a, tree, before) for a in sorted({*tree.nodes, *before.nodes})}
        edges = [self._edge(nodes[a[:-1]], node) for a, node in nodes.items() if a != ROOT]
        is_folded = any(node.content.is_folded for node in nodes.values())
        return TreePicture(
            self.width, self.height, list(nodes.values()), edges, is_folded, self._is_brief
        )

    def _node(self, address: Address, tree: Tree, before: Tree) -> DrawnNode:
        if address in tree.nodes:
            content = self._content(address, tree.nodes[address], before.nodes.get(address))
            classes = "pointed" * (address == tree.pointer) + " new" * (address not in before.nodes)
            description = ", ".join(map(written, tree.nodes[address].labels))
        else:
            content = self._content(address, before.nodes[address], before.nodes[address])
            classes, description = "gone", "merged into another node"
        place = self._x[address], self._row_top[len(address)], *self._outer_size(address, content)
        return DrawnNode(address, *place, content, classes, description)

    def _edge(self, mother: DrawnNode, daughter: DrawnNode) -> DrawnEdge:
        kind = _EDGE_KINDS[daughter.address[-1]]
        classes = f"{kind} {daughter.classes.replace('pointed', '')}"
        # Edges fan out below the whole row, so that they cross no neighbour's text.
        fork = mother.x, self._row_bottom[len(mother.address)]
        end = daughter.x, daughter.top
        stem = f"M{mother.x:.1f},{mother.top + mother.height:.1f}V{fork[1]:.1f}"
        if kind != "link":
            return DrawnEdge(
                daughter.address, Curve(f"{stem}L{end[0]:.1f},{end[1]:.1f}", ""), classes
            )
        bend = end[0], fork[1]
        path = f"{stem}Q{bend[0]:.1f},{bend[1]:.1f} {end[0]:.1f},{end[1]:.1f}"
        label = round(end[0] - (end[0] - fork[0]) / 16 + 9, 1), round((fork[1] + end[1]) / 2 - 2, 1)
        return DrawnEdge(
            daughter.address, Curve(path, arrowhead((end[0] - 4, end[1] - 10), end), label), classes
        )


def _sights(views: Iterable[tuple[Tree, Tree]]) -> Iterable[tuple[Address, Node, Node | None]]:
    """Each way in which a node will be seen: beside what it has just been, and as it then stays."""
    found: dict[tuple[Address, int, int], tuple[Address, Node, Node | None]] = {}
    trees: dict[int, Tree] = {}
    for tree, before in views:
        trees[id(tree.nodes)], trees[id(before.nodes)] = tree, before
        earlier = before.nodes.get
        for address, node in tree.nodes.items():
            if node is not (old := earlier(address)):
                found[address, id(node), id(old)] = address, node, old
    for tree in trees.values():
        for address, node in tree.nodes.items():
            found[address, id(node), id(node)] = address, node, node
    return found.values()


def draw_tree(tree: Tree, style: Style) -> TreePicture:
    """One tree by itself, with no room to grow and nothing marked."""
    return TreePlan([(tree, tree)], style).picture(tree, tree)


def _name(address: str) -> str:
    return "n" + address.replace("*", "s").replace("|", "m")


def _skeleton(room: dict[Address, Size], inches_between_rows: float) -> Skeleton:
    skeleton = Skeleton(ordering="out", nodesep=0.1, ranksep=inches_between_rows, splines="false")
    for address in sorted(room):
        skeleton.node(_name(address), room[address])
    for address in sorted(room):
        if not any(address + step in room for step in _DAUGHTER_ORDER):
            continue
        for step in _DAUGHTER_ORDER:
            if step == "|":
                skeleton.node(_name(address + step), (1, 1))
                skeleton.edge(_name(address), _name(address + step), weight=100)
            elif address + step in room:
                skeleton.edge(_name(address), _name(address + step))
    return skeleton
