"""Generation. The expected strings are worked out from the rules of the test grammars."""

import gc
import weakref
from itertools import product

import pytest

import engine
from app.stepping.explorer import Explorer
from engine.generation.goal_notation import read_goal
from engine.generation.results import Request, run
from support import (
    CONTEXT,
    DIALOGUE,
    ENDLESS_RULE,
    INTRO,
    LEXICON,
    MACROS,
    ROOT,
    RULES,
    TEMPLATES,
    extended,
)

intro, context, dialogue = map(engine.load_grammar, (INTRO, CONTEXT, DIALOGUE))


def strings(grammar, goal=None, search="all", **options):
    return list(engine.generate(grammar, goal, search=search, **options).strings)


def test_both_word_orders_with_the_plain_one_first():
    assert strings(intro, utterance="mary john likes") == ["john likes mary", "mary john likes"]
    assert strings(intro, "like(mary,john)", "first") == ["mary likes john"]


def test_exactly_the_strings_that_parse_to_the_goal():
    words = ["john", "sue", "leaves", "upset", "upsets"]
    by_reading = {}
    for text in (" ".join(some) for n in (1, 2, 3, 4) for some in product(words, repeat=n)):
        for reading in engine.parse(intro, text).as_json()["readings"]:
            by_reading.setdefault(reading, set()).add(text)
    assert len(by_reading) == 10
    for reading, expected in by_reading.items():
        assert set(strings(intro, reading)) == expected
        assert set(strings(intro, utterance=min(expected))) == expected


def test_a_relative_clause_from_a_tree_and_from_a_formula():
    sentence = "john who likes mary sleeps"
    assert sentence in strings(context, utterance=sentence)
    assert sentence in strings(context, "like(john,mary) & sleep(john)", "shortest")


def test_variables_may_have_any_names():
    goal = "see((tau, y, dog(y)), (eps, x7, dog(x7)))"
    assert strings(context, goal, "first") == ["every dog sees a dog"]


def test_a_metavariable_stands_for_any_name():
    assert strings(intro, "sleep(X)") == [f"{n} sleeps" for n in ("john", "mary", "bill", "sue")]


def test_pronouns_and_ellipsis_need_a_context():
    assert strings(context, utterance="tom sleeps") == ["tom sleeps"]
    found = strings(context, utterance="tom sleeps", context="tom laughs")
    assert "he sleeps" in found
    assert not {"she sleeps", "tom does"} & set(found)
    found = strings(context, "like(ann,mary)", "shortest", context=["ann laughs", "tom likes mary"])
    assert set(found) == {"ann does", "she does"}


def test_what_was_elided_can_be_said_in_full():
    found = strings(context, utterance="sam does", context="tom likes mary")
    assert {"sam does", "sam likes mary"} <= set(found)


@pytest.mark.parametrize("verb", ["upset", "upsets"])
def test_the_word_used_last_comes_first(verb):
    before = ["sue upset bill", "sue upsets bill", f"bill {verb} sue"]
    assert strings(intro, "upset(john,mary)", "first", context=before) == [f"john {verb} mary"]


def test_completing_an_utterance():
    assert strings(intro, "like(john,mary)", begun="john") == ["likes mary"]
    assert strings(intro, "like(john,mary)", begun="mary") == ["john likes"]
    assert strings(intro, "like(john,mary)", begun="john likes mary") == [""]
    result = engine.generate(intro, utterance="john likes mary", begun="john sees")
    assert result.status == "failed"
    assert "see" in result.reason


def test_completing_for_another_speaker_changes_the_pronoun():
    goal = "[x==ann:e|y==bob:e|e==like:es|p==subj(e,y):t|p1==obj(e,x):t]"
    options = {"begun": "ann: you like", "dialogue": True}
    assert set(strings(dialogue, goal, "shortest", speaker="bob", **options)) == {"you"}
    goal = "[x==bob:e|e==like:es|p==subj(e,x):t|p1==obj(e,x):t]"
    assert "myself" in strings(dialogue, goal, "shortest", speaker="bob", **options)


def test_a_new_clause_in_a_dialogue():
    found = strings(
        dialogue, utterance="b: you arrive .", context="a: john arrives .", dialogue=True
    )
    assert set(found) == {"you arrive .", "you arrives ."}


@pytest.mark.parametrize(
    ("address", "expected"),
    [("00", "a dog"), ("01", "likes himself"), ("000", "dog"), ("010", "himself")],
)
def test_a_subtree_is_said_in_its_place(address, expected):
    assert expected in strings(context, utterance="a dog likes himself", subtree=address)


def test_a_goal_of_another_type_than_t():
    assert strings(context, "0 ty(e), fo((iota, x, dog(x))), ...") == ["the dog"]


def test_a_partial_goal_keeps_its_requirements():
    goal = "0 ?ty(t), ?<\\/1>ty(e>t)\n00 ty(e), fo(john)\n01 ?ty(e>t)"
    assert strings(intro, goal) == ["john"]


