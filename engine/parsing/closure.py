"""Adjusting a state: applying computational rules until nothing new is found.

If a `*` rule applies to a tree, its result replaces that tree. Otherwise the tree stays, and the
result of every optional rule joins it.
"""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from itertools import takewhile

from engine.actions.action import Action
from engine.actions.context import Context, Outcome
from engine.actions.grammar import Grammar
from engine.budget import Meter
from engine.errors import LimitError
from engine.parsing.tuples import Exploration, ParserTuple, Setting, TreeEdge
from engine.trees.tree import Tree

APPLY: ContextVar[Callable[[Action, Tree, Context], Sequence[Outcome]]] = ContextVar(
    "apply", default=Action.apply
)
"""How this thread's searches run an action. Generation sets one that remembers."""


class Search:
    """The work done for one word: its meter, and the tuples found on the way."""

    def __init__(self, grammar: Grammar, meter: Meter) -> None:
        self.grammar = grammar
        self.meter = meter
        self.apply = APPLY.get()
        self.found = Exploration()
        self.running: Action | None = None
        """The action tried last, to be named if the budget runs out in it."""
        self.loop: list[TreeEdge] = []
        """The `*` rules that went round in a circle, if that is what stopped the search."""

    def context(self, setting: Setting) -> Context:
        return Context(self.grammar, self.meter, setting.earlier, setting.situation)

    def record(self, made: ParserTuple) -> ParserTuple:
        self.found.tuples.append(made)
        self.meter.count_tree(len(made.tree.nodes))
        return made

    def scan(
        self, sources: Iterable[ParserTuple], entries: Sequence[Action], setting: Setting
    ) -> list[ParserTuple]:
        """Apply each of a word's entries to each tree."""
        context = self.context(setting)
        made: dict[Tree, ParserTuple] = {}
        for source in sources:
            self.meter.step()
            marks = source.tree.pointed.marks
            for entry in entries:
                if not entry.needs <= marks:
                    continue
                self.running = entry
                for tree, bindings in self.apply(entry, source.tree, context):
                    if tree in made:
                        self.found.rejoinings.append(TreeEdge(source, made[tree], entry))
                    else:
                        made[tree] = self.record(
                            ParserTuple(tree, setting, source, entry, bindings)
                        )
        return list(made.values())

    def close(
        self,
        seeds: Sequence[ParserTuple],
        rules: Sequence[Action],
        setting: Setting,
        is_hopeless: Callable[[Tree], object] | None = None,
    ) -> list[ParserTuple]:
        """The trees that can be reached from the seeds and that no `*` rule replaces.

        No optional rule is tried on a tree that `is_hopeless`.
        """
        return _Closure(self, rules, setting).run(seeds, is_hopeless)


class _Closure:
    def __init__(self, search: Search, rules: Sequence[Action], setting: Setting) -> None:
        self.search = search
        self.candidates = search.grammar.index(rules).candidates
        self.setting = setting
        self.context = search.context(setting)
        # The dialogue parser takes the first solution even of a `+` rule.
        self.most = 1 if setting.situation else None
        self.seen: dict[Tree, ParserTuple] = {}
        self.settled: list[tuple[ParserTuple, Sequence[Action]]] = []
        """Each with the optional rules that may apply to it."""

    def run(
        self, seeds: Sequence[ParserTuple], is_hopeless: Callable[[Tree], object] | None
    ) -> list[ParserTuple]:
        self.seen = {seed.tree: seed for seed in seeds}
        for seed in seeds:
            self._settle(seed)
        if seeds and not self.settled:
            loop = self.search.found.rejoinings[-1]
            round_trip = takewhile(lambda made: made is not loop.target, loop.source.lineage())
            steps = [TreeEdge(m.previous, m, m.action) for m in round_trip if m.previous]
            self.search.loop = [*reversed(steps), loop]
            rules = [edge.action for edge in self.search.loop]
            names = dict.fromkeys(rule.name for rule in rules if rule and rule.starred)
            self.search.running = loop.action
            raise LimitError(f"a loop of * rules ({', '.join(names)})")
        search, context, apply = self.search, self.context, self.search.apply
        for source, optional in self.settled:
            search.meter.step()
            if is_hopeless and is_hopeless(source.tree):
                continue
            for rule in optional:
                search.running = rule
                if outcomes := apply(rule, source.tree, context):
                    for made in self._admit(source, rule, outcomes):
                        self._settle(made)
        return [made for made, _ in self.settled]

    def _settle(self, start: ParserTuple) -> None:
        """Apply `*` rules until none applies. One that changes nothing does not count."""
        waiting, apply = [start], self.search.apply
        while waiting:
            source = waiting.pop()
            tree = source.tree
            forced, optional = self.candidates(tree)
            for rule in forced:
                self.search.running = rule
                outcomes = apply(rule, tree, self.context)
                if outcomes and (outcomes[0][0] != tree or any(t != tree for t, _ in outcomes)):
                    waiting += reversed(self._admit(source, rule, outcomes))
                    break
            else:
                self.settled.append((source, optional))

    def _admit(
        self, source: ParserTuple, rule: Action, outcomes: Sequence[Outcome]
    ) -> list[ParserTuple]:
        new = []
        for tree, bindings in outcomes[: self.most]:
            known = self.seen.get(tree)
            if known is None:
                made = self.seen[tree] = ParserTuple(tree, self.setting, source, rule, bindings)
                new.append(self.search.record(made))
            elif known is not source:
                self.search.found.rejoinings.append(TreeEdge(source, known, rule))
        return new
