"""Testing a label in earlier utterances, at a cost that does not grow with their number."""

from collections.abc import Callable, Sequence

from engine.actions.context import Antecedent, Context, Test
from engine.actions.relations import SITUATED
from engine.actions.screening import marks_needed
from engine.actions.solutions import distinct
from engine.trees import labels
from engine.trees.addresses import ROOT, Address
from engine.trees.labels import EXISTENTIAL_VARIABLES, Label
from engine.trees.modalities import CONTEXT
from engine.trees.tree import Tree
from engine.values import Bindings, Value


def in_earlier_trees(label: Label, inner: Test) -> Test:
    """`context_tree`: at any node of any earlier utterance."""
    needed = marks_needed(label)
    return _searching(label, inner, lambda tree: tree.showing(needed))


def in_salient_tree(label: Label, inner: Test) -> Test:
    """`/\\C`: in a dialogue at any node of one tree, and elsewhere at each earlier root."""
    needed, at_roots = marks_needed(label), _searching(label, inner, lambda _: [ROOT])

    def test(own: Tree, at: Address, bindings: Bindings, context: Context) -> Sequence[Bindings]:
        if context.situation is None:
            return at_roots(own, at, bindings, context)
        context.meter.step()
        if (tree := context.situation.salient_tree) is None:
            return ()
        found = [s for at in tree.showing(needed) for s in inner(tree, at, bindings, context)]
        return distinct(found)

    return test


def _searching(label: Label, inner: Test, sites: Callable[[Tree], list[Address]]) -> Test:
    """Each utterance remembers what was found from it backwards, so a search stops there."""
    keys, is_lasting = sorted(label.metas), not _depends_on_context(label)

    def solutions(newest: Antecedent, given: Bindings, context: Context) -> Sequence[Bindings]:
        question = sites, *[id(given.get(key)) for key in keys]
        if known := newest.found.get(question):
            return known[0]
        found: list[Bindings] = []
        for utterance in newest:
            if known := utterance.found.get(question):
                found += known[0]
                break
            context.meter.step()
            for at in sites(utterance.tree):
                found += inner(utterance.tree, at, given, context)
        # A name that is mentioned ten times is still one solution.
        unique: dict[object, Bindings] = {}
        for solution in found:
            unique.setdefault(tuple(map(solution.get, keys)), solution)
        found = list(unique.values())
        if is_lasting:
            newest.found.keep(question, (found, given), 1 + len(found))
        return found

    def test(_tree: Tree, _at: Address, bindings: Bindings, context: Context) -> Sequence[Bindings]:
        context.meter.step()
        if context.earlier is None:
            return ()
        given = {key: bindings[key] for key in keys if key in bindings}
        return [
            {**bindings, **solution} if len(solution) > len(given) else bindings
            for solution in solutions(context.earlier, given, context)
        ]

    return test


def _depends_on_context(label: Value) -> bool:
    """Whether its truth in an earlier tree can change as the discourse goes on."""
    if isinstance(label, labels.Requirement):
        return False
    if isinstance(label, labels.LabelMeta):
        return True
    if isinstance(label, labels.Exists) and isinstance(label.label, labels.LabelMeta):
        return label.label.name not in EXISTENTIAL_VARIABLES
    if isinstance(label, labels.Relation):
        return label.name in SITUATED
    if label == CONTEXT or isinstance(label, labels.ContextTree | labels.TriggeredBy):
        return True
    return any(map(_depends_on_context, label.children))
