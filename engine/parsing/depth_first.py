"""The search of the dialogue parser: follow the best edge, and backtrack when a word fails.

Computational rules run before a word, not after it, so each tree is just as an entry left it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from engine.formulae.terms import Name
from engine.parsing.analysis import CLAUSE_RULE, Analysis, Edge, Token, taking
from engine.parsing.closure import Search
from engine.parsing.tuples import ParserTuple, Setting
from engine.trees.tree import axiom

_COMPLETING_RULES = ("completion", "merge", "anticipation")


def analyses(
    search: Search, start: Analysis, words: tuple[Token, ...], participants: Sequence[Name]
) -> Iterator[Analysis]:
    """Every analysis of the start's words followed by `words`, best first."""
    current, tried = start, set()
    while True:
        while words:
            # Paths that meet in the same tree and context have the same future.
            junction = words[0].stage, current.end.tree, current.salient_tree
            edges = [] if junction in tried else word_edges(search, current, words[0])
            tried.add(junction)
            if not edges:
                break
            current, words = taking(edges, participants), words[1:]
        else:
            yield current
        while True:
            edge = current.edge
            if edge is None or edge.token.stage < start.horizon:
                return
            if current.untried:
                break
            current, words = edge.parent, (edge.token, *words)
        current = taking(current.untried, participants)


def adjusted(search: Search, analysis: Analysis, setting: Setting) -> list[ParserTuple]:
    """Left adjustment: the trees that rules can make of the current one."""
    return search.close([analysis.end], search.grammar.rules, setting)


def word_edges(search: Search, analysis: Analysis, token: Token) -> list[Edge]:
    """The ways of taking a word, those that leave least open first."""
    setting = analysis.setting(token)
    if token.acknowledges:
        return [Edge(analysis, token, _completed(search, analysis, setting))]
    entries = search.grammar.lexicon.entries(token.word)
    ends = search.scan([analysis.end], [entry for entry in entries if entry.starred], setting)
    restarts = []
    if ordinary := [entry for entry in entries if not entry.starred]:
        ready = adjusted(search, analysis, setting)
        ends += search.scan(ready, ordinary, setting)
        if token.opens_turn and all(rule.name != CLAUSE_RULE for rule in search.grammar.rules):
            for fresh, context in new_trees(search, ready, setting):
                restarts += search.scan(fresh, ordinary, context)
    edges = [Edge(analysis, token, end) for end in (*ends, *restarts)]
    return sorted(edges, key=_rank) if edges[1:] else edges


def _rank(edge: Edge) -> tuple[bool, float, float]:
    closed = edge.closed_clause()
    is_forced = closed is not None and closed is not edge.parent.end
    return is_forced, edge.end.cost, edge.end.tree.openness


def new_trees(
    search: Search, ready: Sequence[ParserTuple], setting: Setting
) -> Iterator[tuple[list[ParserTuple], Setting]]:
    """In a grammar with no rule for it, a turn may still start afresh after a complete tree."""
    for last in ready:
        if last.tree.is_complete:
            situation = setting.situation and replace(setting.situation, salient_tree=last.tree)
            context = Setting(setting.stage, last.as_antecedent(), situation)
            seed = search.record(ParserTuple(axiom(last.tree.counters), context, last))
            yield search.close([seed], search.grammar.rules, context), context


def _completed(search: Search, analysis: Analysis, setting: Setting) -> ParserTuple:
    """The tree taken as far as it goes without another word."""
    rules = [r for r in search.grammar.rules if r.starred or r.name.startswith(_COMPLETING_RULES)]
    reached = search.close([analysis.end], rules, setting)
    return min(reached, key=lambda made: (not made.tree.is_complete, made.tree.openness))
