"""What the shape of a partial tree says about its prospects, whatever the goal."""

from engine.formulae.types import ENTITY, PROPOSITION
from engine.generation.content import constants
from engine.trees.addresses import Address, is_fixed
from engine.trees.labels import QUESTION
from engine.trees.nodes import Node
from engine.trees.tree import Tree

_ASKING = frozenset([QUESTION])


def says_again(tree: Tree, unfixed: Address, target: Address) -> bool:
    """Whether both nodes have content already, so that to merge them would lose some words."""
    if target not in tree.nodes or unfixed == target:
        return False
    both = unfixed, target
    if any(all(address + step in tree.nodes for address in both) for step in "01L"):
        return True
    return all(_is_said(tree.nodes[address]) for address in both)


def _is_said(node: Node) -> bool:
    """Whether a word has filled the node, if only a pronoun that awaits its value."""
    return bool(constants(node.formula)) or (node.type == ENTITY and node.formula is None)


def has_room(tree: Tree, unfixed: Address) -> bool:
    """Whether some node is, or may yet be, free for an unfixed node to merge with."""
    if not (_is_said(tree.nodes[unfixed]) or tree.has_daughter(unfixed)):
        return True
    for address, node in tree.nodes.items():
        is_fixed_below = is_fixed(address) and not address.startswith(unfixed)
        if address == unfixed[:-1] or (address.startswith(unfixed[:-1]) and is_fixed_below):
            may_grow = node.type is None and not all(address + s in tree.nodes for s in "01")
            if may_grow or not (tree.has_daughter(address) or says_again(tree, unfixed, address)):
                return True
    return False


def is_idle_link(tree: Tree, link: Address) -> bool:
    """Whether this is a LINKed clause that has yet to get its predicate."""
    if not link.endswith("L") or tree.nodes[link].required_type != PROPOSITION:
        return False
    return not any(
        address.startswith(link + "1") and constants(node.formula)
        for address, node in tree.nodes.items()
    )


def markedness(tree: Tree) -> int:
    """Its questions and dislocations. The unfixed node that starts a relative clause is neither."""
    count = 0
    for address, node in tree.nodes.items():
        if address[-1] == "*" and address[-2] != "L":
            count += 1
        if not _ASKING.isdisjoint(node.held):
            count += 1
    return count
