"""What a formula says, whatever its shape: its constants, and how often each is mentioned."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass

from engine.formulae import terms
from engine.formulae.terms import Formula, Name
from engine.memo import Memo
from engine.trees.addresses import Address
from engine.trees.tree import Tree
from engine.values import Value, cached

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
    waiting = [value]
    while waiting:
        part = waiting.pop()
        if type(part) is Name:
            yield part.text
        elif type(part) is terms.Field:
            yield part.label
        waiting += part.children[::-1]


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
        case terms.Path(terms.Record()):
            # It only refers to a field, and says nothing again.
            return
        case terms.Field():
            label = formula.label
    for term in formula.subterms:
        yield from _walk(term, bound, label)


@dataclass(frozen=True)
class _Content:
    formula: Formula
    constants: Counter[str]
    mentions: tuple[tuple[str, str, int], ...]
    """Each with the number of its like before it."""
    has_variable: bool

    @cached
    def vocabulary(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(spellings(self.formula)))


_CONTENTS: Memo[int, _Content] = Memo(100_000)
"""By the identity of a formula, which weighs as much as its terms."""
_NO_CONSTANTS: Counter[str] = Counter()


def _content(formula: Formula) -> _Content:
    if known := _CONTENTS.get(id(formula)):
        return known
    mentions = Counter(_walk(formula, frozenset(), ""))
    numbered = [(*mention, n) for mention, times in mentions.items() for n in range(times)]
    content = _Content(
        formula,
        Counter([name for _, name, _ in numbered]),
        tuple(numbered),
        any(map(VARIABLE.fullmatch, formula.names)),
    )
    return _CONTENTS.keep(id(formula), content, 5 + formula.size)


def constants(formula: Formula | None) -> Counter[str]:
    """The result is shared, so it must not be changed."""
    return _content(formula).constants if formula else _NO_CONSTANTS


def vocabulary(formula: Formula) -> tuple[str, ...]:
    """Its `spellings`, each once."""
    return _content(formula).vocabulary


def surplus(mine: Mapping[str, int], allowed: Mapping[str, int]) -> int:
    """`(mine - allowed).total()`, without building the difference."""
    total = 0
    for name, times in mine.items():
        if (extra := times - allowed.get(name, 0)) > 0:
            total += extra
    return total


def _is_handed_on(tree: Tree, link: Address) -> bool:
    """Whether a name that hangs from a functor, as a possessor may, is now in its argument."""
    name, argument = tree.nodes[link].formula, tree.nodes.get(link[:-2] + "0")
    return isinstance(name, Name) and name.text in constants(argument.formula if argument else None)


def constants_at_leaves(tree: Tree) -> dict[str, int]:
    """What the words have put into a tree. A copy of a field or a term counts only once."""
    found: dict[tuple[Hashable, str, int], None] = {}
    nodes = tree.nodes
    for address, node in nodes.items():
        if node.formula is None or address + "0" in nodes or address + "1" in nodes:
            continue
        if address.endswith("1L") and _is_handed_on(tree, address):
            continue
        content = _content(node.formula)
        link = nodes.get(address + "L")
        linked = constants(link.formula) if link else _NO_CONSTANTS
        if linked and surplus(linked, content.constants):
            linked = _NO_CONSTANTS
        source = node.formula if content.has_variable else address
        for label, name, number in content.mentions:
            if label:
                found[label, name, number] = None
            elif (own := number - linked.get(name, 0)) >= 0:
                found[source, name, own] = None
    said: dict[str, int] = {}
    for _, name, _ in found:
        said[name] = said.get(name, 0) + 1
    return said


def all_constants(tree: Tree) -> Counter[str]:
    """Each constant, as often as the leaves together or any one node mention it."""
    found = Counter(constants_at_leaves(tree))
    for node in tree.nodes.values():
        for name, times in constants(node.formula).items():
            found[name] = max(found[name], times)
    return found
