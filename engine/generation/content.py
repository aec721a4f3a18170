"""What a formula says, whatever its shape: its constants, and how often each is mentioned."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import lru_cache

from engine.formulae import terms
from engine.formulae.terms import Formula, Name
from engine.trees.tree import Tree
from engine.values import Value

VARIABLE = re.compile(r"[xyzepr]\d*|pred\d+")
METAVARIABLE = re.compile(r"[U-Z]\d*|META")
"""What an action leaves in a tree for a value that is still to be found."""
_PLACEHOLDER = re.compile(r"[a-z]|[A-Z]\d*|META|head|reftime")
# A merge may turn an indefinite into a definite, so it is not certain to last.
_WEAK_BINDER = "eps"

Mention = tuple[str, str]
"""The label of the field that a constant stands in, if any, and the constant."""


def is_constant(name: str) -> bool:
    return not (VARIABLE.fullmatch(name) or _PLACEHOLDER.fullmatch(name))


def spellings(value: Value) -> Iterator[str]:
    """Every name and field label in a label or a formula, of whatever kind."""
    if isinstance(value, Name | terms.Field):
        yield value.text if isinstance(value, Name) else value.label
    for child in value.children:
        yield from spellings(child)


def _walk(formula: Formula, bound: frozenset[str], label: str) -> Iterator[Mention]:
    match formula:
        case Name(text) if text not in bound and is_constant(text):
            yield label, text
        case terms.EpsilonTerm(binder) if binder != _WEAK_BINDER:
            yield label, binder
        case terms.Lambda(variable):
            bound |= {variable}
        case terms.Record(fields) | terms.OldRecord(fields):
            bound |= {field.label for field in fields}
        case terms.Field(_, Name("event"), None):
            # The records of 2010 share one such field among all the words that have it.
            return
        case terms.Field():
            label = formula.label
    for term in formula.subterms:
        yield from _walk(term, bound, label)


@lru_cache(maxsize=4096)
def _mentions(formula: Formula) -> tuple[Mention, ...]:
    return tuple(_walk(formula, frozenset(), ""))


@lru_cache(maxsize=4096)
def constants(formula: Formula | None) -> Counter[str]:
    """The result is shared, so it must not be changed."""
    return Counter(name for _, name in _mentions(formula)) if formula else Counter()


def constants_at_leaves(tree: Tree) -> Counter[str]:
    """What the words have put into a tree. A copy of a field or a term counts only once."""
    found: dict[tuple[Hashable, str, int], None] = {}
    for address, node in tree.nodes.items():
        if node.formula is None or tree.has_daughter(address):
            continue
        link = tree.nodes.get(address + "L")
        linked = constants(link.formula if link else None)
        if not linked <= constants(node.formula):
            linked = Counter()
        has_variable = any(map(VARIABLE.fullmatch, node.formula.names))
        source = node.formula if has_variable else address
        for (label, name), times in Counter(_mentions(node.formula)).items():
            for number in range(times if label else times - linked[name]):
                found[label or source, name, number] = None
    return Counter(name for _, name, _ in found)


def all_constants(tree: Tree) -> Counter[str]:
    """Each constant, as often as the leaves together or any one node mention it."""
    found = constants_at_leaves(tree)
    for node in tree.nodes.values():
        found |= constants(node.formula)
    return found
