"""Tree subsumption: whether a partial tree could still grow into the goal (DyLan manual, 4.1.1).

Each node must subsume the goal's node at its address. An unfixed node, with all below it, must
subsume some node that it could merge with. A requirement subsumes the label that meets it.
"""

from engine.budget import Meter
from engine.formulae.records import is_record_valued
from engine.formulae.terms import Formula, Name
from engine.formulae.types import ENTITY
from engine.generation.content import constants, constants_at_leaves, surplus
from engine.generation.goals import OPEN, UNSTATED, Goal, stated_labels
from engine.generation.mismatches import Mismatch
from engine.generation.prospects import prospects
from engine.generation.renaming import grows_into, occurs_in, renaming
from engine.generation.revisions import Revisions
from engine.generation.shapes import has_room, is_idle_link, says_again
from engine.trees.addresses import ROOT, UNFIXED, Address, covers
from engine.trees.labels import Feature, Fo, Label, Modal, Requirement, Ty
from engine.trees.modalities import Modality
from engine.trees.nodes import Node
from engine.trees.tree import Tree

Placement = dict[Address, Address]
"""The node of the goal that each node of a tree subsumes."""


class Subsumption:
    """Checks trees against one goal. Trees share most of their nodes, so verdicts are kept."""

    def __init__(self, goal: Goal, revisions: Revisions, *, repeats: bool = False) -> None:
        self.repeats = repeats
        """Whether an unfixed node may say again what the node that it merges with has said."""
        self.goal = goal
        self.revisions = revisions
        self._nodes = goal.tree.nodes
        self._verdicts: dict[tuple[frozenset[Label], Address, bool], Mismatch | None] = {}
        self.has_refused_repeat = False
        self._trees: dict[Tree, Mismatch | None] = {}
        self._landings: dict[Address, list[Address]] = {}
        self._parts: dict[Formula, bool] = {}
        self._unwanted_operators = [
            (labels, name)
            for labels, name in revisions.operators
            if not (goal.blanks or name in goal.constants or goal.tree.formula is None)
            and not any(revisions.may_remove(x) for x in labels if not isinstance(x, Requirement))
        ]

    def mismatch(self, tree: Tree, meter: Meter) -> Mismatch | None:
        """Why the tree does not subsume the goal. None if it does."""
        shape = tree.pointing_at(ROOT)
        if shape in self._trees:
            return self._trees[shape]
        found = self._place(tree, ROOT, ROOT, {}, meter, stops=True)
        if found is None and self.goal.open_addresses:
            found = self._excess(shape, meter)
        self._trees[shape] = found
        return found

    def matched(self, tree: Tree, meter: Meter) -> Placement:
        """The nodes that already have the content of a node of the goal, each with that node."""
        placement: Placement = {}
        self._place(tree, ROOT, ROOT, placement, meter)
        return {
            here: there
            for here, there in placement.items()
            if self._has_content(tree.nodes[here], self._nodes[there], meter)
        }

    def _has_content(self, node: Node, wanted: Node, meter: Meter) -> bool:
        if wanted.formula is None:
            return bool(node.type) or node.held >= {*stated_labels(wanted)}
        return bool(node.formula and renaming(node.formula, wanted.formula, {}, meter) is not None)

    def _place(
        self,
        tree: Tree,
        here: Address,
        there: Address,
        placement: Placement,
        meter: Meter,
        *,
        stops: bool = False,
    ) -> Mismatch | None:
        """Compare all from `here` down with all from `there` down, and give the first fault.

        Unless it `stops` there, the rest is placed too.
        """
        nodes = tree.nodes
        has_daughter = here + "0" in nodes or here + "1" in nodes
        key = nodes[here].held, there, has_daughter
        if key not in self._verdicts:
            self._verdicts[key] = self._node_mismatch(nodes[here], there, has_daughter, meter)
        first = self._verdicts[key]
        if first is None:
            placement[here] = there
        for step in "01L*U":
            if here + step not in nodes:
                continue
            if first and stops:
                break
            found = None
            if step in UNFIXED:
                found = self._land(tree, here + step, there + step, placement, meter)
            elif there + step in self._nodes:
                found = self._place(tree, here + step, there + step, placement, meter, stops=stops)
            elif OPEN not in self._nodes[there].held:
                found = Mismatch("extra-node", there + step)
            first = first or found
        return first

    def _land(
        self, tree: Tree, here: Address, unfixed: Address, placement: Placement, meter: Meter
    ) -> Mismatch | None:
        is_repeat = False
        if unfixed not in self._landings:
            anywhere = self.revisions.merges_anywhere
            self._landings[unfixed] = [a for a in self._nodes if anywhere or covers(unfixed, a)]
        for there in self._landings[unfixed]:
            meter.step()
            below: Placement = {}
            if self._place(tree, here, there, below, meter, stops=True) is None:
                is_local = there.startswith(unfixed[:-1])
                target = here[:-1] + there[len(unfixed) - 1 :] if is_local else there
                is_repeat = not self.repeats and says_again(tree, here, target)
                if not is_repeat:
                    placement.update(below)
                    return None
        if any(address.startswith(unfixed[:-1]) for address in self.goal.open_addresses):
            is_repeat = not (self.repeats or has_room(tree, here))
            if not is_repeat:
                return None
        self.has_refused_repeat |= is_repeat
        return Mismatch("repeat" if is_repeat else "no-landing", here)

    def _node_mismatch(
        self, node: Node, there: Address, has_daughter: bool, meter: Meter
    ) -> Mismatch | None:
        wanted = self._nodes[there]
        unlike = node.held - wanted.held - UNSTATED
        # The formula comes first, because it is the plainest reason.
        ordered = list(unlike) if len(unlike) < 2 else [x for x in node.labels if x in unlike]
        for label in sorted(ordered, key=lambda label: type(label) is not Fo):
            if self._fits(label, node, there, has_daughter, meter):
                continue
            if not self.revisions.may_remove(label):
                rivals = [x for x in wanted.labels if isinstance(x, Ty | Fo)]
                rival = next((x for x in rivals if type(x) is type(label)), None)
                return Mismatch("other-label" if rival else "extra-label", there, label, rival)
        return None

    def _may_gain_content(self, node: Node, there: Address) -> bool:
        """Whether a record type with only some of the goal's constants could get the others."""
        if link := self._nodes.get(there + "L"):
            if node.type == ENTITY:
                # An entity is copied into its link. Anything else starts with content of its own.
                return True
            own = constants(self._nodes[there].formula) - constants(link.formula)
            mine = constants(node.formula)
            return not (own and mine) or not own.keys().isdisjoint(mine)
        return (
            self.revisions.adds_to_formulae
            or self.revisions.wraps_formulae
            or bool(self.goal.open_addresses or self.goal.blanks)
            or any(not isinstance(r.label, Ty) for r in node.requirements)
            or any(a.startswith(there) and "L" in a[len(there) :] for a in self._nodes)
        )

    def _fits(
        self, label: Label, node: Node, there: Address, has_daughter: bool, meter: Meter
    ) -> bool:
        wanted = self._nodes[there]
        if isinstance(label, Requirement):
            return self._is_met(label.label, there, meter)
        if isinstance(label, Fo) and wanted.formula:
            if self.revisions.may_rewrite(node):
                return True
            if self.revisions.wraps_formulae and not is_record_valued(label.formula):
                return occurs_in(label.formula, wanted.formula, meter) and (
                    constants(label.formula) <= constants(wanted.formula) or bool(self.goal.blanks)
                )
            mine, goal = constants(label.formula), constants(wanted.formula)
            says_less = surplus(goal, mine) and not surplus(mine, goal)
            if says_less and is_record_valued(label.formula):
                return self._may_gain_content(node, there)
            return grows_into(label.formula, wanted.formula, meter)
        if isinstance(label, Ty) and wanted.type:
            return renaming(label.type, wanted.type, {}, meter) is not None
        if isinstance(label, Ty | Fo):
            return leaves_open(wanted, label)
        return may_hold(self.goal, there, label, meter, stands_for_subtree=not has_daughter)

    def _is_met(self, label: Label, there: Address, meter: Meter) -> bool:
        """False only if the goal shows that a requirement for this label can never be met."""
        wanted = self._nodes[there]
        if isinstance(label, Ty):
            kind = wanted.type or wanted.required_type
            return bool(label.metas or kind is None or kind.metas) or label.type == kind
        if isinstance(label, Feature):
            return label in wanted.held or OPEN in wanted.held or bool(wanted.requirements)
        if not isinstance(label, Modal) or label in wanted.held or self.goal.is_partial:
            return True
        if isinstance(label.modality, Modality) and label.modality.is_literal:
            end = label.modality.follow(there)
            if end in self._nodes and end:
                return self._is_met(label.label, end, meter)
            return bool(self.goal.open_addresses)
        return True

    def _excess(self, tree: Tree, meter: Meter) -> Mismatch | None:
        """Where the goal leaves the shape of the tree open, its content is the only bound."""
        said, wanted = constants_at_leaves(tree), self.goal.constants
        extra = surplus(said, wanted)
        if extra > self.goal.blanks:
            name = next(name for name, times in said.items() if times > wanted[name])
            return Mismatch("extra-content", tree.pointer, Name(name))
        for labels, name in self._unwanted_operators:
            if any(labels <= node.held for node in tree.nodes.values()):
                return Mismatch("extra-content", tree.pointer, Name(name))
        for address, formula in prospects(tree, self.revisions):
            if not self._is_part(formula, meter):
                return Mismatch("no-part", address, Fo(formula))
        # Each LINKed clause that has yet to get its predicate needs something left to say.
        idle = [
            address for address in tree.nodes if address[-1] == "L" and is_idle_link(tree, address)
        ]
        unsaid = surplus(wanted, said) + self.goal.blanks - extra
        return Mismatch("idle-link", idle[-1]) if len(idle) > unsaid else None

    def _is_part(self, formula: Formula, meter: Meter) -> bool:
        if formula not in self._parts:
            whole = self.goal.tree.formula
            self._parts[formula] = whole is None or (
                self.revisions.may_remove(Fo(formula)) or occurs_in(formula, whole, meter)
            )
        return self._parts[formula]


def leaves_open(wanted: Node, label: Ty | Fo) -> bool:
    """A goal may leave out a type or a formula, unless it says that the node still needs one."""
    return (wanted.type if isinstance(label, Ty) else wanted.formula) is None and (
        OPEN in wanted.held or not wanted.requirements
    )


def may_hold(
    goal: Goal, there: Address, label: Label, meter: Meter, *, stands_for_subtree: bool
) -> bool:
    """Whether the goal allows a label. A pronoun may have those of the phrase it stands for."""
    nodes = goal.tree.nodes
    if OPEN in nodes[there].held:
        return True
    below = (there + "0", there + "1") if stands_for_subtree else ()
    return any(
        type(other) is type(label) and renaming(label, other, {}, meter) is not None
        for address, node in nodes.items()
        if address == there or address.startswith(below)
        for other in node.labels
    )
