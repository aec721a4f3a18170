"""Generation on DyLan's grammars. `benchmarks/generation.py --sweep` lists the long cases too."""

import json

import pytest

import engine
from engine.generation.goal_notation import read_goal, write_goal
from support import alike

LONGEST_LISTED_IN_FULL = 3


def load(shared, name):
    return engine.load_grammar(shared / "dylan" / "grammars" / name)


@pytest.mark.parametrize(
    "name", ["classic.2001-english", "classic.2009-english", "ttr.2013-english-ttr"]
)
def test_sound_and_complete_on_the_recorded_parses(shared, name):
    grammar = load(shared, name.partition(".")[2])
    lines = (shared / "conformance" / "cases" / f"{name}.jsonl").read_text("utf-8").splitlines()
    cases = [case["input"] for case in map(json.loads, lines) if "complete" in case["status"]]
    sentences = [case[0] for case in cases if len(case) == 1]
    assert len(sentences) > 40
    for sentence in sentences:
        is_short = len(sentence.split()) <= LONGEST_LISTED_IN_FULL
        result = engine.generate(grammar, utterance=sentence, search="all" if is_short else "first")
        assert result.status == "complete", sentence
        assert sentence in result.strings or not is_short
        state = result.outputs[0].start
        for word in sentence.split():
            state = state.feed(word)
        assert state.complete, f"the generator refuses {sentence}"
        assert read_goal(write_goal(result.goal, grammar), grammar) == result.goal
        meant = engine.parse(grammar, sentence).readings[0]
        for text in result.strings[:: len(result.strings) // 4 + 1]:
            assert any(alike(meant, found) for found in engine.parse(grammar, text).readings), text


def test_the_two_that_dylan_misses(shared):
    grammar = load(shared, "2001-english")
    strings = engine.generate(grammar, utterance="john likes mary", search="all").strings
    assert strings[0] == "john likes mary"
    assert "mary john likes" in strings
    relative = engine.generate(grammar, utterance="john who likes mary arrives", search="shortest")
    assert "john who likes mary arrives" in relative.strings


def test_a_phrase_is_said_twice_only_if_the_source_does(shared):
    grammar = load(shared, "2001-english")
    twice = "john john sneezes"
    assert twice not in engine.generate(grammar, utterance="john sneezes", search="all").strings
    assert twice in engine.generate(grammar, utterance=twice, search="all").strings


def test_tense_and_gender_select_words_in_context(shared):
    grammar = load(shared, "2009-english")
    result = engine.generate(
        grammar, utterance="john liked mary", context="john liked mary", search="shortest"
    )
    assert {"john did", "he did"} <= set(result.strings)
    assert not {"she did", "john does"} & set(result.strings)


def test_a_record_type_as_goal(shared):
    goal = "[x==mary:e|y==john:e|e==like:es|p==past(e):t|p1==subj(e,x):t|p2==obj(e,y):t]"
    assert engine.generate(load(shared, "2013-english-ttr"), goal).strings == ("mary liked john",)


def test_a_dialogue_grammar(shared):
    grammar = load(shared, "2017-english-ttr")
    result = engine.generate(
        grammar,
        utterance="sys: this is a red square",
        begun="usr: this is a",
        search="shortest",
        dialogue=True,
    )
    assert "red square" in result.strings
