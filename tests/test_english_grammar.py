"""Whole paradigms of the english grammar, which are too many to list in its suite."""

from itertools import cycle, islice, permutations

import pytest

import engine
from support import ROOT

SINGULAR = ["john", "she", "every student", "an old man", "his dog", "the man who sleeps", "who"]
PLURAL = ["they", "the women", "some students", "old dogs", "the men that mary likes", "which men"]
SUBJECTS = SINGULAR + PLURAL
VERBS = [
    ("sleep", "sleeps", "slept", ""),
    ("arrive", "arrives", "arrived", "quickly"),
    ("like", "likes", "liked", "him"),
    ("upset", "upsets", "upset", "her"),
    ("see", "sees", "saw", "bill in the park"),
    ("read", "reads", "read", "a book"),
    ("give", "gives", "gave", "a book to sue"),
    ("think", "thinks", "thought", "bill sleeps"),
    ("know", "knows", "knew", "who sleeps"),
    ("say", "says", "said", "that sue arrived"),
]


@pytest.fixture(scope="module")
def english():
    return engine.load_grammar(ROOT / "grammars" / "english")


def accepts(grammar, sentence):
    status = engine.parse(grammar, sentence).status
    assert status in ("complete", "partial", "failed"), sentence
    return status == "complete"


def test_it_has_at_least_300_words(english):
    assert len(english.lexicon.words) >= 300


@pytest.mark.parametrize("subject", SUBJECTS)
def test_the_form_of_a_verb_follows_its_subject_or_auxiliary(english, subject):
    singular = subject in SINGULAR
    # Each subject meets every verb, and between them the subjects try it after every auxiliary.
    auxiliaries = islice(cycle(["", "does not", "don't", "will"]), SUBJECTS.index(subject), None)
    for (base, third, past, rest), before in zip(VERBS, auxiliaries, strict=False):
        good = {
            "": {third if singular else base, past},
            "does not": {base} if singular else set(),
            "don't": set() if singular else {base},
            "will": {base},
        }[before]
        forms = {base, third, past}
        assert {f for f in forms if accepts(english, f"{subject} {before} {f} {rest}")} == good


def test_only_english_orders_of_five_words_are_accepted(english):
    orders = map(" ".join, permutations(["she", "will", "not", "see", "him"]))
    assert {order for order in orders if accepts(english, order)} == {
        "she will not see him",
        "will she not see him",
        "him she will not see",
    }
