"""The truth of labels. Each is compiled once into a function that finds all its solutions."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from engine.actions.context import Antecedent, Context, Test
from engine.actions.relations import COMPUTED
from engine.errors import LimitError
from engine.formulae.reduction import within_limits
from engine.formulae.subtyping import subtype_bindings
from engine.formulae.terms import Name
from engine.trees import labels
from engine.trees.addresses import ROOT, Address, covers, is_fixed
from engine.trees.labels import EXISTENTIAL_VARIABLES, Label
from engine.trees.modalities import CONTEXT, Modality, ModalityMeta, path_between
from engine.trees.tree import Tree
from engine.values import Bindings, Meta, Value, fill, match

Solutions = Sequence[Bindings]

TOO_DEEP = "tests and actions nested too deeply"
_LARGE_TREE = 200


@dataclass(frozen=True, slots=True)
class Rerun:
    """What `triggered_by` binds: an earlier utterance's actions, from one IF block onwards."""

    utterance: Antecedent
    first_action: int
    first_block: int


# Thinning evaluates stored requirements as tests, so labels also come here during a parse.
@lru_cache(maxsize=4096)
def compile_test(label: Label) -> Test:
    return _COMPILERS.get(type(label), _stored)(label)


def is_stored(label: Label) -> bool:
    """Whether the label is true only of a node that holds it."""
    if isinstance(label, labels.Relation):
        return label.name not in COMPUTED
    return type(label) not in _COMPILERS


def _matches(pattern: Value, candidates: Iterable[Value], bindings: Bindings) -> list[Bindings]:
    found = []
    for candidate in candidates:
        solution = match(pattern, candidate, bindings)
        if solution is not None:
            found.append(solution)
    return found


def _stored(label: Label) -> Test:
    if not label.metas:
        return lambda tree, at, bindings, _: (bindings,) if label in tree.nodes[at].held else ()
    if isinstance(label, labels.Ty | labels.Fo):
        return _stored_once(label.children[0], "type" if type(label) is labels.Ty else "formula")
    if isinstance(label, labels.Requirement):
        return lambda tree, at, bindings, _: _matches(label, tree.nodes[at].requirements, bindings)
    return lambda tree, at, bindings, _: _matches(label, tree.nodes[at].labels, bindings)


def _stored_once(pattern: Value, attribute: str) -> Test:
    def test(tree: Tree, at: Address, bindings: Bindings, _: Context) -> Solutions:
        held = getattr(tree.nodes[at], attribute)
        solution = None if held is None else match(pattern, held, bindings)
        return () if solution is None else (solution,)

    return test


def _label_meta(meta: labels.LabelMeta) -> Test:
    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        bound = bindings.get(meta.key)
        if bound is None:
            return _matches(meta, tree.nodes[at].labels, bindings)
        try:
            return compile_test(bound)(tree, at, bindings, context)
        except RecursionError:
            # A stored label such as `Ex.(x & x)` comes to test itself.
            raise LimitError(TOO_DEEP) from None

    return test


def _address(label: labels.Tn) -> Test:
    # `Ex.tn(x)` asks whether the node has an address of its own yet.
    needs_fixed = isinstance(label.address, Meta) and label.address.name in EXISTENTIAL_VARIABLES
    return lambda _tree, at, bindings, _: (
        () if needs_fixed and not is_fixed(at) else _matches(label.address, [Name(at)], bindings)
    )


def _relation(label: labels.Relation) -> Test:
    extension = COMPUTED.get(label.name)
    if extension is None:
        return _stored(label)

    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        true_of = extension(tree, at, fill(label, bindings).arguments, context)
        return _matches(label, [labels.Relation(label.name, args) for args in true_of], bindings)

    return test


def _negation(label: labels.Not) -> Test:
    inner = compile_test(label.label)
    return lambda tree, at, bindings, context: (
        () if inner(tree, at, bindings, context) else (bindings,)
    )


def _all_of(label: labels.AllOf) -> Test:
    parts = [compile_test(part) for part in label.labels]

    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        solutions = [bindings]
        for part in parts:
            extended: list[Bindings] = []
            for solution in solutions:
                context.meter.step()
                extended += part(tree, at, solution, context)
            solutions = extended
        return solutions

    return test


def _any_of(label: labels.AnyOf) -> Test:
    parts = [compile_test(part) for part in label.labels]
    return lambda tree, at, bindings, context: _distinct(
        [solution for part in parts for solution in part(tree, at, bindings, context)]
    )


def _distinct(solutions: list[Bindings]) -> Solutions:
    """Tests that bind nothing hand back the same object; one of each is enough."""
    return solutions if len(solutions) < 2 else list({id(s): s for s in solutions}.values())


_ANY = labels.LabelMeta("x")
_SHORTCUTS: dict[Label, Test] = {
    _ANY: lambda tree, at, b, _: (b,) if tree.nodes[at].labels else (),
    labels.Requirement(_ANY): lambda tree, at, b, _: (b,) if tree.nodes[at].requirements else (),
    labels.Tn(labels.AddressMeta("x")): lambda _tree, at, b, _: (b,) if is_fixed(at) else (),
}
"""The commonest labels under `Ex.`, which need no matching."""


