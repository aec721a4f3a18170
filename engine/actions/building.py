"""Runs of `make`, `go` and `put` with nothing to fill in, which are most operations of a parse.

A run builds one tree, where its effects one by one would each build their own.
"""

from collections.abc import Sequence
from typing import cast

from engine.actions.blocks import Command
from engine.actions.context import Context, Effect, Outcome
from engine.actions.effects import check_room
from engine.trees.addresses import Address
from engine.trees.labels import BOTTOM, AllOf, Fo, Label
from engine.trees.modalities import Modality, follow
from engine.trees.nodes import EMPTY_NODE, Node
from engine.trees.tree import Tree
from engine.values import Bindings


def is_plain(command: Command) -> bool:
    if command.name not in ("make", "go", "put") or command.metas:
        return False
    return not isinstance(command.arguments[0], Fo | AllOf)


def compile_run(commands: Sequence[Command]) -> Effect:
    program = [_instruction(command) for command in commands]

    def run(tree: Tree, bindings: Bindings, _: Context) -> Outcome | None:
        nodes, at = tree.nodes, tree.pointer
        node = nodes[at]
        changed: dict[Address, Node] = {}
        for label, steps, daughter in program:
            if label:
                node = changed[at] = node.adding(label)
                check_room(node)
            elif daughter:
                if daughter != "L" and BOTTOM in node.held:
                    return None
                if at + daughter not in nodes:
                    changed.setdefault(at + daughter, EMPTY_NODE)
            else:
                at = follow(steps, at) or ""
                if (reached := changed.get(at) or nodes.get(at)) is None:
                    return None
                node = reached
        return (tree.with_nodes(changed, at) if changed else tree.pointing_at(at)), bindings

    return run


def _instruction(command: Command) -> tuple[Label | None, tuple[str, ...], str]:
    """A label to put, or steps to go, or a daughter to make."""
    argument = command.arguments[0]
    if isinstance(argument, Modality):
        return None, argument.steps, argument.steps[0][1] if command.name == "make" else ""
    return cast(Label, argument), (), ""
