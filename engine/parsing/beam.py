"""Parsing with probabilities: each word keeps only its most probable trees."""

from collections.abc import Sequence
from itertools import product
from math import exp

from engine.actions.action import Action
from engine.parsing.closure import Search
from engine.parsing.tuples import ParserTuple, Setting
from engine.trees.tree import Tree

BEAM_WIDTH = 500
"""The most ways of taking one word that are kept. Each brings the trees that rules make of it."""


def best_first(
    search: Search, sources: Sequence[ParserTuple], entries: Sequence[Action], setting: Setting
) -> tuple[list[ParserTuple], bool]:
    """The trees after a word, and whether the beam left any out.

    The most probable go first, so each tree is recorded with the best derivation that it has.
    """
    found: dict[Tree, ParserTuple] = {}
    taken = 0
    for source, entry in sorted(product(sources, entries), key=lambda p: p[0].cost + p[1].cost):
        for seed in search.scan([source], [entry], setting):
            if taken == BEAM_WIDTH:
                return list(found.values()), True
            if seed.tree not in found:
                taken += 1
                for made in search.close([seed], search.grammar.rules, setting):
                    found.setdefault(made.tree, made)
    return list(found.values()), False


def shares(rivals: Sequence[ParserTuple]) -> tuple[float, ...]:
    """The probabilities of some derivations, scaled so that they add up to 1."""
    least = min((made.cost for made in rivals), default=0)
    weights = [exp(least - made.cost) for made in rivals]
    total = sum(weights)
    return tuple(weight / total for weight in weights)