def test_ambiguous_strings_are_marked_or_left_out():
    grammar = engine.load_grammar(extended(CONTEXT, {LEXICON: "shore noun riverside"}))
    goal = "sleep((iota, x, riverside(x)))"
    result = engine.generate(grammar, goal, search="all")
    assert result.strings == ("the bank sleeps", "the shore sleeps")
    assert result.ambiguous == ("the bank sleeps",)
    for search in ("first", "shortest", "all"):
        assert strings(grammar, goal, search, unambiguous=True) == ["the shore sleeps"]
    result = engine.generate(context, goal, unambiguous=True)
    assert result.status == "failed"
    assert "lender" in result.reason


def test_a_cut_list_says_so():
    result = run(intro, Request(goal="upset(john,mary)", search="all", most=3))
    assert (result.status, len(result.strings)) == ("limit", 3)
    assert "3 strings" in result.reason
    assert run(intro, Request(goal="upset(john,mary)", search="all", most=4)).status == "complete"


def test_running_out_of_budget_is_not_failure():
    assert engine.generate(intro, "sleep(john)", budget=engine.Budget(trees=8)).status == "limit"
    endless = engine.load_grammar(extended(INTRO, {RULES: ENDLESS_RULE}))
    assert engine.generate(endless, "sleep(john)", budget=engine.Budget(nodes=20)).status == "limit"


def test_a_word_that_does_nothing_is_not_repeated_for_ever():
    filler = {TEMPLATES: "filler\nIF ?ty(e)\nTHEN put(?ty(e))", LEXICON: "well filler"}
    result = engine.generate(
        engine.load_grammar(extended(INTRO, filler)), "sleep(john)", search="all"
    )
    assert (result.status, result.strings) == ("complete", ("john sleeps",))


def test_words_are_selected_by_the_goal():
    rows = "\n".join(f"name{n} name who{n}" for n in range(500))
    grammar = engine.load_grammar(extended(INTRO, {LEXICON: rows}))
    result = run(grammar, Request(goal="like(who7,mary)", search="all", record=True))
    assert result.strings == ("name7 likes mary", "mary name7 likes")
    assert {step.word for step in result.steps} == {"name7", "likes", "mary"}


def test_the_part_that_no_word_supplies_is_named():
    tree = "0 ty(t)\n00 ty(e), fo({})\n01 ty(e>t), fo(X^{}(X))"
    result = engine.generate(context, tree.format("john", "dance"))
    assert (result.reason, result.blamed) == ("No word supplies dance, at node 01.", ("01",))
    result = engine.generate(context, tree.format("tom", "sleep"))
    assert result.blamed == ("00",)
    assert "“tom”, node 00 has class(male)" in result.reason
    assert strings(context, tree.format("tom), ...//", "sleep")) == ["tom sleeps"]
    assert engine.generate(intro, "sleep(john,mary)").status == "failed"


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"utterance": "john likes"}, "partial"),
        ({"utterance": "john dances"}, "unknown-word"),
        ({"utterance": "john sleeps", "context": "sue dances"}, "unknown-word"),
        ({"utterance": "john sleeps", "begun": "sleeps"}, "failed"),
    ],
)
def test_words_that_do_not_parse_give_their_status(options, status):
    result = engine.generate(intro, **options)
    assert (result.status, result.strings) == (status, ())


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"goal": "like(john"},
        {"utterance": " "},
        {"utterance": "john sleeps. sue sleeps."},
        {"utterance": "john sleeps", "subtree": "011"},
        {"goal": "sleep(john)", "search": "best"},
    ],
)
def test_unusable_requests(options):
    with pytest.raises(engine.InputError):
        engine.generate(intro, **options)


def test_the_record_of_a_search():
    assert not engine.generate(intro, utterance="john likes mary").steps
    result = run(intro, Request(utterance="john likes mary", search="all", record=True))
    steps = {(*step.words, step.word): step for step in reversed(result.steps)}
    assert steps["likes",].reason == "No tree accepts it here."
    wrong = steps["john", "likes", "john"]
    assert not wrong.accepted
    assert "node 010 has Fo(john) where the goal has Fo(mary)" in wrong.reason
    assert steps["mary",].matched == {"0*": "010"}
    assert steps["john", "likes"].matched == {"00": "00", "011": "011"}
    found = [(*step.words, step.word) for step in result.steps if step.outcome == "found"]
    assert found == [output.words for output in result.outputs]
    graph = result.state_graph()
    assert [e.words for e in graph.edges if e.source is graph.nodes[0]] == [("john",), ("mary",)]


