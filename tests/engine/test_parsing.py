import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest

import engine
from engine import Budget, InputError, as_ascii, load_grammar
from engine.parsing.prediction import next_words
from support import (
    CONTEXT,
    DIALOGUE,
    ENDLESS_RULE,
    INTRO,
    RULES,
    extended,
    readings,
    write_grammar,
)

intro, context = load_grammar(INTRO), load_grammar(CONTEXT)


def test_english_intro_accepts_just_its_three_sentence_forms():
    kinds = {"john": "N", "mary": "N", "sleeps": "I", "likes": "T"}
    for words in (w for length in range(1, 5) for w in product(kinds, repeat=length)):
        match "".join(map(kinds.get, words)):
            case "NI":
                expected = [f"sleep({words[0]})"]
            case "NTN":
                expected = [f"like({words[0]},{words[2]})"]
            case "NNT":
                expected = [f"like({words[1]},{words[0]})"]
            case _:
                expected = []
        assert engine.parse(intro, " ".join(words)).as_json()["readings"] == expected


def test_the_tree_of_figure_1_of_the_manual():
    (done,) = engine.parse(intro, "john upset mary").state.complete
    assert {a: (as_ascii(n.type), as_ascii(n.formula)) for a, n in done.tree.nodes.items()} == {
        "0": ("t", "upset(john,mary)"),
        "00": ("e", "john"),
        "01": ("e>t", "X^upset(X,mary)"),
        "010": ("e", "mary"),
        "011": ("e>(e>t)", "Y^X^upset(X,Y)"),
    }
    assert done.words == ("john", "upset", "mary")
    assert [action.name for action in done.actions[:3]] == ["introduction", "prediction", "name"]


@pytest.mark.parametrize(
    ("utterances", "expected"),
    [
        (["john who mary likes snores"], {"snore(john) & like(mary,john)"}),
        (["every dog sees a dog"], {"see((tau, x1, dog(x1)),(eps, x2, dog(x2)))"}),
        (["tom likes sam", "he snores"], {"snore(tom)", "snore(sam)"}),
        (["tom likes ann", "sam sleeps", "she snores"], {"snore(ann)"}),
        (["Tom sleeps. He snores!"], {"snore(tom)"}),
        (["tom sleeps", "she snores"], set()),
        (["he snores"], set()),
        (["tom likes", "he snores"], set()),
        (["tom likes himself", "sam does"], {"like(sam,tom)", "like(sam,sam)"}),
        (["tom snores", "sam does", "ann does"], {"snore(ann)"}),
        (
            ["tom sees the bank", "sam does"],
            {f"see(sam,(iota, x1, {noun}(x1)))" for noun in ("riverside", "lender")},
        ),
    ],
)
def test_links_terms_pronouns_and_ellipsis(utterances, expected):
    assert set(engine.parse(context, utterances).as_json()["readings"]) == expected


def test_a_term_from_context_keeps_clear_of_new_variables():
    found = readings(CONTEXT, "tom sees a dog", "a dog does")
    assert "see((eps, x2, dog(x2)),(eps, x1, dog(x1)))" in found


def test_the_ambiguities_of_a_long_discourse_do_not_multiply():
    result = engine.parse(context, ["tom sees the bank"] * 14)
    assert len(result.readings) == 2
    assert result.states[-1] == result.states[-5]


def test_a_state_is_not_changed_by_going_on():
    john = engine.start(intro).feed("john")
    trees = john.trees
    assert [john.feed(word).status for word in ("sleeps", "likes", "xyz")] == [
        "complete",
        "partial",
        "unknown-word",
    ]
    assert (john.trees, john.status) == (trees, "partial")


def test_the_graphs():
    state = engine.parse(intro, ["john sleeps", "sue snores"]).state
    assert [edge.words for edge in state.state_graph().edges] == [
        ("john",),
        ("sleeps",),
        (),
        ("sue",),
        ("snores",),
    ]
    graph = state.tree_graph()
    assert {edge.target for edge in graph.edges} == set(graph.nodes[1:])
    assert {edge.action.name for edge in graph.edges if edge.source is graph.nodes[0]} == {
        "introduction",
        "star-adjunction",
    }


@pytest.mark.parametrize(
    ("sentence", "status", "word", "position", "reason"),
    [
        ("john likes", "partial", "likes", 2, "?Ty(e) at 010"),
        ("likes john", "failed", "likes", 1, "?Ty(e→t)"),
        ("john lkes mary", "unknown-word", "lkes", 2, "Did you mean “likes”?"),
        ("likes john zzz", "unknown-word", "zzz", 3, "already failed at “likes”"),
        ("A: john likes\nB: mary", "partial", "mary", 3, "lets one continue another"),
        ("john zzz\nsue sleeps", "unknown-word", "zzz", 2, "not in the lexicon"),
    ],
)
def test_failures_name_their_word_and_cause(sentence, status, word, position, reason):
    result = engine.parse(intro, sentence)
    assert (result.status, result.failure.word, result.failure.position) == (status, word, position)
    assert reason in result.failure.reason


