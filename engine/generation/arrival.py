"""Whether a tree has reached the goal: the same nodes and labels, up to renaming.

A pronoun or an ellipsis site is one node that stands for a whole subtree of the goal.
"""

from itertools import takewhile

from engine.budget import Meter
from engine.formulae.terms import Formula, Record
from engine.generation.goals import OPEN, Goal, stated_labels
from engine.generation.mismatches import Mismatch
from engine.generation.renaming import Renaming, names_nothing, renaming
from engine.generation.subsumption import leaves_open, may_hold
from engine.parsing.tuples import ParserTuple
from engine.trees.addresses import ROOT, Address, ancestors
from engine.trees.labels import QUESTION, Fo, Label, Requirement, Ty
from engine.trees.semantics import maximal_semantics
from engine.trees.tree import Tree
from engine.values import cached


def is_finished(tree: Tree, goal: Goal) -> bool:
    """Whether an utterance could end with this tree, whatever it says."""
    if goal.is_partial:
        return True
    if goal.focus == ROOT:
        return tree.is_complete
    inside = [node for address, node in tree.nodes.items() if address.startswith(goal.focus)]
    return bool(inside) and not any(node.requirements for node in inside)


def difference(made: ParserTuple, goal: Goal, meter: Meter) -> Mismatch | None:
    """The first way in which a tree is not the goal. None if it is."""
    found = _Arrival(made, goal, meter).difference()
    return found or (None if is_finished(made.tree, goal) else Mismatch("unfinished", ROOT))


class _Arrival:
    def __init__(self, made: ParserTuple, goal: Goal, meter: Meter) -> None:
        self.made = made
        self.tree = made.tree
        self.goal = goal
        self.meter = meter
        self.names: Renaming = {}

    def difference(self) -> Mismatch | None:
        wanted = self.goal.tree.nodes
        for address in self.goal.addresses:
            if address in self.tree.nodes:
                if found := self._node_difference(address):
                    return found
            elif not self._is_elided(address):
                return Mismatch("missing-node", address)
        for address in self.tree.nodes:
            is_extra = address.startswith(self.goal.focus) and address not in wanted
            if is_extra and address[:-1] in wanted and OPEN not in wanted[address[:-1]].held:
                return Mismatch("extra-node", address)
        return None

    @cached
    def _substituted(self) -> set[Address]:
        """The leaves that got their formula from a rule, and not from a word."""
        found = set()
        for made in takewhile(lambda made: made.action, self.made.lineage()):
            if made.previous and made.action and not made.action.word:
                before, after = made.previous.tree, made.tree
                is_filled = after.pointed.formula and not before.pointed.formula
                in_place = before.pointer == after.pointer and len(before.nodes) == len(after.nodes)
                if is_filled and in_place and not after.has_daughter(after.pointer):
                    found.add(after.pointer)
        return found

    def _is_elided(self, address: Address) -> bool:
        leaf = next((above for above in ancestors(address) if above in self.tree.nodes), ROOT)
        if self.tree.has_daughter(leaf) or self.goal.tree.nodes[leaf].formula is None:
            return False
        return address[len(leaf)] in "01" or leaf in self._substituted

    def _node_difference(self, address: Address) -> Mismatch | None:
        node, wanted = self.tree.nodes[address], self.goal.tree.nodes[address]
        if node.held == wanted.held and all(map(names_nothing, node.labels)):
            return None
        unmatched = stated_labels(node)
        is_leaf = not self.tree.has_daughter(address)
        stands_for_subtree = is_leaf and self.goal.tree.has_daughter(address)
        for label in sorted(stated_labels(wanted), key=lambda label: not isinstance(label, Fo)):
            mine = next((x for x in unmatched if self._is_same(x, label, address)), None)
            if mine:
                unmatched.remove(mine)
            elif isinstance(label, Fo) and node.formula:
                return Mismatch("other-label", address, Fo(node.formula), label)
            elif isinstance(label, Ty | Fo | Requirement) or not (
                stands_for_subtree or (is_leaf and address in self._substituted)
            ):
                return Mismatch("missing-label", address, None, label)
        for label in unmatched:
            if isinstance(label, Ty | Fo):
                is_allowed = leaves_open(wanted, label)
            else:
                is_allowed = (stands_for_subtree or OPEN in wanted.held) and may_hold(
                    self.goal, address, label, self.meter, stands_for_subtree=True
                )
            if not is_allowed:
                return Mismatch("extra-label", address, label)
        return None

    def _is_same(self, mine: Label, wanted: Label, address: Address) -> bool:
        if type(mine) is not type(wanted) and not wanted.metas:
            return False
        if isinstance(mine, Fo) and isinstance(wanted, Fo):
            names = renaming(mine.formula, wanted.formula, self.names, self.meter)
            if names is None and address == ROOT:
                return self._asks(wanted.formula)
        else:
            names = renaming(mine, wanted, self.names, self.meter)
        self.names = self.names if names is None else names
        return names is not None

    def _asks(self, wanted: Formula) -> bool:
        """A record type can say that it is a question, which a tree says with a feature."""
        if not isinstance(wanted, Record):
            return False
        if not any(QUESTION in node.held for node in self.tree.nodes.values()):
            return False
        meaning = maximal_semantics(self.tree, self.meter)
        return renaming(meaning, wanted, {}, self.meter) is not None
