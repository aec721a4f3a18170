from dataclasses import replace
from math import exp

import pytest

from engine import load_grammar
from engine.speech.analyser import Phrase
from engine.speech.consensus import Consensus
from engine.speech.methods import METHODS
from engine.speech.ngrams import END, UNKNOWN, Scorer, read_arpa, train
from engine.speech.reading import read_graph
from engine.speech.robust import understand
from engine.speech.updates import Update
from support import INTRO

CONSENSUS = METHODS["consensus"]
FLAT = train([])
CITIES = (("paris", "rome"),)


class Initials:
    """Each word is a phrase. One that begins with x or y names that value."""

    def phrases(self, graph):
        return [Phrase((step,), "w", step.word[0]) for step in graph.transitions]

    def updates(self, phrases):
        return [Update("assert", "F", "s", p.meaning) for p in phrases if p.meaning in "xy"]


def ranked(text, method=CONSENSUS, count=1):
    readings = understand(read_graph(text), Initials(), method.weighted(1, None), FLAT, count=count)
    return [" ".join(reading.path.words) for reading in readings]


def test_paths_that_agree_outvote_a_slightly_better_one():
    # The votes are 1 against exp(-0.5) + exp(-0.6) = 1.16, and then against 0.70.
    assert ranked("x|ya/1|yb/1.2", count=3) == ["ya", "yb", "x"]
    assert ranked("x|ya/2|yb/2.2", count=3) == ["x", "ya", "yb"]
    assert ranked("x|ya/1|yb/1.2", METHODS["nlp_speech_trigram"]) == ["x"]


def test_a_path_that_says_something_is_preferred_within_reason():
    assert ranked("noise|x/9") == ["x"]
    assert ranked("noise|x/11") == ["noise"]


def test_asking_for_more_paths_than_vote_does_not_change_the_best():
    method = replace(CONSENSUS, consensus=Consensus(paths=2))
    assert ranked("x|ya/1|yb/1.2", method, count=3) == ["x", "ya", "yb"]


def test_a_class_shares_its_contexts_and_divides_them_by_frequency():
    ngrams = train([["to", "paris"]] * 5 + [["from", "rome"]] * 2)
    scorer = Scorer(ngrams, CONSENSUS.with_classes(CITIES))
    chances = {
        word: exp(-scorer.step(("<s>", "from"), word)[0])
        for word in ("paris", "rome", "to", "from", END, UNKNOWN)
    }
    assert chances["paris"] / chances["rome"] == pytest.approx((5 + 1) / (2 + 1))
    assert sum(chances.values()) == pytest.approx(1)


def test_classes_leave_the_papers_methods_and_arpa_models_alone():
    assert [m.name for m in METHODS.values() if m.with_classes(CITIES) != m] == ["consensus"]
    arpa = read_arpa("\\1-grams:\n-1 paris\n-2 rome", "model")
    scorer = Scorer(arpa, CONSENSUS.with_classes(CITIES))
    assert exp(-scorer.step((), "rome")[0]) == pytest.approx(0.01)


def test_a_word_has_one_class():
    grammar = load_grammar(INTRO | {"domain-frames.txt": "class Paris rome\nclass milan paris"})
    assert grammar.domain.word_classes == CITIES
    (fault,) = [d for d in grammar.diagnostics if d.place.file == "domain-frames.txt"]
    assert fault.place.line == 2
    assert "“paris” is already in the class on line 1" in fault.message