@pytest.mark.parametrize("empty", ["", "  \n", "usr:", "?", []])
def test_an_empty_sentence_is_refused(empty):
    with pytest.raises(InputError, match="empty"):
        engine.parse(intro, empty)


RUNAWAYS = {
    "deeper": ENDLESS_RULE,
    "forced": "*" + ENDLESS_RULE,
    "from the axiom": "sprout\nIF ?ty(t)\nTHEN make(\\/L)\n go(\\/L)\n put(?ty(t))",
    "new variables": "sprout\nIF ty(e)\nTHEN freshput(S,entity)",
    "more labels": "*sprout\nIF ty(e)\nTHEN freshput(S,entity)\n put(Assert(S))",
    "doubling formula": "*sprout\nIF fo(X)\nTHEN put(fo(f(X,X)))",
    "deep formula": "*sprout\nIF fo(X)\nTHEN put(fo(f(X)))",
    "growing type": "*sprout\nIF ty(X)\nTHEN put(ty(X>X))",
    "growing label": "*sprout\nIF ?X\nTHEN delete(?X)\n put(?¬¬X)",
    "undoing": "*undo\nIF +a\nTHEN delete(+a)\n\n*sprout\nIF ty(e)\nTHEN put(+a)",
}


@pytest.mark.parametrize("dialogue", [False, True])
@pytest.mark.parametrize("rule", RUNAWAYS.values(), ids=RUNAWAYS)
def test_a_rule_that_never_stops_is_named(rule, dialogue):
    grammar = load_grammar(extended(INTRO, {RULES: rule}))
    result = engine.parse(grammar, "john sleeps", dialogue=dialogue, budget=Budget(trees=3000))
    assert result.status == "limit"
    assert "sprout" in result.failure.reason


@pytest.mark.parametrize(
    "budget",
    [
        Budget(trees=3),
        Budget(steps=5),
        Budget(nodes=2),
        Budget(formula_size=2),
        Budget(total_seconds=0),
    ],
)
def test_running_out_is_never_ungrammatical(budget):
    assert engine.parse(intro, "john likes mary", budget=budget).status == "limit"


def test_a_dialogue_that_runs_out_after_its_last_word_is_not_called_incomplete():
    grammar = load_grammar(extended(INTRO, {RULES: ENDLESS_RULE}))
    assert engine.parse(grammar, "john", dialogue=True, budget=Budget(trees=300)).status == "limit"


def test_next_words():
    state = engine.start(intro).feed("mary").feed("john")
    prediction = next_words(state, 2, Budget())
    assert prediction.words_by_template == {
        "intransitive": ["arrives", "laughs"],
        "transitive": ["dislikes", "knows"],
    }
    assert prediction.longer_lists == {"intransitive", "transitive"}


def without_time(answer):
    return {key: value for key, value in answer.items() if key != "ms"}


INPUTS = [["tom likes himself", "sam does"], ["a bank who tom sees sees the bank"], ["he"]]


def test_one_grammar_serves_many_threads():
    expected = [without_time(engine.parse(context, given).as_json()) for given in INPUTS]
    shared = load_grammar(CONTEXT)
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda given: engine.parse(shared, given).as_json(), INPUTS * 8)
    assert list(map(without_time, answers)) == expected * 8


@pytest.mark.parametrize(
    ("files", "inputs", "flags"),
    [
        (CONTEXT, INPUTS, []),
        (DIALOGUE, [["a: john leaves .", "b: okay", "a: i leaves"]], ["--dialogue"]),
    ],
)
def test_results_do_not_depend_on_the_hash_seed(tmp_path, files, inputs, flags):
    command = [sys.executable, "-m", "app", "parse", write_grammar(tmp_path, files), "--json"]
    outputs = []
    for seed in "123":
        run = subprocess.run(
            [*command, "--batch", "-", *flags],
            input="\n".join(map(json.dumps, inputs)),
            env=os.environ | {"PYTHONHASHSEED": seed},
            capture_output=True,
            text=True,
            check=True,
        )
        outputs.append([without_time(json.loads(line)) for line in run.stdout.splitlines()])
    assert len(outputs[0]) == len(inputs)
    assert outputs[0] == outputs[1] == outputs[2]


def test_utterances_may_come_from_an_iterator():
    result = engine.parse(intro, iter(["sue sleeps", "john likes mary"]))
    assert [*map(as_ascii, result.readings)] == ["like(john,mary)"]
