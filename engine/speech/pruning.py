"""Cutting a large word graph down to its likeliest word strings, before it is parsed."""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from itertools import count, islice
from math import inf

from engine.budget import Budget, Meter
from engine.speech.graph import Transition, WordGraph
from engine.speech.methods import Method
from engine.speech.ngrams import Ngrams, Scorer, Words

_DIGITS = 6
_BEAM = 15.0
"""In a large graph, a history is dropped if it costs this much more than its state's best."""
_UNIGRAM_BEAM = 30.0
_MOST_WITHOUT_BEAM = 300


class _Vertex:
    """A state with an n-gram history: its least cost from the start, and the ways into it."""

    __slots__ = ("cost", "entries")

    def __init__(self, cost: float = inf) -> None:
        self.cost = cost
        self.entries: list[tuple[_Vertex, Transition, float]] = []


def pruned(graph: WordGraph, method: Method, ngrams: Ngrams | None, strings: int) -> WordGraph:
    """The transitions of the best paths for so many distinct strings. States keep their numbers."""
    if method.order and method.k_wg and len(graph.transitions) > _MOST_WITHOUT_BEAM:
        graph = _thinned(graph, method, ngrams)
    paths = list(islice(_likeliest(_ends(graph, method, ngrams)), strings))
    transitions = sorted({transition for path in paths for transition in path})
    ends = [path[-1].end if path else 0 for path in paths]
    return WordGraph(tuple(transitions), {end: graph.finals[end] for end in ends})


def _thinned(graph: WordGraph, method: Method, ngrams: Ngrams | None) -> WordGraph:
    """Without the transitions that are hopeless even by unigrams, which need no histories."""
    scorer = Scorer(ngrams, method)
    costs = {s: method.k_wg * s.acoustic + scorer.step((), s.word)[0] for s in graph.transitions}
    before = dict.fromkeys(graph.leaving, inf) | {0: 0.0}
    after = {state: method.k_wg * graph.finals.get(state, inf) for state in graph.leaving}
    steps = [step for leaving in graph.leaving.values() for step in leaving]
    for step in steps:
        before[step.end] = min(before[step.end], before[step.start] + costs[step])
    for step in reversed(steps):
        after[step.start] = min(after[step.start], costs[step] + after[step.end])
    bound = after[0] + _UNIGRAM_BEAM
    kept = [step for step in steps if before[step.start] + costs[step] + after[step.end] <= bound]
    reached = {0, *[step.end for step in kept]}
    finals = {state: cost for state, cost in graph.finals.items() if state in reached}
    return WordGraph(tuple(step for step in kept if step.start in reached), finals)


def _ends(graph: WordGraph, method: Method, ngrams: Ngrams | None) -> list[tuple[_Vertex, float]]:
    """The Viterbi pass. It gives the final vertices, each with the cost of stopping there."""
    scorer = Scorer(ngrams, method)
    k_wg, k_word = (method.k_wg, method.k_word) if method.order else (1.0, 0.0)
    vertices: dict[int, dict[Words, _Vertex]] = {state: {} for state in graph.leaving}
    vertices[0][scorer.start] = _Vertex(0.0)
    ends = []
    beam = _BEAM if len(graph.transitions) > _MOST_WITHOUT_BEAM else inf
    meter = Meter(Budget(seconds=Budget().total_seconds))
    for state, leaving in graph.leaving.items():
        bound = min([vertex.cost for vertex in vertices[state].values()]) + beam
        by_word: dict[str, list[tuple[Transition, float, dict[Words, _Vertex]]]] = {}
        for step in leaving:
            heard = k_wg * step.acoustic + k_word
            by_word.setdefault(step.word, []).append((step, heard, vertices[step.end]))
        for history, source in vertices[state].items():
            if source.cost > bound:
                continue
            meter.step()
            if state in graph.finals:
                ends.append((source, k_wg * graph.finals[state] + scorer.stop(history)))
            for word, steps in by_word.items():
                ngram, following = scorer.step(history, word)
                for step, heard, targets in steps:
                    target = targets.get(following)
                    if target is None:
                        target = targets[following] = _Vertex()
                    target.entries.append((source, step, ngram + heard))
                    if (cost := source.cost + ngram + heard) < target.cost:
                        target.cost = cost
    return ends


def _likeliest(ends: list[tuple[_Vertex, float]]) -> Iterator[tuple[Transition, ...]]:
    """A* backwards, with the Viterbi costs as an exact estimate of the rest."""
    # Among equals the newest goes first, or a graph with no scores would be searched in breadth.
    age = count(0, -1)
    agenda: list[tuple[float, int, float, _Vertex, Words, tuple[Transition, ...]]] = [
        (round(end.cost + cost, _DIGITS), next(age), cost, end, (), ()) for end, cost in ends
    ]
    heapify(agenda)
    seen = set()
    while agenda:
        _, _, behind, vertex, words, path = heappop(agenda)
        if (vertex, words) in seen:
            continue
        seen.add((vertex, words))
        if not vertex.entries:
            yield path
        for source, step, cost in reversed(vertex.entries):
            estimate = round(source.cost + cost + behind, _DIGITS)
            longer = (step.word, *words), (step, *path)
            heappush(agenda, (estimate, next(age), behind + cost, source, *longer))
