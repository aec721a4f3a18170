"""Word graphs, normalised as in van Noord, Bouma, Koeling and Nederhof (1999, section 3.1)."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from math import inf
from typing import NamedTuple

from engine.errors import NotationError, Place
from engine.values import cached

MOST_TRANSITIONS = 600_000
MOST_WORDS = 500
"""On one path."""


class Transition(NamedTuple):
    start: int
    end: int
    word: str
    acoustic: float = 0.0
    """A cost: the negative logarithm of a likelihood."""


@dataclass(frozen=True, eq=False)
class WordGraph:
    """It has no pauses. State 0 is the start, and every transition leads to a higher state."""

    transitions: tuple[Transition, ...]
    finals: Mapping[int, float]
    """The states at which the utterance may end, with the cost of ending there."""

    @classmethod
    def of_words(cls, words: Sequence[str]) -> "WordGraph":
        transitions = tuple(Transition(at, at + 1, word) for at, word in enumerate(words))
        return cls(transitions, {len(words): 0.0})

    @cached
    def leaving(self) -> Mapping[int, Sequence[Transition]]:
        """Every state, in ascending order, with the transitions that start there."""
        states = {0, *self.finals, *[transition.end for transition in self.transitions]}
        found: dict[int, list[Transition]] = {state: [] for state in sorted(states)}
        for transition in self.transitions:
            found[transition.start].append(transition)
        return found


class Link(NamedTuple):
    """A transition as a file gives it. A pause has no word."""

    start: Hashable
    end: Hashable
    word: str | None
    acoustic: float
    place: Place


def normalised(
    links: Sequence[Link], start: Hashable, finals: Mapping[Hashable, float], place: Place
) -> WordGraph:
    """Add each pause to the words after it, and drop what lies on no path to a final state."""
    order = _in_order(links, [start, *finals])
    leaving: dict[Hashable, list[Link]] = {state: [] for state in order}
    for link in links:
        leaving[link.start].append(link)
    onward: dict[Hashable, dict[tuple[Hashable, str], float]] = {}
    stopping: dict[Hashable, float] = {}
    size = 0
    for state in reversed(order):
        steps: dict[tuple[Hashable, str], float] = {}
        stop = finals.get(state, inf)
        for link in leaving[state]:
            if link.word is None:
                stop = min(stop, link.acoustic + stopping[link.end])
                _keep_cheapest(steps, onward[link.end].items(), link.acoustic)
            elif onward[link.end] or stopping[link.end] < inf:
                _keep_cheapest(steps, [((link.end, link.word), 0.0)], link.acoustic)
        onward[state], stopping[state] = steps, stop
        size += len(steps)
        if size > MOST_TRANSITIONS:
            message = f"Without its pauses the graph has over {MOST_TRANSITIONS:,} transitions."
            raise NotationError(place, message, "Prune it in the recogniser.")
    if not onward[start] and stopping[start] == inf:
        raise NotationError(place, "No path leads from the start of the graph to its end.")
    if not onward[start]:
        raise NotationError(place, "The graph is empty: it has pauses, but no word.")
    reached = {start: 0}
    for state in order:
        for end, _ in onward[state] if state in reached else ():
            reached[end] = max(reached.get(end, 0), reached[state] + 1)
    if max(reached.values()) > MOST_WORDS:
        message = f"The graph has a path of more than {MOST_WORDS} words."
        raise NotationError(place, message, "Give one utterance at a time.")
    numbers = {state: n for n, state in enumerate(filter(reached.__contains__, order))}
    transitions = [
        Transition(number, numbers[end], word, cost)
        for state, number in numbers.items()
        for (end, word), cost in onward[state].items()
    ]
    ends = {number: stopping[state] for state, number in numbers.items() if stopping[state] < inf}
    return WordGraph(tuple(transitions), ends)


def _keep_cheapest(
    steps: dict[tuple[Hashable, str], float],
    offers: Iterable[tuple[tuple[Hashable, str], float]],
    extra: float,
) -> None:
    for step, cost in offers:
        if cost + extra < steps.get(step, inf):
            steps[step] = cost + extra


def _in_order(links: Sequence[Link], states: Iterable[Hashable]) -> list[Hashable]:
    sorter: TopologicalSorter[Hashable] = TopologicalSorter(dict.fromkeys(states, ()))
    for link in links:
        sorter.add(link.end, link.start)
    try:
        return list(sorter.static_order())
    except CycleError as error:
        ring = error.args[1]
        pairs = set(pairwise(ring))
        last = max(link.place for link in links if (link.start, link.end) in pairs)
        shown = ring if len(ring) <= 9 else [*ring[:4], "…", *ring[-4:]]
        message = f"This link closes a cycle: {' → '.join(map(str, shown))}."
        raise NotationError(last, message, "A word graph only runs forward in time.") from None
