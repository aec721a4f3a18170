"""From a word graph to its best readings, with any analyser."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.speech.analyser import Analyser
from engine.speech.consensus import Consensus
from engine.speech.graph import WordGraph
from engine.speech.methods import DEFAULT_METHOD, METHODS, Method
from engine.speech.ngrams import Ngrams
from engine.speech.pruning import pruned
from engine.speech.search import Path, best_paths
from engine.speech.updates import Unit, Update, reconciled

STRINGS_PARSED = 20


@dataclass(frozen=True)
class Reading:
    """One way through a word graph, and what it says."""

    path: Path
    updates: tuple[Update, ...]

    @property
    def units(self) -> list[Unit]:
        return [update.unit for update in self.updates]


def understand(
    graph: WordGraph,
    analyser: Analyser,
    method: Method = DEFAULT_METHOD,
    ngrams: Ngrams | None = None,
    *,
    count: int = 1,
    strings: int = STRINGS_PARSED,
) -> list[Reading]:
    """The `count` best readings, best first.

    The graph is first pruned to its best `strings` word strings, unless that is 0.
    """
    if method.order and ngrams is None:
        raise InputError(f"The method {method.name} needs n-grams.")
    if method.parses != "graph" or strings:
        kept = max(count, strings) if method.parses == "graph" else count
        graph = pruned(graph, method, ngrams, kept)
    phrases = analyser.phrases(graph) if method.parses == "graph" else ()
    voters = method.consensus.paths if method.consensus else 0
    paths = best_paths(graph, phrases, method, ngrams, max(count, voters))
    if method.parses == "best path":
        paths = [_parsed(path, graph, analyser) for path in paths]
    readings = [_reading(path, analyser) for path in paths]
    if method.consensus:
        readings[:voters] = _by_consensus(readings[:voters], method, method.consensus)
    return readings[:count]


def understand_words(words: tuple[str, ...], analyser: Analyser) -> Reading:
    """The reading of a string that has the fewest skips, and then the fewest phrases."""
    return understand(WordGraph.of_words(words), analyser, METHODS["nlp_speech"], strings=0)[0]


def _by_consensus(readings: list[Reading], method: Method, consensus: Consensus) -> list[Reading]:
    costs = [
        method.total(each.path.weight) + consensus.cost(each.path.weight.phrases, len(each.updates))
        for each in readings
    ]
    return [readings[at] for at in consensus.order(costs, [each.units for each in readings])]


def _parsed(path: Path, graph: WordGraph, analyser: Analyser) -> Path:
    transitions = tuple(path.transitions)
    end = transitions[-1].end if transitions else 0
    line = WordGraph(transitions, {end: graph.finals[end]})
    (best,) = best_paths(line, analyser.phrases(line), METHODS["nlp_speech"])
    return best._replace(weight=best.weight._replace(ngram=path.weight.ngram))


def _reading(path: Path, analyser: Analyser) -> Reading:
    return Reading(path, reconciled(analyser.updates(path.phrases)))
