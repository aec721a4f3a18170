"""Typed feature structures, terms and lists as one kind of graph, and their unification.

Nodes never change. What a unification finds out goes into a table of bindings.
"""

from collections.abc import Iterable, Mapping, Sequence

from engine.errors import LimitError

Label = int | str | tuple[int]
"""A type, as a bit for each of its most specific subtypes; a constant; or a term's arity."""

ANY = -1
CELL = (-1,)
"""Of a list. Its features are `h` and `t`."""
EMPTY = "[]"
_DEEPEST = 150
_LARGEST = 20_000


class Node:
    __slots__ = ("arcs", "label")

    def __init__(self, label: Label = ANY, arcs: Mapping[str, "Node"] | None = None) -> None:
        self.label = label
        self.arcs = arcs or {}


Bindings = dict[Node, Node]


def term(parts: Sequence[Node]) -> Node:
    """The first part is the functor, which may be a variable."""
    return Node((len(parts),), {str(number): part for number, part in enumerate(parts)})


def parts_of(node: Node) -> list[Node]:
    """Empty unless it is a term."""
    label = node.label
    return [node.arcs[str(n)] for n in range(label[0])] if isinstance(label, tuple) else []


def listed(items: Sequence[Node], tail: Node | None = None) -> Node:
    node = tail or Node(EMPTY)
    for item in reversed(items):
        node = Node(CELL, {"h": item, "t": node})
    return node


def items_of(node: Node) -> tuple[list[Node], Node]:
    """The items of a list without bindings, and what it ends in."""
    items = []
    while node.label == CELL:
        items.append(node.arcs["h"])
        node = node.arcs["t"]
    return items, node


def bound(node: Node, bindings: Bindings) -> Node:
    while node in bindings:
        node = bindings[node]
    return node


def unify(first: Node, second: Node, bindings: Bindings) -> bool:
    """After a failure the bindings are of no use."""
    pairs = [(first, second)]
    while pairs:
        a, b = pairs.pop()
        a, b = bound(a, bindings), bound(b, bindings)
        if a is b:
            continue
        if a.label == ANY or b.label == ANY:
            variable, value = (a, b) if a.label == ANY else (b, a)
            bindings[variable] = value
            continue
        label = a.label
        if isinstance(label, int) and isinstance(b.label, int):
            label &= b.label
            if not label:
                return False
        elif label != b.label:
            return False
        if label == a.label and b.arcs.keys() <= a.arcs.keys():
            bindings[b] = a
        else:
            bindings[a] = bindings[b] = Node(label, {**b.arcs, **a.arcs})
        pairs += [(a.arcs[name], value) for name, value in b.arcs.items() if name in a.arcs]
    return True


class _CycleError(Exception):
    pass


def settled(root: Node, bindings: Bindings) -> tuple[Node, tuple[object, ...]] | None:
    """A copy with the bindings filled in, and a key that its equals share. None for a cycle."""
    copies: dict[Node, tuple[Node, int, int, int] | None] = {}
    key: list[object] = []

    def copy(node: Node, depth: int) -> tuple[Node, int, int, int]:
        """With its number, and its size and height when written out."""
        node = bound(node, bindings)
        if isinstance(node.label, str):
            key.append(node.label)
            return node, 0, 1, 1
        if node in copies:
            if (known := copies[node]) is None:
                raise _CycleError
            key.append(known[1])
            return known
        if depth > _DEEPEST:
            raise _too_deep()
        number, copies[node] = len(copies), None
        names = tuple(sorted(node.arcs))
        key.append((node.label, names))
        arcs, size, height = {}, 1, 0
        for name in names:
            arcs[name], _, its_size, its_height = copy(node.arcs[name], depth + 1)
            size, height = size + its_size, max(height, its_height)
        if size > _LARGEST:
            raise LimitError(f"a structure of more than {_LARGEST:,} parts")
        if height > _DEEPEST:
            raise _too_deep()
        made = copies[node] = Node(node.label, arcs), number, size, height + 1
        return made

    try:
        return copy(root, 0)[0], tuple(key)
    except _CycleError:
        return None


def _too_deep() -> LimitError:
    return LimitError(f"a structure nested more than {_DEEPEST} deep")


def fresh(node: Node) -> Node:
    """A copy of a settled node that shares no variable with it."""
    found = settled(node, {})
    return found[0] if found else node


def shared(roots: Iterable[Node]) -> set[Node]:
    """The nodes that several arcs lead to."""
    seen, twice, waiting = set(), set(), list(roots)
    while waiting:
        node = waiting.pop()
        if node in seen:
            twice.add(node)
        else:
            seen.add(node)
            waiting += node.arcs.values()
    return twice
