"""Self-repair: a word takes the place of an earlier one, and the words between are dropped."""

from collections.abc import Callable

from engine.parsing.analysis import Analysis, Edge, Token
from engine.parsing.closure import Search

_SPEECH_ACT_TEMPLATES = ("accept", "reject", "assert", "question")
"""These neither repair nor are repaired."""


def repair_edges(
    search: Search, analysis: Analysis, token: Token, is_site: Callable[[Token], bool]
) -> list[Edge]:
    """For each entry, the nearest earlier word that it can replace. The nearest come first."""
    entries = search.grammar.lexicon.entries(token.word)
    waiting = [entry for entry in entries if entry.name not in _SPEECH_ACT_TEMPLATES]
    edges: list[Edge] = []
    for old in analysis.clause_edges():
        if not waiting or (token.speaker, old.token.stage) in analysis.grounded:
            break
        replaced, site = old.end.action, old.end.previous
        if old.token.acknowledges or not (replaced and site and is_site(old.token)):
            continue
        if replaced.name not in _SPEECH_ACT_TEMPLATES:
            ends = search.scan([site], waiting, old.parent.setting(token))
            edges += [Edge(old.parent, token, end) for end in ends]
            waiting = [entry for entry in waiting if all(end.action is not entry for end in ends)]
    return edges
