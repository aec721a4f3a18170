"""What each effect does to a tree. An effect that cannot be carried out gives None."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from engine.actions import scope
from engine.actions.blocks import Command
from engine.actions.context import GROUNDS, OPENS_FLOOR, Context, Effect, Outcome
from engine.actions.tests import Rerun, compile_test
from engine.errors import FormulaError, LimitError
from engine.formulae.occurrences import replaced
from engine.formulae.records import EMPTY, freshened, is_record_valued
from engine.formulae.reduction import apply, conjoin, evaluate, within_limits
from engine.formulae.substitution import fresh_name
from engine.formulae.terms import Formula, FormulaMeta, FreshMeta, Name
from engine.formulae.types import PROPOSITION, BasicType, FunctionType, Type
from engine.trees import labels
from engine.trees.addresses import Address, ancestors, covers, is_fixed
from engine.trees.labels import BOTTOM, EXISTENTIAL_VARIABLES, Fo, Label, Requirement, Ty
from engine.trees.modalities import AnyModality, Modality, ModalityMeta, path_between
from engine.trees.nodes import EMPTY_NODE, Node
from engine.trees.tree import Tree, axiom
from engine.values import Bindings, Meta, V, Value, fill, match

FRESH_PREFIXES = {"VAR": "x", "EVENTVAR": "e", "PROPVAR": "p"}
VARIABLE_KINDS = {"entity": "x", "event": "e", "prop": "p"}
_FRESH_KEYS = {FreshMeta(name).key: prefix for name, prefix in FRESH_PREFIXES.items()}
_UNEVALUATED_LINK = Requirement(labels.Feature("eval"))
_MAX_LABELS = 300


def compile_effect(command: Command) -> Effect:
    effect, arguments = _EFFECTS[command.name], command.arguments
    if len(arguments) == 1:
        only = arguments[0]
        return lambda tree, bindings, context: effect(tree, bindings, context, only)
    return lambda tree, bindings, context: effect(tree, bindings, context, *arguments)


def check_room(node: Node) -> None:
    if len(node.labels) > _MAX_LABELS:
        raise LimitError(f"a node with more than {_MAX_LABELS} labels")


def _ground(pattern: V, tree: Tree, bindings: Bindings) -> tuple[V, Tree]:
    """Fill in every metavariable, so that no tree ever holds one."""
    if not pattern.metas:
        return pattern, tree
    for key, prefix in _FRESH_KEYS.items():
        if key in pattern.metas:
            name, counters = fresh_name(prefix, tree.counters)
            bindings, tree = {**bindings, key: Name(name)}, tree.with_counters(counters)
    filled = fill(pattern, bindings)
    return (filled if pattern.metas <= bindings.keys() else _inert(filled)), tree


def _inert(pattern: V) -> V:
    """An unbound metavariable is put as a constant of the same spelling."""

    def constant(term: Value) -> Value:
        if not isinstance(term, Meta):
            return term.mapped(constant) if term.metas else term
        if term.name in EXISTENTIAL_VARIABLES:
            return term
        if isinstance(term, Formula | Type):
            return BasicType(term.name) if isinstance(term, Type) else Name(term.name)
        raise FormulaError(f"{term.name} is not bound.")

    return cast(V, constant(pattern))


def _target(tree: Tree, bindings: Bindings, modality: AnyModality) -> Address | None:
    path = bindings.get(modality.key) if isinstance(modality, ModalityMeta) else modality
    end = path.follow(tree.pointer) if path else None
    return end if end in tree.nodes else None


def _with_formula(tree: Tree, formula: Formula, context: Context) -> Tree:
    return tree.with_label(Fo(within_limits(evaluate(formula, context.meter), context.meter)))


def _make(tree: Tree, bindings: Bindings, _: Context, step: Modality) -> Outcome | None:
    daughter = tree.pointer + step.steps[0][1]
    if BOTTOM in tree.pointed.held and daughter[-1] != "L":
        return None
    return (tree if daughter in tree.nodes else tree.with_node(daughter, EMPTY_NODE)), bindings


def _go(tree: Tree, bindings: Bindings, _: Context, modality: AnyModality) -> Outcome | None:
    end = _target(tree, bindings, modality)
    return (tree.pointing_at(end), bindings) if end else None


def _go_first(tree: Tree, bindings: Bindings, context: Context, label: Label) -> Outcome | None:
    test = compile_test(label)
    for address in (tree.pointer, *ancestors(tree.pointer)):
        if solutions := test(tree, address, bindings, context):
            return tree.pointing_at(address), solutions[0]
    return None


def _go_local_event(tree: Tree, bindings: Bindings, _: Context, back: Meta) -> Outcome | None:
    for address in (tree.pointer, *ancestors(tree.pointer)):
        node, event = tree.nodes[address], address + "0"
        if PROPOSITION in (node.type, node.required_type) and event in tree.nodes:
            way_back = path_between(event, tree.pointer)
            return tree.pointing_at(event), {**bindings, back.key: way_back}
        if address.endswith("L") or PROPOSITION in (node.type, node.required_type):
            break
    return None


def _put(tree: Tree, bindings: Bindings, context: Context, pattern: Label) -> Outcome:
    label, tree = _ground(pattern, tree, bindings)
    for part in label.labels if isinstance(label, labels.AllOf) else (label,):
        if isinstance(part, Fo):
            tree = _with_formula(tree, part.formula, context)
        else:
            tree = tree.with_label(within_limits(part, context.meter) if pattern.metas else part)
    check_room(tree.pointed)
    return tree, bindings


def _delete(tree: Tree, bindings: Bindings, _: Context, pattern: Label) -> Outcome:
    node = tree.nodes[tree.pointer]
    for label in node.requirements if type(pattern) is Requirement else node.labels:
        if match(pattern, label, bindings) is not None:
            return tree.with_node(tree.pointer, node.removing(label)), bindings
    return tree, bindings


def _ttr_put(tree: Tree, bindings: Bindings, context: Context, pattern: Formula) -> Outcome:
    if tree.pointed.formula:
        return tree, bindings
    pattern, counters = freshened(pattern, tree.counters)
    formula, tree = _ground(pattern, tree.with_counters(counters), bindings)
    # Not evaluated yet: `p(head)` must stay open to a head that LINK evaluation brings.
    return tree.with_label(Fo(within_limits(formula, context.meter))), bindings


def _fresh_put(
    tree: Tree, bindings: Bindings, _: Context, meta: FormulaMeta, kind: Name
) -> Outcome:
    name, counters = fresh_name(VARIABLE_KINDS[kind.text], tree.counters)
    variable = Name(name)
    return tree.with_counters(counters).with_label(Fo(variable)), {**bindings, meta.key: variable}


def _beta_reduce(tree: Tree, bindings: Bindings, context: Context) -> Outcome | None:
    argument, functor = tree.nodes.get(tree.pointer + "0"), tree.nodes.get(tree.pointer + "1")
    if not (argument and functor and argument.formula and functor.formula):
        return None
    if not (isinstance(functor.type, FunctionType) and functor.type.argument == argument.type):
        return None
    formula = apply(functor.formula, argument.formula, context.meter)
    formula = within_limits(evaluate(formula, context.meter), context.meter)
    node = tree.pointed.adding(Ty(functor.type.result)).adding(Fo(formula))
    return tree.with_node(tree.pointer, node), bindings


def _conjoin(tree: Tree, bindings: Bindings, context: Context, pattern: Formula) -> Outcome | None:
    other, tree = _ground(pattern, tree, bindings)
    own = tree.pointed.formula or (EMPTY if is_record_valued(other) else None)
    if own is None:
        return None
    both = conjoin(own, within_limits(other, context.meter))
    return _with_formula(tree, both, context), bindings


def _merge(tree: Tree, bindings: Bindings, _: Context, modality: AnyModality) -> Outcome | None:
    here, there = tree.pointer, _target(tree, bindings, modality)
    if there is None or is_fixed(there) or not is_fixed(here) or here.startswith(there):
        return None
    # A path written out is trusted, because grammars use one to merge across a link.
    if isinstance(modality, Meta) and not (covers(there, here) or covers(here, there)):
        return None
    fixed, unfixed = tree.pointed, tree.nodes[there]
    if not fixed.types_agree(unfixed):
        return None
    clash = fixed.formula and unfixed.formula and fixed.formula != unfixed.formula
    if clash and unfixed.formula and not is_record_valued(unfixed.formula):
        return None
    return tree.merged(there, here), bindings


def _merge_across(
    tree: Tree, bindings: Bindings, context: Context, modality: AnyModality
) -> Outcome | None:
    """Merge along a path that a test found, trusting it as one that is written out."""
    return _merge(tree, bindings, context, fill(modality, bindings))


def _replace_term(
    tree: Tree, bindings: Bindings, context: Context, old: Formula, new: Formula
) -> Outcome | None:
    own = tree.pointed.formula
    if own is None:
        return None
    new, tree = _ground(new, tree, bindings)
    changed = within_limits(replaced(own, _inert(fill(old, bindings)), new), context.meter)
    return _with_formula(tree, changed, context), bindings


def _unreduce(tree: Tree, bindings: Bindings, _: Context) -> Outcome:
    for address in ancestors(tree.pointer):
        node = tree.nodes[address]
        if node.type is None:
            break
        if address + "0" in tree.nodes and address + "1" in tree.nodes:
            computed = [label for label in node.labels if isinstance(label, Ty | Fo)]
            node = node.removing(*computed).adding(Requirement(Ty(node.type)))
        if address + "L" in tree.nodes:
            node = node.adding(_UNEVALUATED_LINK)
        tree = tree.with_node(address, node.removing(BOTTOM))
    return tree, bindings


def _copy_content(
    tree: Tree, bindings: Bindings, _: Context, modality: AnyModality
) -> Outcome | None:
    source = tree.nodes.get(_target(tree, bindings, modality) or "", EMPTY_NODE)
    if source.type is None:
        return None
    tree = tree.with_label(Ty(source.type))
    return (tree.with_label(Fo(source.formula)) if source.formula else tree), bindings


def _do(tree: Tree, bindings: Bindings, context: Context, meta: Meta) -> Outcome:
    rerun: Rerun | None = bindings.get(meta.key)
    if rerun is None:
        return tree, bindings
    # The actions see the context that they first ran in, so that rerunning a rerun comes to an end.
    context = replace(context, earlier=rerun.utterance.earlier)
    first_block = rerun.first_block
    for action in rerun.utterance.actions[rerun.first_action :]:
        tree, first_block = action.rerun(tree, context, first_block), 0
    return tree, bindings


def _saturate_scope(
    tree: Tree, bindings: Bindings, _: Context, wide: Formula, narrow: Formula
) -> Outcome:
    pair = _inert(fill(wide, bindings)), _inert(fill(narrow, bindings))
    for statement in scope.missing_statements(tree.pointed, *pair):
        tree = tree.with_label(statement)
    return tree, bindings


def _without(tree: Tree, unwanted: Callable[[Label], bool]) -> Tree:
    node = tree.pointed
    return tree.with_node(tree.pointer, node.removing(*filter(unwanted, node.labels)))


def _unassert(tree: Tree, bindings: Bindings, _: Context) -> Outcome:
    return _without(tree, lambda label: labels.asserter(label) is not None), bindings


def _infer_speech_act(tree: Tree, bindings: Bindings, context: Context) -> Outcome:
    if not context.inferring:
        bare = _without(tree, lambda label: isinstance(label, labels.SpeechAct))
        context = replace(context, inferring=True)
        for rule in context.grammar.speech_act_rules:
            if outcomes := rule.apply(bare, context):
                return outcomes[0][0], bindings
    return tree, bindings


def _asking(request: str) -> Effect:
    return lambda tree, bindings, context: (
        (tree, {**bindings, request: True}) if context.situation else None
    )


_EFFECTS: dict[str, Callable[..., Outcome | None]] = {
    "abort": lambda _tree, _bindings, _: None,
    "do_nothing": lambda tree, bindings, _: (tree, bindings),
    "make": _make,
    "go": _go,
    "gofirst": _go_first,
    "golocalevent": _go_local_event,
    "put": _put,
    "delete": _delete,
    "ttrput": _ttr_put,
    "freshput": _fresh_put,
    "beta-reduce": _beta_reduce,
    "conjoin": _conjoin,
    "merge": _merge,
    "merge_across": _merge_across,
    "replace_term": _replace_term,
    "unreduce": _unreduce,
    "copy_content": _copy_content,
    "do": _do,
    "saturate_scope_dep": _saturate_scope,
    "addaxiom": lambda tree, bindings, _: (axiom(tree.counters), bindings),
    "ground": _asking(GROUNDS),
    "open_floor": _asking(OPENS_FLOOR),
    "unassert": _unassert,
    "infer-sa": _infer_speech_act,
}
