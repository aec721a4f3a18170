"""Goals: what is to be said."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from engine.budget import Budget, Meter
from engine.errors import FormulaError, InputError, LimitError
from engine.formulae.reduction import apply
from engine.formulae.substitution import FRESH_NAME, Counters, substitute
from engine.formulae.terms import HEAD, Formula, Name, Record
from engine.formulae.types import PROPOSITION
from engine.generation.content import all_constants, constants, spellings, vocabulary
from engine.parsing.state import State
from engine.trees.addresses import ROOT, Address, ancestors
from engine.trees.labels import BOTTOM, Fo, Label, Relation, Requirement, Ty
from engine.trees.nodes import Node
from engine.trees.tree import Tree
from engine.values import cached

OPEN = Relation("...")
"""On a node of a goal: it may have more labels and more daughters than the goal gives it."""
UNSTATED = frozenset([BOTTOM, OPEN])


@dataclass(frozen=True)
class Goal:
    """A tree, and the node of it to put into words. The tree's pointer is at that node."""

    tree: Tree

    @classmethod
    def of_tree(cls, tree: Tree, focus: Address = ROOT) -> "Goal":
        """The rest of the tree is kept, as the place in which a subtree is said."""
        if focus not in tree.nodes:
            raise InputError(
                f"The goal has no node {focus}. Its nodes are {', '.join(sorted(tree.nodes))}."
            )
        return cls(Tree(dict(sorted(tree.nodes.items())), focus, {}))

    @classmethod
    def of_formula(cls, formula: Formula) -> "Goal":
        """Any tree with this formula or record type at its root."""
        return cls(Tree({ROOT: Node((Ty(PROPOSITION), Fo(formula), OPEN))}, ROOT, {}))

    @classmethod
    def of_parse(cls, state: State, reading: int = 1) -> "Goal":
        """The fullest tree of a reading, so that what was elided can also be said in full."""
        chosen = state.reading_tuples or state.complete
        if not 1 <= reading <= len(chosen):
            raise InputError(f"There is no reading {reading}: the utterance has {len(chosen)}.")
        formula = chosen[reading - 1].tree.formula
        trees = [made.tree for made in state.complete if made.tree.formula == formula]
        return cls.of_tree(max(trees, key=lambda tree: len(tree.nodes)))

    @property
    def focus(self) -> Address:
        return self.tree.pointer

    @cached
    def addresses(self) -> tuple[Address, ...]:
        """The nodes to be said, mothers first."""
        return tuple(sorted(a for a in self.tree.nodes if a.startswith(self.focus)))

    @cached
    def is_partial(self) -> bool:
        return any(self.tree.nodes[address].requirements for address in self.addresses)

    @cached
    def is_fragment(self) -> bool:
        """Whether it is less than a clause, and so does not grow from the axiom."""
        node = self.tree.pointed
        return self.focus != ROOT or (node.type or node.required_type) not in (None, PROPOSITION)

    @cached
    def open_addresses(self) -> tuple[Address, ...]:
        return tuple(address for address, node in self.tree.nodes.items() if OPEN in node.held)

    @cached
    def constants(self) -> Counter[str]:
        return all_constants(self.tree)

    @cached
    def vocabulary(self) -> dict[str, None]:
        """Its constants, and its variables too, since a lexicon may spell a constant like one."""
        formulae = [node.formula for node in self.tree.nodes.values() if node.formula]
        return dict.fromkeys([*self.constants, *[n for f in formulae for n in vocabulary(f)]])

    @cached
    def blanks(self) -> int:
        """The number of metavariables in its formulae, each of which any one constant may fill."""
        nodes = self.tree.nodes.values()
        return len({key for node in nodes if node.formula for key in node.formula.metas})

    def first_tree(self, counters: Counters) -> Tree:
        """Where a fragment starts: the goal, with the nodes to be said still required."""
        nodes = {
            address: node.removing(OPEN)
            for address, node in self.tree.nodes.items()
            if not address.startswith(self.focus)
        }
        for address in ancestors(self.focus):
            if "L" not in self.focus[len(address) :]:
                kept = [x for x in nodes[address].labels if not isinstance(x, Ty | Fo)]
                nodes[address] = Node(tuple(dict.fromkeys([*_required(nodes[address]), *kept])))
            elif self.focus[len(address)] == "L" and (copy := self._copy_of(address)):
                nodes[address] = nodes[address].adding(Fo(copy))
        nodes[self.focus] = Node(_required(self.tree.pointed))
        highest = dict(counters)
        for name in (n for node in nodes.values() for x in node.labels for n in spellings(x)):
            if fresh := FRESH_NAME.fullmatch(name):
                highest[fresh[1]] = max(highest.get(fresh[1], 0), int(name[fresh.end(1) :]))
        return Tree(nodes, self.focus, highest)

    def _copy_of(self, host: Address) -> Formula | None:
        """A record type as it was before its link was evaluated, which the link still holds."""
        formula = self.tree.nodes[host].formula
        head = formula.by_label.get(HEAD) if isinstance(formula, Record) else None
        linked = [n.formula for a, n in self.tree.nodes.items() if a.startswith(host + "L")]
        copies = [f for f in linked if isinstance(f, Record) and f.by_label.get(HEAD) == head]
        return min(copies, key=lambda copy: copy.size) if head and copies else None

    def with_labels(self, address: Address, labels: Sequence[Label]) -> "Goal":
        """Replace the labels of a node. The formulae above it follow, or else are left open."""
        old = Goal.of_tree(self.tree, address).tree
        new = self.tree.with_node(address, Node(tuple(labels)))
        changed = address
        for mother in ancestors(address):
            node = old.nodes[mother]
            if old.nodes[address].formula != new.nodes[address].formula and node.formula:
                formula = _recomputed(old, new, mother, changed)
                node = node.adding(Fo(formula)) if formula else node.removing(Fo(node.formula))
                changed = changed if formula == old.nodes[mother].formula else mother
                new = new.with_node(mother, node)
        return replace(self, tree=new)


def _required(node: Node) -> tuple[Label, ...]:
    kind = node.type or node.required_type
    return (Requirement(Ty(kind)),) if kind else ()


def _applied(tree: Tree, mother: Address) -> Formula | None:
    argument, functor = tree.nodes.get(mother + "0"), tree.nodes.get(mother + "1")
    if argument and functor and argument.formula and functor.formula:
        with suppress(FormulaError, LimitError):
            return apply(functor.formula, argument.formula, Meter(Budget()))
    return None


def _recomputed(old: Tree, new: Tree, mother: Address, changed: Address) -> Formula | None:
    """By application if that gave the old formula, or else by exchanging one constant."""
    formula = old.nodes[mother].formula
    if formula is None or _applied(old, mother) == formula:
        return _applied(new, mother)
    before, after = old.nodes[changed].formula, new.nodes[changed].formula
    lost, gained = constants(before) - constants(after), constants(after) - constants(before)
    if lost and constants(formula).keys().isdisjoint(lost):
        return formula
    if before and len(lost) == len(gained) == 1:
        (name,), (other,) = lost, gained
        exchange = {name: Name(other)}
        if substitute(before, exchange) == after and constants(formula)[name] == lost[name]:
            return substitute(formula, exchange)
    return None


def stated_labels(node: Node) -> list[Label]:
    """Those that say something. The bottom restriction only limits how a tree may grow."""
    return [label for label in node.labels if label not in UNSTATED]
