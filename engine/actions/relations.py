"""The named labels whose truth is computed, not looked up on the node."""

from collections.abc import Callable, Sequence

from engine.actions import scope
from engine.actions.context import Context
from engine.formulae.occurrences import matching_parts
from engine.formulae.terms import Formula
from engine.formulae.types import PROPOSITION
from engine.trees.addresses import Address
from engine.trees.tree import Tree

Arguments = tuple[Formula, ...]
Extension = Callable[[Tree, Address, Arguments, Context], Sequence[Arguments]]
"""Gives the arguments of which a relation is true, knowing those that are bound already."""


def _participant(role: str) -> Extension:
    return lambda _tree, _at, _known, context: (
        [(getattr(context.situation, role),)] if context.situation else []
    )


def _domain(*, with_indefinites: bool) -> Extension:
    return lambda tree, at, _known, _context: [
        (variable,) for variable in scope.domain(tree, at, with_indefinites=with_indefinites)
    ]


def _complete(tree: Tree, _at: Address, _known: Arguments, context: Context) -> list[Arguments]:
    # False outside dialogue, as in DyLan, where it keeps a finished clause from starting the next.
    return [()] if context.situation and tree.is_complete else []


def _floor_open(_tree: Tree, _at: Address, _known: Arguments, context: Context) -> list[Arguments]:
    return [()] if context.situation and context.situation.floor_open else []


def _saturated(tree: Tree, at: Address, known: Arguments, _context: Context) -> list[Arguments]:
    node = tree.nodes[at]
    return (
        [known] if node.type == PROPOSITION and not scope.missing_statements(node, *known) else []
    )


def _occurs(_tree: Tree, _at: Address, known: Arguments, context: Context) -> list[Arguments]:
    pattern, whole = known
    if whole.metas:
        return []
    context.meter.step()
    return [(part, whole) for part in matching_parts(pattern, whole)]


SITUATED = ("Speaker", "Addressee", "PrevSpeaker", "complete", "floor_open")
"""Those that look at the situation, and not only at a tree."""

COMPUTED: dict[str, Extension] = {
    "Speaker": _participant("speaker"),
    "Addressee": _participant("addressee"),
    "PrevSpeaker": _participant("previous_speaker"),
    "complete": _complete,
    "floor_open": _floor_open,
    "DOM": _domain(with_indefinites=True),
    "DOM+": _domain(with_indefinites=False),
    "dep_saturated": _saturated,
    "Occurs": _occurs,
    # Only ever required: scope rules delete `?Sc(x)` themselves, so thinning must not.
    "Sc": lambda _tree, _at, _known, _context: [],
}
