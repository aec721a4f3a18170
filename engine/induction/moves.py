"""Tree-building and LINK hypotheses: all that a word may do to a tree, apart from its content."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.formulae.types import ENTITY, NOUN, PROPOSITION, FunctionType, Type
from engine.notation.printing import as_ascii
from engine.trees.addresses import ROOT, Address
from engine.trees.nodes import Node
from engine.trees.tree import Tree

_LONGEST_CHAIN = 3
_MODIFIABLE = (PROPOSITION, ENTITY, NOUN)
"""The types of the finished nodes from which a later word may hang a LINK."""
_FRONTED = r"<\/*>?Ex.tn(x)"
_CONTENT = "ttrput({})"


class Move(NamedTuple):
    """An entry with its content left out."""

    tests: tuple[str, ...]
    effects: tuple[str, ...]

    def entry(self, content: str) -> str:
        effects = [effect.format(content) for effect in self.effects]
        parts = {"IF": self.tests, "THEN": effects, "ELSE": ["abort"]}
        return "\n".join(f"{key:8}" + f"\n{'':8}".join(lines) for key, lines in parts.items())


class Slot(NamedTuple):
    """What decides which formulae fit a site. Types are text here, which is quick to compare."""

    result: str
    arguments: tuple[str, ...]
    """Those that have their nodes already, the outermost first."""
    is_linked: bool
    may_build: bool


class Site(NamedTuple):
    """A node at which a word may start to build, and the way there from the pointer."""

    address: Address
    type: Type
    tests: tuple[str, ...]
    way_there: tuple[str, ...] = ()
    way_back: str = ""
    """If the word must leave the pointer where it was, and so can open no argument."""

    def slot(self) -> Slot:
        top = self.address.rstrip("1")
        arguments: tuple[str, ...] = ()
        result = self.type
        while isinstance(result, FunctionType) and len(top) + len(arguments) < len(self.address):
            arguments, result = (as_ascii(result.argument), *arguments), result.result
        return Slot(as_ascii(result), arguments, top.endswith("L"), not self.way_back)

    def move(self, arguments: Sequence[Type]) -> Move:
        """Build a daughter for each argument, the outermost first, and decorate the functor."""
        effects, kind = list(self.way_there), self.type
        for depth, argument in enumerate(arguments):
            if depth or self.way_there:
                effects.append(f"put(?ty({as_ascii(kind)}))")
            effects += [*_made("0"), f"put(?ty({as_ascii(argument)}))", r"go(/\0)", *_made("1")]
            kind = FunctionType(argument, kind)
        effects += [f"put(ty({as_ascii(kind)}))", _CONTENT]
        if arguments:
            # A clause goes on with its subject, and any other phrase with its nearest argument.
            is_clause = self.type == PROPOSITION and not self.way_there
            effects.append("go(" + r"/\1" * (len(arguments) if is_clause else 1) + r"\/0)")
        elif self.way_back:
            effects.append(f"go({self.way_back})")
        return Move(self.tests, tuple(effects))


def idle_move(tree: Tree) -> Move | None:
    """For a word that adds nothing to the meaning. Its mark lets the tree be said again."""
    is_open = tree.pointed.required_type and not tree.has_daughter(tree.pointer)
    test = _type_test(tree.pointed) if is_open or tree.is_complete else None
    return Move((test,), ("put(+{})",)) if test else None


def sites(tree: Tree) -> Iterator[Site]:
    here, node = tree.pointer, tree.pointed
    wanted, test = node.required_type, _type_test(node)
    if test is None:
        return
    if wanted is None:
        if node.type in _MODIFIABLE and not node.requirements:
            yield from _link(tree, here, (test,))
    elif not tree.has_daughter(here):
        yield Site(here, wanted, (test,))
        if here != ROOT:
            yield from _link(tree, here, (test,))
        elif ROOT + "*" in tree.nodes:
            yield from _link(tree, here, (test, _FRONTED))
        else:
            yield from _link(tree, here, (test, f"¬{_FRONTED}"))
            way = (*_made("*"), "put(?Ex.tn(x))")
            yield Site(ROOT + "*", ENTITY, (test, "tn(0)", f"¬{_FRONTED}"), way)
        # What stands before an argument may be about the event: "did" in "did you go".
        sister = here[:-1] + "1"
        if wanted == ENTITY and here.endswith("0") and "L" not in here and sister in tree.nodes:
            beside = rf"</\0\/1>{_type_test(tree.nodes[sister])}"
            yield from _link(tree, sister, (test, beside), r"/\0\/1")


def _link(tree: Tree, host: Address, tests: tuple[str, ...], to_host: str = "") -> Iterator[Site]:
    """A new LINK, at the end of the chain of those that the host has."""
    depth = 1
    while host + "L" * depth in tree.nodes:
        depth += 1
    if depth > _LONGEST_CHAIN or host.endswith("L"):
        return
    last = to_host + r"\/L" * (depth - 1)
    tests += (f"<{last}>Ex.x",) * (depth > 1) + (rf"¬<{last}\/L>Ex.x",)
    way = [f"go({to_host})"] * bool(to_host) + ["put(?+eval)", r"go(\/L)"] * (depth - 1)
    way_back = r"/\L" * depth + r"/\1\/0" if to_host else ""
    way += ["put(?+eval)", *_made("L")]
    yield Site(host + "L" * depth, PROPOSITION, tests, tuple(way), way_back)


def _made(step: str) -> tuple[str, str]:
    return rf"make(\/{step})", rf"go(\/{step})"


def _type_test(node: Node) -> str | None:
    if wanted := node.required_type:
        return f"?ty({as_ascii(wanted)})"
    return f"ty({as_ascii(node.type)})" if node.type else None