def _exists(label: labels.Exists) -> Test:
    if label.label in _SHORTCUTS:
        return _SHORTCUTS[label.label]
    inner = compile_test(label.label)
    local = label.label.metas - label.metas

    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        outer = bindings if local.isdisjoint(bindings) else without(bindings, local)
        solutions = inner(tree, at, outer, context)
        if not label.metas:
            return (bindings,) if solutions else ()
        return [{**without(solution, local), **bindings} for solution in solutions]

    return test


def without(bindings: Bindings, keys: frozenset[str]) -> Bindings:
    return {key: bound for key, bound in bindings.items() if key not in keys}


def _modal(label: labels.Modal) -> Test:
    inner = compile_test(label.label)
    modality = label.modality
    if modality == CONTEXT:
        return _in_earlier_trees(inner, _salient_nodes)
    if isinstance(modality, ModalityMeta):
        elsewhere = _anywhere(modality, inner)
    else:
        elsewhere = _along(modality, inner)

    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        solutions = elsewhere(tree, at, bindings, context)
        node = tree.nodes[at]
        if node.holds_modal:
            return [*_matches(label, node.labels, bindings), *solutions]
        return solutions

    return test


def _along(modality: Modality, inner: Test) -> Test:
    def at_one(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        end = modality.follow(at)
        return inner(tree, end, bindings, context) if end and end in tree.nodes else ()

    def at_many(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        # In a large tree each step of the path is a search of its own.
        context.meter.spend(1 if len(tree.nodes) < _LARGE_TREE else len(tree.nodes))
        ends = modality.reach(at, tree.nodes)
        return _distinct([s for end in ends for s in inner(tree, end, bindings, context)])

    return at_one if modality.is_literal else at_many


def _anywhere(meta: ModalityMeta, inner: Test) -> Test:
    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        bound: Modality | None = bindings.get(meta.key)
        if bound is not None:
            end = bound.follow(at)
            return inner(tree, end, bindings, context) if end and end in tree.nodes else ()
        context.meter.step()
        return [
            located
            for end in sorted(tree.nodes)
            for solution in inner(tree, end, bindings, context)
            if (located := match(meta, path_between(at, end), solution)) is not None
        ]

    return test


def _salient_nodes(context: Context) -> list[tuple[Tree, Address]]:
    if context.situation is None:
        return [(utterance.tree, ROOT) for utterance in context.earlier or ()]
    tree = context.situation.salient_tree
    return [(tree, address) for address in sorted(tree.nodes)] if tree else []


def _earlier_nodes(context: Context) -> list[tuple[Tree, Address]]:
    trees = [utterance.tree for utterance in context.earlier or ()]
    return [(tree, address) for tree in trees for address in sorted(tree.nodes)]


def _in_earlier_trees(inner: Test, nodes: Callable[[Context], list[tuple[Tree, Address]]]) -> Test:
    def test(_tree: Tree, _at: Address, bindings: Bindings, context: Context) -> Solutions:
        context.meter.step()
        return _distinct([s for t, at in nodes(context) for s in inner(t, at, bindings, context)])

    return test


def _triggered_by(label: labels.TriggeredBy) -> Test:
    def test(_tree: Tree, _at: Address, bindings: Bindings, context: Context) -> Solutions:
        for utterance in context.earlier or ():
            for position, action in reversed(list(enumerate(utterance.actions))):
                for number, block in reversed(
                    list(enumerate(action.blocks if action.word else ()))
                ):
                    listed = [c.label for c in block.conditions if not c.label.metas]
                    if found := _matches(label.label, listed, bindings):
                        rerun = Rerun(utterance, position, number)
                        return [{**found[0], label.actions.key: rerun}]
        return ()

    return test


def _equal(label: labels.Equal) -> Test:
    def test(_tree: Tree, _at: Address, bindings: Bindings, context: Context) -> Solutions:
        left = within_limits(fill(label.left, bindings), context.meter)
        right = within_limits(fill(label.right, bindings), context.meter)
        if left.metas and right.metas:
            return ()
        return (
            _matches(right, [left], bindings) if right.metas else _matches(left, [right], bindings)
        )

    return test


def _subsumes(label: labels.Subsumes) -> Test:
    def test(_tree: Tree, at: Address, bindings: Bindings, _: Context) -> Solutions:
        modality = fill(label.modality, bindings)
        other = modality.follow(at) if isinstance(modality, Modality) else None
        return (bindings,) if other and (covers(at, other) or covers(other, at)) else ()

    return test


def _subtype(label: labels.Subtype) -> Test:
    def test(_tree: Tree, _at: Address, bindings: Bindings, context: Context) -> Solutions:
        formula = fill(label.formula, bindings)
        if formula.metas:
            return ()
        pattern = within_limits(fill(label.pattern, bindings), context.meter)
        return subtype_bindings(formula, pattern, bindings, context.meter)

    return test


_COMPILERS: dict[type[Label], Callable[[Any], Test]] = {
    labels.LabelMeta: _label_meta,
    labels.Tn: _address,
    labels.Relation: _relation,
    labels.Not: _negation,
    labels.AllOf: _all_of,
    labels.AnyOf: _any_of,
    labels.Exists: _exists,
    labels.Modal: _modal,
    labels.ContextTree: lambda label: _in_earlier_trees(compile_test(label.label), _earlier_nodes),
    labels.TriggeredBy: _triggered_by,
    labels.Equal: _equal,
    labels.Subsumes: _subsumes,
    labels.Subtype: _subtype,
}
