"""The truth of labels. Each is compiled once into a function that finds all its solutions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from engine.actions.context import Antecedent, Context, Test
from engine.actions.discourse import in_earlier_trees
from engine.actions.modal_tests import modal_test
from engine.actions.relations import COMPUTED
from engine.actions.screening import is_stored, mark_of, marks_needed
from engine.actions.solutions import Solutions, distinct, matches, without
from engine.errors import LimitError
from engine.formulae.reduction import within_limits
from engine.formulae.subtyping import subtype_bindings
from engine.formulae.terms import Name
from engine.memo import Memo
from engine.trees import labels
from engine.trees.addresses import Address, covers, is_fixed
from engine.trees.labels import EXISTENTIAL_VARIABLES, Label
from engine.trees.modalities import Modality
from engine.trees.tree import Tree
from engine.values import Bindings, Meta, Value, fill, part_matcher

TOO_DEEP = "tests and actions nested too deeply"
_COMPILED: Memo[int, tuple[Test, Label]] = Memo(20_000)


@dataclass(frozen=True, slots=True)
class Rerun:
    """What `triggered_by` binds: an earlier utterance's actions, from one IF block onwards."""

    utterance: Antecedent
    first_action: int
    first_block: int


# Thinning evaluates stored requirements as tests, so labels also come here during a parse.
def compile_test(label: Label) -> Test:
    known = _COMPILED.get(id(label))
    if known is None:
        test = _COMPILERS.get(type(label), _stored)(label)
        known = _COMPILED.keep(id(label), (test, label), label.size)
    return known[0]


def _stored(label: Label) -> Test:
    if not label.metas:
        return lambda tree, at, bindings, _: (bindings,) if label in tree.nodes[at].held else ()
    if isinstance(label, labels.Ty | labels.Fo):
        return _stored_once(label.children[0], "type" if type(label) is labels.Ty else "formula")
    sort, matcher = mark_of(label), label.matcher

    def test(tree: Tree, at: Address, bindings: Bindings, _: Context) -> Solutions:
        found = []
        for candidate in tree.nodes[at].by_sort.get(sort, ()):
            if (solution := matcher(candidate, bindings)) is not None:
                found.append(solution)
        return found

    return test


def _stored_once(pattern: Value, attribute: str) -> Test:
    matcher = pattern.matcher

    def test(tree: Tree, at: Address, bindings: Bindings, _: Context) -> Solutions:
        solution = matcher(getattr(tree.nodes[at], attribute), bindings)
        return () if solution is None else (solution,)

    return test


def _label_meta(meta: labels.LabelMeta) -> Test:
    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        bound = bindings.get(meta.key)
        if bound is None:
            return matches(meta, tree.nodes[at].labels, bindings)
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
        () if needs_fixed and not is_fixed(at) else matches(label.address, [Name(at)], bindings)
    )


def _relation(label: labels.Relation) -> Test:
    extension = COMPUTED.get(label.name)
    if extension is None:
        return _stored(label)
    matcher = part_matcher(label.arguments)

    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        known = tuple([fill(argument, bindings) for argument in label.arguments])
        found = []
        for arguments in extension(tree, at, known, context):
            if (solution := matcher(arguments, bindings)) is not None:
                found.append(solution)
        return found

    return test


def _negation(label: labels.Not) -> Test:
    if is_stored(absent := label.label) and not absent.metas:
        return lambda tree, at, bindings, _: () if absent in tree.nodes[at].held else (bindings,)
    inner = compile_test(label.label)
    return lambda tree, at, bindings, context: (
        () if inner(tree, at, bindings, context) else (bindings,)
    )


def _all_of(label: labels.AllOf) -> Test:
    parts = [compile_test(part) for part in label.labels]

    needed = marks_needed(label)

    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        if needed and not needed <= tree.nodes[at].marks:
            return ()
        context.meter.step()
        solutions: Solutions = (bindings,)
        for part in parts:
            if len(solutions) == 1:
                solutions = part(tree, at, solutions[0], context)
            elif solutions:
                context.meter.spend(len(solutions))
                solutions = _each(part, tree, at, solutions, context)
            else:
                break
        return solutions

    return test


def _each(test: Test, tree: Tree, at: Address, starts: Solutions, context: Context) -> Solutions:
    return [solution for start in starts for solution in test(tree, at, start, context)]


def _any_of(label: labels.AnyOf) -> Test:
    parts = [compile_test(part) for part in label.labels]

    def test(tree: Tree, at: Address, bindings: Bindings, context: Context) -> Solutions:
        solutions: list[Bindings] = []
        for part in parts:
            solutions += part(tree, at, bindings, context)
        return distinct(solutions)

    return test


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


def _triggered_by(label: labels.TriggeredBy) -> Test:
    def test(_tree: Tree, _at: Address, bindings: Bindings, context: Context) -> Solutions:
        for utterance in context.earlier or ():
            for position, action in reversed(list(enumerate(utterance.actions))):
                for number, block in reversed(
                    list(enumerate(action.blocks if action.word else ()))
                ):
                    listed = [c.label for c in block.conditions if not c.label.metas]
                    if found := matches(label.label, listed, bindings):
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
        return matches(right, [left], bindings) if right.metas else matches(left, [right], bindings)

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
    labels.Modal: lambda label: modal_test(label, compile_test(label.label)),
    labels.ContextTree: lambda label: in_earlier_trees(label.label, compile_test(label.label)),
    labels.TriggeredBy: _triggered_by,
    labels.Equal: _equal,
    labels.Subsumes: _subsumes,
    labels.Subtype: _subtype,
}
