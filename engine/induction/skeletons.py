"""Trees with their content left out, and what rules and moves make of them.

A whole corpus needs few such trees, so the interpreter runs once on each and the learner's inner
loop only looks up the result. It follows that a rule cannot see inside a formula here, nor inside
a finished phrase.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from engine.actions.action import Action
from engine.actions.grammar import Grammar
from engine.budget import Budget, Meter
from engine.errors import InputError, LimitError
from engine.formulae.records import EMPTY
from engine.formulae.terms import Formula, Lambda
from engine.formulae.types import BasicType, FunctionType, Type
from engine.induction.moves import Move, idle_move, sites
from engine.notation.files import RULES
from engine.notation.loader import load_grammar
from engine.notation.printing import as_ascii
from engine.notation.source import SourceFile
from engine.parsing.closure import Search
from engine.parsing.tuples import ParserTuple, Setting
from engine.trees.addresses import Address, is_fixed
from engine.trees.labels import Fo
from engine.trees.tree import Tree, axiom

_BUDGET = Budget(trees=2_000, seconds=30)
_SETTING = Setting(0)


class Skeleton:
    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.sites = list(sites(tree))
        self.slots = [site.slot() for site in self.sites]
        self.idle_move = idle_move(tree)
        self.is_complete = tree.is_complete
        nodes = tree.nodes.items()
        self.left = {at for at, node in nodes if node.type and not tree.pointer.startswith(at)}
        """The finished nodes that the pointer has left."""
        self.gaps = sum(
            isinstance(node.required_type, BasicType) and not tree.has_daughter(at)
            for at, node in nodes
        ) - sum(not is_fixed(at) for at in tree.nodes)
        """At least this many words are still needed."""
        self.adjustments: list[Adjustment] | None = None
        self.results: dict[tuple[int, tuple[str, ...]], tuple[Move, Skeleton] | None] = {}


class Adjustment(NamedTuple):
    result: Skeleton
    merges: tuple[tuple[Address, Address], ...]
    """Each unfixed node that was merged on the way, and where."""


class Skeletons:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.examples: dict[Move, Tree] = {}
        """For each move, a tree to which it applies."""
        self._known: dict[Tree, Skeleton] = {}
        self.axiom = self._of(axiom({}))

    def adjustments(self, skeleton: Skeleton) -> list[Adjustment]:
        """What the rules make of a tree, where a word can go on or the sentence can end."""
        if skeleton.adjustments is None:
            seed = ParserTuple(skeleton.tree, _SETTING)
            try:
                ends = self._search().close([seed], self.grammar.rules, _SETTING)
            except LimitError as error:
                raise InputError(f"The rules do not come to an end: {error}.") from None
            useful = [end for end in ends if any(sites(end.tree)) or end.tree.is_complete]
            found = dict.fromkeys(Adjustment(self._of(end.tree), _merges(end)) for end in useful)
            skeleton.adjustments = list(found)
        return skeleton.adjustments

    def after(
        self, skeleton: Skeleton, site_number: int, arguments: tuple[str, ...]
    ) -> tuple[Move, Skeleton] | None:
        """The move that builds these arguments at a site, and its result."""
        key = site_number, arguments
        if key not in skeleton.results:
            site = skeleton.sites[site_number]
            kinds = [BasicType(name) for name in arguments]
            move, kind = site.move(kinds), site.type
            for argument in kinds:
                kind = FunctionType(argument, kind)
            tree = self.applied(compiled(move.entry(as_ascii(_blank(kind)))), skeleton.tree)
            skeleton.results[key] = (move, self._of(tree)) if tree else None
            self.examples.setdefault(move, skeleton.tree)
        return skeleton.results[key]

    def applied(self, entry: Action, tree: Tree) -> Tree | None:
        outcomes = entry.apply(tree, self._search().context(_SETTING))
        return outcomes[0][0] if outcomes else None

    def _search(self) -> Search:
        return Search(self.grammar, Meter(_BUDGET))

    def _of(self, tree: Tree) -> Skeleton:
        tree = _bare(tree)
        if tree not in self._known:
            skeleton = self._known[tree] = Skeleton(tree)
            if skeleton.idle_move:
                self.examples.setdefault(skeleton.idle_move, tree)
        return self._known[tree]


@lru_cache(maxsize=4096)
def compiled(entry: str) -> Action:
    return _loaded({}, entry).lexicon.entries("word")[0]


def without_hypotheses(rules: str) -> str:
    """DyLan's learner keeps its tree-building hypotheses among the rules, named `hyp-…`."""
    source = SourceFile(RULES, rules)
    found = [lines for lines in source.paragraphs() if lines[0].text.startswith("hyp-")]
    unwanted = {line.place.line for lines in found for line in lines}
    kept = ["" if number in unwanted else code for number, code in enumerate(source.code, start=1)]
    return "\n".join(kept) if found else rules


def rules_for_records(support: Mapping[str, str]) -> Grammar:
    """Raises `InputError` if a rule is faulty, as all that is learned would depend on that."""
    grammar = _loaded(support, "IF ty(t)\nTHEN abort")
    if error := next((f for f in grammar.diagnostics if f.severity == "error"), None):
        raise InputError(f"The rules cannot be used. {error}")
    if not grammar.rules:
        raise InputError("There are no computational actions to learn with.")
    return grammar


def _loaded(support: Mapping[str, str], entry: str) -> Grammar:
    # The second word only tells the loader that formulae are record types.
    lexicon = f"[1,0]\nword\n{entry}\n\n[1,0]\nother\nIF ty(t)\nTHEN ttrput([])"
    return load_grammar({**support, "lexicon.lex-top-1.txt": lexicon})


def _blank(kind: Type | None) -> Formula:
    return Lambda("R", _blank(kind.result)) if isinstance(kind, FunctionType) else EMPTY


def _bare(tree: Tree) -> Tree:
    """Without formulae or the inside of finished phrases, so that more paths meet in one tree."""
    busy = [tree.pointer, *[address for address, node in tree.nodes.items() if node.requirements]]
    hidden = tuple(
        address + step
        for address, node in tree.nodes.items()
        if node.type
        for step in ("01L" if address[-1] == "0" and not tree.pointer.startswith(address) else "01")
        if not any(other.startswith(address + step) for other in busy)
        and not (step == "L" and node.requirements)
    )
    nodes = {
        address: node.adding(Fo(_blank(node.type))) if node.formula else node
        for address, node in tree.nodes.items()
        if not address.startswith(hidden)
    }
    return Tree(nodes, tree.pointer, {})


def _merges(end: ParserTuple) -> tuple[tuple[Address, Address], ...]:
    found = []
    for made in end.lineage():
        before = made.previous.tree.nodes if made.previous else ()
        gone = [a for a in before if a not in made.tree.nodes and not is_fixed(a)]
        if gone:
            found.append((min(gone, key=len), made.tree.pointer))
    return tuple(reversed(found))
