"""Generation with a learned lexicon: the most probable strings go first.

A lexicon gives the probability of an entry given its word, which is near 1 for a word that was met
once. So a string is also weighed by how common its words were in training, if that is known.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count
from math import inf, log

from engine.actions.grammar import Grammar
from engine.generation.space import Point, Space
from engine.generation.states import GeneratorState

_POINTS_IN_STRICT_ORDER = 80
_PROGRESS = 5
"""After those, what a constant of the goal is worth once said, against a cost."""


def likeliest_first(space: Space) -> Iterator[Point]:
    """The points that have reached the goal, best first. A long search then favours progress."""
    grammar, numbers = space.start.before.grammar, count()
    space.words.sort(key=lambda word: _rarity(grammar, [word]))
    waiting: list[tuple[float, int, bool, Point]] = []
    bonus = 0

    def wait(cost: float, has_arrived: bool, point: Point) -> None:
        priority = cost + _rarity(grammar, point.words) - bonus * point.said.total()
        heapq.heappush(waiting, (priority, next(numbers), has_arrived, point))

    wait(0, False, space.start)
    while waiting:
        if not bonus and len(space.entered) >= _POINTS_IN_STRICT_ORDER:
            bonus = _PROGRESS
            waiting[:] = sorted((c - bonus * p.said.total(), n, a, p) for c, n, a, p in waiting)
        _, _, has_arrived, point = heapq.heappop(waiting)
        if has_arrived:
            yield point
        elif point is space.start or space.enter(point):
            if point.state.arrived:
                wait(_cost(point.state), True, point)
            for later in space.successors(point):
                seeds = later.attempt.seeds if later.attempt else ()
                wait(min(seed.cost for seed in seeds), False, later)


def costs(space: Space, strings: Sequence[tuple[str, ...]]) -> list[float]:
    """Of the best derivation of the goal that each string has."""
    found = []
    for words in strings:
        point = space.start
        for word in words:
            point = point.edges[word]
        found.append(_cost(point.state) + _rarity(point.state.grammar, words))
    return found


def _cost(state: GeneratorState) -> float:
    return min((made.cost for made in state.arrived), default=inf)


def _rarity(grammar: Grammar, words: Sequence[str]) -> float:
    """Measured from the commonest word, so that length alone counts for little."""
    counts, most = grammar.word_counts, grammar.highest_word_count
    return sum(log(most / counts.get(word, 1)) for word in words)
