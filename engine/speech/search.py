"""The annotated word graph and its shortest paths (van Noord et al. 1999, sections 3.5 to 3.8)."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.speech.analyser import Phrase
from engine.speech.graph import Transition, WordGraph
from engine.speech.methods import Method, Weight
from engine.speech.ngrams import Ngrams, Scorer, Words


class Edge(NamedTuple):
    """A category edge has a phrase, a skip edge one transition, and a stopping edge neither."""

    end: int
    path: tuple[Transition, ...]
    words: Words
    acoustic: float
    phrase: Phrase | None = None


class Path(NamedTuple):
    weight: Weight
    edges: tuple[Edge, ...] = ()
    words: Words = ()

    @property
    def phrases(self) -> list[Phrase]:
        return [edge.phrase for edge in self.edges if edge.phrase]

    @property
    def transitions(self) -> list[Transition]:
        return [transition for edge in self.edges for transition in edge.path]


def annotated(graph: WordGraph, phrases: Iterable[Phrase]) -> dict[int, list[Edge]]:
    """The edges that leave each state, in order. The last state is new, and the only final one."""
    stop = max(graph.leaving) + 1
    edges: dict[int, list[Edge]] = {state: [] for state in (*graph.leaving, stop)}
    for phrase in phrases:
        path = phrase.path
        acoustic = sum([transition.acoustic for transition in path])
        edges[path[0].start].append(Edge(path[-1].end, path, phrase.words, acoustic, phrase))
    for step in graph.transitions:
        edges[step.start].append(Edge(step.end, (step,), (step.word,), step.acoustic))
    for state, acoustic in graph.finals.items():
        edges[state].append(Edge(stop, (), (), acoustic))
    return edges


def best_paths(
    graph: WordGraph,
    phrases: Iterable[Phrase],
    method: Method,
    ngrams: Ngrams | None = None,
    count: int = 1,
) -> list[Path]:
    """DAG-SHORTEST-PATH, for the `count` best paths that differ in their words.

    A vertex is a state with the last words before it, which keeps n-gram weights uniform.
    """
    edges, scorer = annotated(graph, phrases), Scorer(ngrams, method)
    arrived: dict[int, dict[Words, list[Path]]] = {state: {} for state in edges}
    arrived[0][scorer.start] = [Path(Weight())]
    best: list[Path] = []
    for state, leaving in edges.items():
        for history, paths in arrived.pop(state).items():
            best = _best(paths, method, count)
            for edge in leaving:
                cost, following = (0.0, history) if edge.words else (scorer.stop(history), ())
                for word in edge.words:
                    step, following = scorer.step(following, word)
                    cost += step
                vertex = arrived[edge.end].setdefault(following, [])
                vertex += [_extended(path, edge, cost) for path in best]
    return best


def _extended(path: Path, edge: Edge, ngram: float) -> Path:
    before = path.weight
    weight = Weight(
        before.skips + (0 if edge.phrase else len(edge.path)),
        before.phrases + (1 if edge.phrase else 0),
        before.acoustic + edge.acoustic,
        before.ngram + ngram,
        before.words + len(edge.words),
    )
    return Path(weight, (*path.edges, edge), path.words + edge.words)


def _best(paths: Sequence[Path], method: Method, count: int) -> list[Path]:
    distinct: dict[Words, Path] = {}
    for path in sorted(paths, key=lambda path: method.rank(path.weight)):
        distinct.setdefault(path.words, path)
        if len(distinct) == count:
            break
    return list(distinct.values())
