"""The maximal semantics of a partial DS-TTR tree: all that the words so far have said."""

from engine.budget import Meter
from engine.errors import FormulaError
from engine.formulae.records import EMPTY, freshened, merge, without_head
from engine.formulae.reduction import apply, evaluate, within_limits
from engine.formulae.subtyping import is_subtype
from engine.formulae.terms import HEAD, Field, Formula, Infix, Lambda, Name, Predication, Record
from engine.formulae.types import PROPOSITION, FunctionType, Type
from engine.trees.addresses import ROOT, UNFIXED, Address, covers, is_fixed
from engine.trees.labels import QUESTION
from engine.trees.placeholders import SOME_ENTITY, placeholder
from engine.trees.tree import Tree

_ASKED = Record((Field("p", Predication(Name("question"), (Name(HEAD),)), PROPOSITION),))
_PREDICATE = "01"


def maximal_semantics(tree: Tree, meter: Meter) -> Formula:
    """A record type, or `(A || B)` while an unfixed node may or may not end up where it fits."""
    merged, certain = tree, True
    for unfixed in sorted(address for address in tree.nodes if not is_fixed(address)):
        target = _landing_site(merged, unfixed, meter) if unfixed in merged.nodes else None
        if target:
            merged = merged.merged(unfixed, target)
            at_clause_edge = unfixed == "0*" or unfixed.endswith(("L*", "U"))
            certain = target == _PREDICATE or not at_clause_edge
    meaning = _Reader(merged, meter).meaning()
    return meaning if certain else Infix("||", (_Reader(tree, meter).meaning(), meaning))


def _landing_site(tree: Tree, unfixed: Address, meter: Meter) -> Address | None:
    node = tree.nodes[unfixed]
    for address in sorted(tree.nodes):
        other = tree.nodes[address]
        if (
            is_fixed(address)
            and not tree.has_daughter(address)
            and covers(unfixed, address)
            and node.types_agree(other)
            and not (
                node.formula
                and other.formula
                and not is_subtype(node.formula, other.formula, meter)
            )
        ):
            return address
    return None


class _Reader:
    """Computes the value of each node from its daughters, inventing what is still missing."""

    def __init__(self, tree: Tree, meter: Meter) -> None:
        self.tree = tree
        self.counters = tree.counters
        self.meter = meter
        self.values: dict[Address, Formula] = {}

    def meaning(self) -> Formula:
        for address in sorted(self.tree.nodes, reverse=True):
            self.values[address] = within_limits(self._value(address), self.meter)
        try:
            return evaluate(self.values[ROOT], self.meter)
        except FormulaError:
            return self.values[ROOT]

    def _fresh(self, formula: Formula) -> Formula:
        formula, self.counters = freshened(formula, self.counters)
        return formula

    def _type(self, address: Address) -> Type | None:
        node = self.tree.nodes[address]
        return node.required_type or node.type

    def _value(self, address: Address) -> Formula:
        value = self._own_value(address)
        unfixed = [self.values[address + step] for step in UNFIXED if address + step in self.values]
        crowded = len(unfixed) == 2 or all(address + step in self.values for step in "01")
        for content in unfixed:
            is_function = isinstance(content, Lambda)
            said = self._apply(content, self._fresh(SOME_ENTITY)) if is_function else content
            if crowded:
                value = merge(without_head(said), value)
            else:
                value = said if is_function else merge(said, value)
        if address + "L" in self.values:
            value = merge(self.values[address + "L"], value)
        if QUESTION in self.tree.nodes[address].held:
            value = merge(value, self._fresh(_ASKED))
        return value

    def _own_value(self, address: Address) -> Formula:
        argument, functor = self.values.get(address + "0"), self.values.get(address + "1")
        if argument and functor:
            return self._apply(functor, argument)
        if formula := self.tree.nodes[address].formula:
            return formula
        if functor:
            kind = self._type(address + "1")
            wanted = kind.argument if isinstance(kind, FunctionType) else None
            return self._apply(functor, self._fresh(placeholder(wanted)))
        own = self._fresh(placeholder(self._type(address)))
        return merge(without_head(argument), own) if argument else own

    def _apply(self, functor: Formula, argument: Formula) -> Formula:
        try:
            return within_limits(apply(functor, argument, self.meter), self.meter)
        except FormulaError:
            # An ill-formed tree still has a meaning so far: what its sound parts say.
            parts = [part if isinstance(part, Record) else EMPTY for part in (argument, functor)]
            return merge(*parts)
