from dataclasses import replace
from itertools import combinations
from math import inf
from random import Random

import pytest

from engine import load_grammar, parse
from engine.errors import LimitError
from engine.speech.analyser import Phrase
from engine.speech.ds_analyser import DSAnalyser
from engine.speech.evaluation import Reference, Tally
from engine.speech.graph import Transition, WordGraph
from engine.speech.methods import METHODS, Method
from engine.speech.ngrams import END, START, train
from engine.speech.reading import read_graph
from engine.speech.robust import understand, understand_words
from support import ENDLESS_RULE, INTRO, RULES, extended

NGRAMS = train(sentence.split() for sentence in ["a b c", "a b", "c a b", "b b a", "c"])


def paths_from(graph, state):
    yield ()
    for step in graph.leaving[state]:
        yield from ((step, *rest) for rest in paths_from(graph, step.end))


class Listed:
    """An analyser that is no DS at all: its phrases are a list of strings."""

    def __init__(self, *strings):
        self.strings = [tuple(string.split()) for string in strings]

    def phrases(self, graph):
        stretches = [path for state in graph.leaving for path in paths_from(graph, state)]
        return [p for path in stretches if (p := Phrase(path, "x", None)).words in self.strings]

    def updates(self, phrases):
        return []


def random_graph(seed, words):
    random = Random(seed)
    spans = [(a, b) for a, b in combinations(range(6), 2) if b == a + 1 or random.random() < 0.4]
    steps = [
        Transition(a, b, word, random.uniform(0, 20))
        for a, b in spans
        for word in random.sample(words, 2)
    ]
    return WordGraph(tuple(steps), {4: random.uniform(0, 20), 5: 0.0})


def by_brute_force(graph, analyser, method):
    """Every path, cut into pieces in every way, and weighed by the paper's formulae."""

    def cuts(words):
        if not words:
            yield 0, 0
        for length in range(1, len(words) + 1):
            for skips, phrases in cuts(words[length:]) if length < 4 else ():
                if length == 1:
                    yield skips + 1, phrases
                if words[:length] in analyser.strings:
                    yield skips, phrases + 1

    best = {}
    for path in paths_from(graph, 0):
        if path and path[-1].end in graph.finals:
            words = tuple(step.word for step in path)
            acoustic = sum(step.acoustic for step in path) + graph.finals[path[-1].end]
            padded = (START, *words, END)
            ngram = sum(
                NGRAMS.cost(padded[max(0, at + 1 - method.order) : at], padded[at])
                for at in range(1, len(padded))
            )
            for skips, phrases in cuts(words) if method.parses == "graph" else [(0, 0)]:
                total = ngram + method.k_nlp * (skips + phrases) + method.k_wg * acoustic
                weight = (total,) if method.order else (skips, phrases, acoustic)
                best[words] = min(weight, best.get(words, weight))
    return sorted(best, key=best.get)


@pytest.mark.parametrize("name", sorted(METHODS.keys() - {"bigram", "trigram", "consensus"}))
def test_the_best_paths_are_those_of_an_exhaustive_search(name):
    method = replace(METHODS[name], k_word=0.0, k_lost=inf)
    analyser = Listed("a b", "b c a", "c")
    for seed in range(6):
        graph = random_graph(seed, "abc")
        found = understand(graph, analyser, method, NGRAMS, count=4, strings=0)
        expected = by_brute_force(graph, analyser, method)[:4]
        assert [reading.path.words for reading in found] == expected


def test_only_the_integrated_method_lets_the_grammar_choose_the_words():
    graph, analyser = read_graph("a b/1|c/9"), Listed("a c")
    chosen = [
        understand(graph, analyser, METHODS[name].weighted(None, 20), NGRAMS)[0].path.words
        for name in ("nlp_speech_trigram", "best_1_trigram")
    ]
    assert chosen == [("a", "c"), ("a", "b")]


