"""Testing a label at the nodes that a modality reaches."""

from engine.actions.context import Context, Test
from engine.actions.discourse import in_salient_tree
from engine.actions.screening import marks_needed
from engine.actions.solutions import Solutions, distinct, matches
from engine.trees import labels
from engine.trees.addresses import Address
from engine.trees.modalities import CONTEXT, Modality, ModalityMeta, follow, path_between
from engine.trees.nodes import Marks
from engine.trees.tree import Tree
from engine.values import Bindings

_LARGE_TREE = 200


def modal_test(label: labels.Modal, inner: Test) -> Test:
    modality = label.modality
    if modality == CONTEXT:
        return in_salient_tree(label.label, inner)
    if isinstance(modality, ModalityMeta):
        elsewhere = _anywhere(modality, inner, marks_needed(label.label))
    elif modality.is_literal:
        return _at_one(label, modality.steps, inner)
    else:
        elsewhere = _at_many(modality, inner)

    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        solutions = elsewhere(tree, at, bindings, context)
        node = tree.nodes[at]
        if node.holds_modal:
            return [*matches(label, node.labels, bindings), *solutions]
        return solutions

    return test


def _at_one(label: labels.Modal, steps: tuple[str, ...], inner: Test) -> Test:
    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        nodes, end = tree.nodes, follow(steps, at)
        solutions = inner(tree, end, bindings, context) if end and end in nodes else ()
        if nodes[at].holds_modal:
            return [*matches(label, nodes[at].labels, bindings), *solutions]
        return solutions

    return test


def _at_many(modality: Modality, inner: Test) -> Test:
    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        # In a large tree each step of the path is a search of its own.
        context.meter.spend(1 if len(tree.nodes) < _LARGE_TREE else len(tree.nodes))
        solutions: list[Bindings] = []
        for end in modality.reach(at, tree.nodes):
            solutions += inner(tree, end, bindings, context)
        return distinct(solutions)

    return test


def _anywhere(meta: ModalityMeta, inner: Test, needed: Marks) -> Test:
    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        bound: Modality | None = bindings.get(meta.key)
        if bound is not None:
            end = bound.follow(at)
            return inner(tree, end, bindings, context) if end and end in tree.nodes else ()
        context.meter.step()
        found = []
        for end in tree.showing(needed):
            for solution in inner(tree, end, bindings, context):
                if (located := meta.matcher(path_between(at, end), solution)) is not None:
                    found.append(located)
        return found

    return test
