"""What english-ttr claims of every sentence, tried at every word of the sentences in its suite."""

from itertools import pairwise

import pytest

import engine
from engine.formulae.subtyping import is_subtype
from engine.notation.files import TEST_SET, read_path
from engine.notation.suites import read_suite
from support import ROOT, alike, record

FILES = read_path(ROOT / "grammars" / "english-ttr")
GRAMMAR = engine.load_grammar(FILES)
# Their meaning depends on who says them, or they take back what was said.
SET_APART = {"i", "you", "my", "myself", "yourself", "uh", "sorry"}
SENTENCES = [
    item.sentence
    for item in read_suite(FILES[TEST_SET])
    if not (item.starred or item.context) and SET_APART.isdisjoint(item.sentence.split())
]


def talk(*turns):
    return engine.parse(GRAMMAR, turns, dialogue=True)


@pytest.mark.parametrize("sentence", [s for s in SENTENCES if ":" not in s])
def test_both_parsers_agree_and_another_speaker_can_take_over_anywhere(sentence):
    expected, words = engine.parse(GRAMMAR, sentence).readings, sentence.split()
    assert expected
    for cut in range(1, len(words) + 1):
        found = talk(f"A: {' '.join(words[:cut])}", f"B: {' '.join(words[cut:])}").readings
        assert len(found) == len(expected)
        assert all(any(alike(reading, other) for other in expected) for reading in found)


@pytest.mark.parametrize(
    "sentence",
    ["john arrives today", "did the red dog not see a ball", "john goes to london with mary"],
)
def test_each_word_gives_a_subtype_of_the_meaning_before_it(sentence):
    meanings = [state.meanings[0] for state in talk(sentence).state.history if state.word]
    for before, after in pairwise(meanings):
        assert is_subtype(after, before)
        assert not is_subtype(before, after)


def test_okay_grounds_a_statement():
    assert not talk("A: john arrives").state.grounded.fields
    assert is_subtype(
        talk("A: john arrives", "B: okay").state.grounded,
        record("[x==john:e|e==arrive:es|p==subj(e,x):t]"),
    )
