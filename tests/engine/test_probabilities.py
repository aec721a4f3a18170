"""Parsing and generating with a lexicon that has probabilities."""

import pytest

import engine
from engine.induction.writing import Entry, lexicon_text
from support import INTRO, RULES


def name(probability, who, test="?ty(e)"):
    return Entry(probability, f"IF {test}\nTHEN put(ty(e))\nput(fo({who}))")


def verb(probability, what):
    return Entry(probability, f"IF ?ty(e>t)\nTHEN put(ty(e>t))\nput(fo(X^{what}(X)))")


def grammar(top=None, **words):
    files = {RULES: INTRO[RULES], "lexicon.lex-top-9.txt": lexicon_text(words)}
    return engine.load_grammar(files, top=top)


WORDS = {"j": [name(0.2, "jo"), name(0.8, "jim")], "r": [verb(0.4, "rest"), verb(0.6, "run")]}


@pytest.mark.parametrize("dialogue", [False, True])
def test_readings_are_ranked_by_the_product_of_their_entries(dialogue):
    answer = engine.parse(grammar(**WORDS), "j r", dialogue=dialogue).as_json()
    assert answer["readings"] == ["run(jim)", "rest(jim)", "run(jo)", "rest(jo)"]
    assert answer["probabilities"] == pytest.approx([0.48, 0.32, 0.12, 0.08])


def test_a_reading_has_the_probability_of_its_best_derivation():
    entries = [name(0.1, "jo", "?ty(X)\n?ty(e)"), name(0.3, "jim"), name(0.6, "jo")]
    result = engine.parse(grammar(j=entries, r=[verb(1, "run")]), "j r")
    assert result.probabilities == pytest.approx([2 / 3, 1 / 3])
    assert engine.as_ascii(result.readings[0]) == "run(jo)"


def test_top_cuts_a_longer_lexicon():
    assert engine.parse(grammar(1, **WORDS), "j r").as_json()["readings"] == ["run(jim)"]


def test_what_the_beam_may_have_lost_is_not_called_ungrammatical(monkeypatch):
    assert engine.parse(grammar(**WORDS), "j r r").status == "failed"
    monkeypatch.setattr("engine.parsing.beam.BEAM_WIDTH", 2)
    assert engine.parse(grammar(**WORDS), "j r").as_json()["readings"] == ["run(jim)", "rest(jim)"]
    assert engine.parse(grammar(**WORDS), "j r r").status == "limit"


def test_a_written_grammar_has_no_probabilities():
    assert engine.parse(engine.load_grammar(INTRO), "john likes mary").probabilities is None


def test_generation_prefers_probable_words():
    words = grammar(a=[name(0.1, "jo")], b=[name(0.9, "jo")], c=[name(0.5, "jo")], r=WORDS["r"])
    assert engine.generate(words, "run(jo)").strings == ("b r",)
    assert engine.generate(words, "run(jo)", search="all").strings == ("b r", "c r", "a r")


def test_generation_prefers_a_common_word_to_one_that_was_met_once():
    lexicon = lexicon_text({"odd": [name(1, "jo")], "jo": [name(0.9, "jo")], "r": WORDS["r"]})
    files = {RULES: INTRO[RULES], "lexicon.lex-top-2.txt": lexicon}
    assert engine.generate(engine.load_grammar(files), "run(jo)").strings == ("odd r",)
    files["training-sentences.txt"] = "jo r\njo\nodd\n"
    assert engine.generate(engine.load_grammar(files), "run(jo)").strings == ("jo r",)
