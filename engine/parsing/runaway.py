"""Finding the rule to blame when a budget runs out."""

from collections import Counter
from dataclasses import dataclass
from itertools import takewhile

from engine.actions.action import Action
from engine.parsing.closure import Search
from engine.parsing.tuples import Exploration, ParserTuple, TreeEdge

_SUSPICIOUS_REPEATS = 4
_REPEATS_SHOWN = 3
_TUPLES_KEPT = 300


@dataclass(frozen=True, slots=True)
class Runaway:
    limit: str
    """What ran out, in words: "more than 30,000 trees"."""
    growing: tuple[Action, ...]
    """The rules that keep growing the tree, the worst first. None do if the input is to blame."""
    running: Action | None
    witness: ParserTuple | None
    """A tree a few rounds into the growth, small enough to look at."""
    cycle: tuple[TreeEdge, ...] = ()
    """One round of what keeps repeating."""


def diagnose(search: Search, limit: str) -> tuple[Runaway, Exploration]:
    """What went wrong, and the first part of the search, which is all that is worth keeping."""
    tuples = search.found.tuples
    largest = sorted(tuples, key=lambda made: len(made.tree.nodes))[-1:]
    growth = max(map(_growth, [*tuples[-1:], *largest]), key=len, default=[])
    counts = Counter(made.action for made in growth).most_common()
    threshold = max(_SUSPICIOUS_REPEATS, counts[0][1] // 2 if counts else 0)
    growing = tuple(rule for rule, count in counts if rule and count >= threshold)
    rounds = [made for made in growth if growing and made.action is growing[0]]
    witness = rounds[_REPEATS_SHOWN - 1] if rounds else None

    cycle = search.loop
    if witness:
        last_round = takewhile(
            lambda made: made is not rounds[_REPEATS_SHOWN - 2], witness.lineage()
        )
        cycle = [TreeEdge(m.previous, m, m.action) for m in last_round if m.previous][::-1]

    kept = {*tuples[:_TUPLES_KEPT], *(cycle[-1].source.lineage() if cycle else ())}
    kept |= {edge.target for edge in cycle}
    rejoinings = [edge for edge in search.found.rejoinings if {edge.source, edge.target} <= kept]
    exploration = Exploration([made for made in tuples if made in kept], rejoinings)
    return Runaway(limit, growing, search.running, witness, tuple(cycle)), exploration


def _growth(last: ParserTuple) -> list[ParserTuple]:
    """The steps since the last word that added a node, or added again at the same node."""
    since_word = takewhile(lambda made: made.setting is last.setting, last.lineage())
    growth = []
    sites = set()
    for made in reversed(list(since_word)):
        if made.previous is None or made.action is None or made.action.word:
            continue
        before, after = made.previous.tree, made.tree
        site = made.action, before.pointer
        adds = before.nodes != after.nodes and len(after.pointed.labels) >= len(
            before.pointed.labels
        )
        if len(after.nodes) > len(before.nodes) or (adds and site in sites):
            growth.append(made)
        sites.add(site)
    return growth