@pytest.mark.parametrize(
    ("grammar", "options"),
    [
        (context, {"utterance": "he likes ann", "context": "tom sleeps"}),
        (context, {"utterance": "tom likes ann", "subtree": "01"}),
        (dialogue, {"utterance": "b: i arrive", "context": "a: you arrive .", "dialogue": True}),
        (dialogue, {"utterance": "b: john likes me", "begun": "a: john", "dialogue": True}),
        (dialogue, {"utterance": "b: john likes me", "subtree": "01", "dialogue": True}),
    ],
)
def test_every_step_and_output_can_be_explored(grammar, options):
    result = run(grammar, Request(search="all", record=True, **options))
    assert result.outputs
    for step in result.steps:
        explorer = Explorer(step.state, None)
        assert step.end in explorer.numbers
        assert all(made.setting.stage < len(explorer.states) for made in explorer.tuples)
    for output in result.outputs:
        assert Explorer(output.state, None).derivation(output.state.complete[0])


def test_a_goal_as_value_or_as_text():
    goal = read_goal("like(john,mary)", intro)
    assert run(intro, Request(goal=goal)).strings == ("john likes mary",)


def test_a_formula_that_a_later_word_wraps():
    tag = {
        TEMPLATES: "tag\nIF ty(t)\n fo(X)\n ¬+Q\nTHEN put(+Q)\n put(fo(ask(X)))",
        LEXICON: "eh tag",
    }
    grammar = engine.load_grammar(extended(INTRO, tag))
    assert strings(grammar, utterance="john sleeps eh") == ["john sleeps eh"]
    assert strings(grammar, "ask(sleep(john))") == ["john sleeps eh"]


@pytest.mark.parametrize("spelling", ["w{}", "p{}", "N{}"])
def test_constants_that_look_like_labels_are_selected_too(spelling):
    rows = "\n".join(f"name{n} name {spelling.format(n)}" for n in range(100, 200))
    grammar = engine.load_grammar(extended(INTRO, {LEXICON: rows}))
    result = run(grammar, Request(utterance="name150 sleeps", search="all", record=True))
    assert {step.word for step in result.steps} == {"name150", "sleeps"}


def test_a_phrase_is_doubled_if_the_grammar_has_no_other_way():
    resumptive = {
        RULES: "resume\nIF +resumes\n ?Ex.fo(x)\n <Y>?Ex.tn(x)\nTHEN merge(Y)",
        TEMPLATES: "resumptive\nIF ?ty(e)\nTHEN put(ty(e))\n put(?Ex.fo(x))\n put(+resumes)",
        LEXICON: "her resumptive",
    }
    grammar = engine.load_grammar(extended(INTRO, resumptive))
    doubled = "mary john likes her"
    assert doubled not in strings(grammar, "like(john,mary)")
    assert (
        doubled in run(grammar, Request(goal="like(john,mary)", search="all", repeats=True)).strings
    )
    assert strings(grammar, search="first", utterance=doubled) == [doubled]


def test_synonyms_are_all_given():
    rows = "\n".join(f"{word} name john" for word in ("johnny", "jack"))
    grammar = engine.load_grammar(extended(INTRO, {LEXICON: rows}))
    assert strings(grammar, "sleep(john)") == ["john sleeps", "johnny sleeps", "jack sleeps"]


def test_a_word_may_delete_the_label_that_its_row_names():
    waking = {
        TEMPLATES: "mark(F)\nIF ty(t)\n ¬+F\n ¬+done\nTHEN put(+F)\n\n"
        "unmark(F)\nIF +F\nTHEN delete(+F)\n put(+done)",
        LEXICON: "on mark passing\noff unmark passing",
    }
    grammar = engine.load_grammar(extended(INTRO, waking))
    assert strings(grammar, utterance="john sleeps on off") == ["john sleeps on off"]


def test_generating_does_not_keep_a_grammar_alive():
    grammar = engine.load_grammar(extended(CONTEXT, {MACROS: "// shared with no other grammar"}))
    assert strings(grammar, "like(john,mary) & sleep(john)", "first")
    parts = [weakref.ref(part) for part in (grammar, grammar.lexicon, *grammar.rules)]
    del grammar
    gc.collect()
    assert not any(part() for part in parts)


@pytest.fixture(scope="module")
def english():
    return engine.load_grammar(ROOT / "grammars" / "english")


@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("question(pres(old(john)))", "is john old"),
        ("pres(think(john,pres(like(mary,bill))))", "john thinks mary likes bill"),
        ("pres(like(mary,(iota, x1, poss(mary,x1) & dog(x1))))", "mary likes her dog"),
    ],
)
def test_a_formula_whose_tense_is_added_last(english, goal, expected):
    assert strings(english, goal, "first") == [expected]


def test_a_relative_clause_under_a_tense(english):
    goal = "past(upset((iota, x1, book(x1) & past(read(john,x1))),mary))"
    (found,) = strings(english, goal, "first")
    assert goal in engine.parse(english, found).as_json()["readings"]


def test_a_phrase_that_merges_across_a_link(english):
    sentence = "who did john arrive with"
    assert strings(english, search="first", utterance=sentence) == [sentence]


def test_a_possessor_that_a_record_type_copies_is_said_once():
    grammar = engine.load_grammar(ROOT / "grammars" / "english-ttr")
    goal = engine.as_ascii(engine.parse(grammar, "john likes his dog").readings[0])
    assert strings(grammar, goal, "first") == ["john likes his dog"]
