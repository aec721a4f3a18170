"""Finding the few rules that are worth trying on a tree."""

from collections.abc import Sequence

from engine.actions.action import Action
from engine.actions.screening import Site, marks_consulted, may_apply
from engine.memo import Memo
from engine.trees.nodes import Marks
from engine.trees.tree import Tree

_KINDS_OF_NODE_KEPT = 1_000
_RULE_SETS_KEPT = 8

Candidates = tuple[list[Action], list[Action]]
"""The `*` rules and the optional ones, each in the grammar's order."""


class RuleIndex:
    """Screens the rules once for each kind of node that they can tell apart."""

    def __init__(self, rules: Sequence[Action]) -> None:
        self._rules = rules
        self._consulted = frozenset(m for rule in rules for m in marks_consulted(rule.blocks[0]))
        self._known: Memo[tuple[Marks, str, bool, bool, bool], Candidates] = Memo(
            _KINDS_OF_NODE_KEPT
        )

    def candidates(self, tree: Tree) -> Candidates:
        nodes, at = tree.nodes, tree.pointer
        # A plain tuple is quicker to make than the `Site` that it stands for.
        key = (
            nodes[at].marks & self._consulted,
            at[-1] if len(at) > 1 else "",
            at + "0" in nodes,
            at + "1" in nodes,
            at + "*" in nodes or at + "U" in nodes,
        )
        return self._known.get(key) or self._known.keep(key, self._screened(Site(*key)))

    def _screened(self, site: Site) -> Candidates:
        passed = [r for r in self._rules if r.needs <= site.marks and may_apply(r.blocks[0], site)]
        return [r for r in passed if r.starred], [r for r in passed if not r.starred]


class RuleIndexes:
    """For all of a grammar's rules, and for some of them."""

    def __init__(self) -> None:
        self._known: Memo[tuple[Action, ...], RuleIndex] = Memo(_RULE_SETS_KEPT)

    def __call__(self, rules: Sequence[Action]) -> RuleIndex:
        key = tuple(rules)
        return self._known.get(key) or self._known.keep(key, RuleIndex(key))