def test_a_likely_last_word_may_have_been_lost():
    ngrams = train([["at", "six", "sharp"]] * 50 + [["to", "rome"]] * 50)
    graph = read_graph("0 1 at\n1 3 six\n0 2 to 15\n2 3 rome")
    method = METHODS["nlp_speech_trigram"]
    chosen = [
        understand(graph, Listed(), m, ngrams)[0].path.words
        for m in (method, replace(method, k_lost=inf))
    ]
    assert chosen == [("at", "six"), ("to", "rome")]


def test_a_grammar_can_make_words_dearer_for_the_integrated_methods():
    domain = load_grammar(INTRO | {"domain-frames.txt": "cost 20.5 B x\ncost -1 c"}).domain
    assert domain.word_costs == (("b", 20.5), ("x", 20.5), ("c", -1))
    methods = [METHODS[name] for name in ("nlp_speech_trigram", "speech_trigram")]
    chosen = [
        understand(read_graph("a b|c"), Listed(), m.with_word_costs(domain.word_costs), NGRAMS)
        for m in methods
    ]
    assert [readings[0].path.words for readings in chosen] == [("a", "c"), ("a", "b")]


def test_weights_are_pluggable():
    class Wordy(Method):
        def rank(self, weight):
            return (-weight.words,)

    graph = read_graph("0 2 a\n0 1 b 9\n1 2 c 9")
    (best,) = understand(graph, Listed(), Wordy("wordy", "graph"), strings=0)
    assert best.path.words == ("b", "c")


def test_pruning_a_graph_of_equally_good_paths_ends():
    (best,) = understand(read_graph("a|b|c " * 200), Listed(), METHODS["speech"])
    assert len(best.path.words) == 200


def test_ds_finds_in_a_graph_just_the_phrases_that_parse_as_strings():
    grammar = load_grammar(INTRO)
    graph = random_graph(1, ["john", "mary", "likes", "sleeps"])

    def spans(path):
        return path[0].start, path[-1].end, " ".join(step.word for step in path)

    stretches = {spans(p) for state in graph.leaving for p in paths_from(graph, state) if p}
    expected = {
        (*stretch, goal)
        for stretch in stretches
        for goal in ("t", "e", "e>t")
        if parse(grammar, f"?ty({goal}) {stretch[2]}").status == "complete"
    }
    found = [(*spans(p.path), p.category) for p in DSAnalyser(grammar).phrases(graph)]
    assert sorted(found) == sorted(expected)
    assert {category for *_, category in found} == {"t", "e", "e>t"}


def test_the_grammar_says_which_types_stand_alone():
    def fragments(files):
        words = ("john", "zzz", "likes", "mary")
        phrases = understand_words(words, DSAnalyser(load_grammar(files))).path.phrases
        return [" ".join(phrase.words) for phrase in phrases]

    assert fragments(INTRO) == ["john", "likes mary"]
    assert fragments(INTRO | {"domain-frames.txt": "alone e"}) == ["john", "mary"]


def test_a_limit_is_not_taken_for_a_skip():
    analyser = DSAnalyser(load_grammar(extended(INTRO, {RULES: ENDLESS_RULE})))
    with pytest.raises(LimitError, match="At “john”"):
        understand_words(("john",), analyser)


def test_scores_count_as_the_paper_does():
    a, b, c, d = (("assert", "slot", value) for value in "abcd")
    tally = Tally()
    tally.add(Reference("", ("to", "rome"), (a,)), ["to", "rome"], [a])
    tally.add(Reference("", ("no", "to", "paris"), (a, b, b)), ["to", "to", "rome", "uh"], [b, c])
    tally.add(Reference("", ("yes",), (a,)), ["yes"], [a, d, d])
    assert tally.scores() == {
        "word_accuracy": 50.0,
        "sentence_accuracy": 66.7,
        "match": 33.3,
        "precision": 50.0,
        "recall": 60.0,
        "concept_accuracy": 20.0,
    }
