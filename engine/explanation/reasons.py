"""A failed test or effect in plain words: what it needs, and what the tree holds instead."""

from engine.actions.interpreter import Refused, Tested
from engine.formulae.types import FunctionType
from engine.notation.printing import as_unicode
from engine.trees import labels
from engine.trees.addresses import Address, is_fixed
from engine.trees.labels import Fo, Label
from engine.trees.modalities import CONTEXT, Modality
from engine.trees.tree import Tree
from engine.values import Bindings, Value, fill

_LONGEST_LABEL = 60
_LARGEST_VALUE_SHOWN = 200


def _code(value: Value) -> str:
    """Backquotes set notation apart from the words around it."""
    text = as_unicode(value).replace("`", "'")
    return f"`{text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + '…'}`"


def _holdings(tree: Tree, address: Address, wanted: Label | None = None) -> str:
    node = tree.nodes[address]
    # Formulae are long, and are seldom what a test is about.
    is_about_formulae = wanted is None or "Fo(" in as_unicode(wanted)
    shown = [label for label in node.labels if is_about_formulae or not isinstance(label, Fo)]
    return ", ".join(map(_code, shown or node.labels)) or "no labels"


def why_false(test: Tested, tree: Tree) -> str:
    label = _filled(test.condition.label, test.bindings)
    core = label.label if isinstance(label, labels.Not) else label
    needs, here = f"needs {_code(label)}", tree.pointer
    if isinstance(core, labels.Equal | labels.Subtype):
        return f"{needs}, which is false"
    if isinstance(core, labels.ContextTree | labels.TriggeredBy) or (
        isinstance(core, labels.Modal) and core.modality == CONTEXT
    ):
        return f"{needs}; {'nothing' if core is label else 'something'} in the context matches"
    # A metavariable may be bound to the path of no steps, which leads to the pointer itself.
    if (
        isinstance(core, labels.Modal)
        and isinstance(core.modality, Modality)
        and core.modality.steps
    ):
        ends = core.modality.reach(here, tree.nodes)
        if not ends:
            return f"{needs}; the pointer is at {here}, from which no node lies that way"
        if len(ends) == 1:
            there = _holdings(tree, ends[0], core)
            return f"{needs}; the pointer is at {here}, and {ends[0]} has {there}"
        which = "none" if core is label else "one"
        return f"{needs}; the pointer is at {here}, and it holds at {which} of {', '.join(ends)}"
    return f"{needs}; the pointer is at {here}, which has {_holdings(tree, here, core)}"


def _filled(label: Label, bindings: Bindings) -> Label:
    """A metavariable stays if its value is far too large to show."""
    values = {key: bound for key, bound in bindings.items() if isinstance(bound, Value)}
    return fill(label, {key: v for key, v in values.items() if v.size <= _LARGEST_VALUE_SHOWN})


def why_refused(refusal: Refused, tree: Tree) -> str:
    operation = refusal.operation
    if operation.command.name == "abort":
        return f"reaches `abort` at line {operation.place.line}"
    reached = f"gets as far as `{operation.text}` (line {operation.place.line})"
    if refusal.error:
        return f"{reached}. {str(refusal.error).rstrip('.')}"
    return f"{reached}, but {_cause(refusal, tree)}"


def _cause(refusal: Refused, tree: Tree) -> str:
    name, here = refusal.operation.command.name, tree.pointer
    if name == "make":
        return f"{here} has the bottom restriction, so nothing can grow below it"
    if name == "beta-reduce":
        return _not_reducible(tree)
    if name in ("go", "merge", "merge_across", "copy_content"):
        path = fill(refusal.operation.command.arguments[0], refusal.bindings)
        if not isinstance(path, Modality):
            return f"{_code(path)} is not bound"
        there = path.follow(here)
        if there is None or there not in tree.nodes:
            hint = ". Make it first" if there and name == "go" and len(there) > len(here) else ""
            return f"the pointer is at {here}, and there is no node {there or 'that way'}{hint}"
        if name == "copy_content":
            return f"{there} has no type yet"
        if is_fixed(there) or not is_fixed(here):
            return f"only an unfixed node merges into a fixed one, not {there} into {here}"
        unfixed, fixed = _holdings(tree, there), _holdings(tree, here)
        return f"{there}, with {unfixed}, does not fit {here}, with {fixed}"
    if name in ("conjoin", "replace_term"):
        return f"{here} has no formula yet"
    if name in ("gofirst", "golocalevent"):
        return f"there is no such node at or above {here}"
    return "that works only in the dialogue parser"


def _not_reducible(tree: Tree) -> str:
    daughters = tree.pointer + "0", tree.pointer + "1"
    for address in daughters:
        if address not in tree.nodes:
            return f"there is no node {address}"
        if tree.nodes[address].formula is None:
            return f"{address} has no formula"
    argument, functor = (tree.nodes[address].type for address in daughters)
    if not isinstance(functor, FunctionType):
        return f"the type of {daughters[1]} is not that of a function"
    has = _code(labels.Ty(argument)) if argument else "no type"
    return (
        f"{daughters[1]} takes {_code(labels.Ty(functor.argument))}, and {daughters[0]} has {has}"
    )
