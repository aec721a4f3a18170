"""What the shape of a partial tree says about its prospects, whatever the goal."""

from engine.formulae.types import PROPOSITION
from engine.generation.content import constants
from engine.trees.addresses import Address, is_fixed
from engine.trees.labels import QUESTION
from engine.trees.tree import Tree


def says_again(tree: Tree, unfixed: Address, target: Address) -> bool:
    """Whether both nodes have content already, so that to merge them would lose some words."""
    if target not in tree.nodes or unfixed == target:
        return False
    both = unfixed, target
    if any(all(address + step in tree.nodes for address in both) for step in "01L"):
        return True
    return all(constants(tree.nodes[address].formula) for address in both)


def has_room(tree: Tree, unfixed: Address) -> bool:
    """Whether some node is, or may yet be, free for an unfixed node to merge with."""
    mother = unfixed[:-1]
    return any(
        address.startswith(mother)
        and not address.startswith(unfixed)
        and (address == mother or is_fixed(address))
        and not tree.has_daughter(address)
        and (tree.nodes[address].type is None or not says_again(tree, unfixed, address))
        for address in tree.nodes
    ) or not (constants(tree.nodes[unfixed].formula) or tree.has_daughter(unfixed))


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
    return sum(
        (address.endswith("*") and not address.endswith("L*")) + (QUESTION in node.held)
        for address, node in tree.nodes.items()
    )
