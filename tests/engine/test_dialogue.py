import unicodedata

import pytest

import engine
from engine import Budget, Conventions, as_ascii, load_grammar
from engine.budget import Meter
from engine.formulae.subtyping import is_subtype
from engine.formulae.terms import Infix
from engine.trees.semantics import maximal_semantics
from support import CONTEXT, DIALOGUE, INTRO, LEXICON, TEMPLATES, alike, extended, readings, record

grammar = load_grammar(DIALOGUE)


def talk(*turns, **options):
    return engine.parse(grammar, turns, dialogue=True, **options)


def event(verb, subject, *more):
    fields = [f"x=={subject}:e", f"e1=={verb}:es", "p==subj(e1,x):t", "head==e1:es", *more]
    return record(f"[{'|'.join(fields)}]")


def likes(subject, target):
    return event("like", subject, f"y=={target}:e", "q==obj(e1,y):t")


def test_which_grammars_need_the_dialogue_parser():
    assert grammar.needs_dialogue
    assert not load_grammar(CONTEXT).needs_dialogue
    assert "dialogue parser" in engine.parse(grammar, "i arrive").failure.reason


@pytest.mark.parametrize(
    ("turns", "expected"),
    [
        (["john"], record("[x==john:e|e1:es|p==subj(e1,x):t|head==e1:es]")),
        (["john likes"], event("like", "john", "y:e", "q==obj(e1,y):t")),
        (["john arrives today"], event("arrive", "john", "q==today(e1):t")),
        (["john arrives ?"], event("arrive", "john", "q==question(e1):t")),
        (["ann: i like", "bob: me"], likes("ann", "bob")),
        (["ann: you like", "bob: you"], likes("bob", "ann")),
        (["usr: i like you"], likes("usr", "sys")),
        (["i like you"], likes("dylan", "you")),
        (["ann: john", "bob: likes", "cy: you"], likes("john", "you")),
        (["john likes mary . bill likes it"], likes("bill", "mary")),
        (["john well likes <wait> uhm mary"], likes("john", "mary")),
        (["john likes mary uhm bill"], likes("john", "bill")),
        (["john sorry bill likes mary"], likes("bill", "mary")),
        (["john likes mary sorry uhm arrives"], event("arrive", "john")),
        (["ann: john likes mary", "bob: sorry me"], likes("john", "bob")),
        (["john likes mary uhm yeah john arrives"], event("arrive", "john")),
        (["john arrives . mary sorry bill arrives"], event("arrive", "bill")),
    ],
)
def test_meanings(turns, expected):
    assert any(alike(meaning, expected) for meaning in talk(*turns).meanings)


def test_a_reflexive_across_a_change_of_speaker():
    assert talk("A: you burned", "B: myself").status == "complete"
    assert talk("A: you burned myself", "B: okay").failure.word == "myself"


@pytest.mark.parametrize(
    "turns",
    [
        ["john likes mary bill"],
        ["sorry john"],
        ["john likes mary uhm yeah bill"],
        ["john likes mary . sorry bill"],
        ["a: john arrives", "b: okay"],
    ],
)
def test_what_is_rejected(turns):
    assert talk(*turns).status == "failed"


def test_a_repair_with_an_unknown_word():
    assert talk("john sorry zzz").status == "unknown-word"


def test_readings_are_ranked_and_backtracking_finds_the_second():
    # Three of five nodes hold a requirement after the transitive entry, two of three otherwise.
    first, second = talk("john leaves").meanings[:2]
    assert alike(first, event("leave", "john", "y:e", "q==obj(e1,y):t"))
    assert alike(second, event("leave", "john"))
    assert talk("john leaves today").status == "complete"


def test_a_repair_branches_the_state_graph():
    edges = talk("john likes mary sorry bill").state.state_graph().edges
    assert [(edge.source.word, edge.words, edge.is_repair) for edge in edges[2:]] == [
        ("likes", ("mary",), False),
        ("likes", ("sorry", "bill"), True),
    ]


def test_content_is_grounded_once_everyone_has_accepted_it():
    state = talk("a: john arrives .", "b: okay", "b: mary arrives .").state
    fact = "[x=={}:e|e1==arrive:es|p==subj(e1,x):t]".format
    assert alike(state.grounded, record(fact("john")))
    assert alike(state.commitments("a"), state.grounded)
    assert is_subtype(state.commitments("b"), record(fact("mary")))
    assert is_subtype(state.commitments("b"), record(fact("john")))


def test_an_acknowledgement_completes_the_tree():
    (tree,) = talk("a: john arrives", "b: uhu").state.trees
    assert tree.is_complete


@pytest.mark.parametrize(
    ("turn", "act"),
    [
        ("ann: john arrives .", "sa:announce(ann, who:john)"),
        ("ann: john leaves .", "sa:inform(ann)"),
    ],
)
def test_the_most_specific_speech_act_wins(turn, act):
    assert act in map(as_ascii, talk(turn).state.trees[0].pointed.labels)


def test_work_per_word_does_not_grow_with_the_dialogue():
    turns = ["a: john leaves ?", "b: mary leaves bill ?"] * 50
    work = [len(state.explored.tuples) for state in talk(*turns, "a: arrives").state.history]
    assert work[-8:-1] == work[15:22]
    assert work[-1] == len(talk(*turns[:6], "a: arrives").state.explored.tuples)


def test_a_grammar_without_a_clause_rule_starts_a_new_tree_at_a_new_turn():
    turns = ["a: tom likes", "b: ann", "a: she snores"]
    result = engine.parse(load_grammar(CONTEXT), turns, dialogue=True)
    assert result.as_json()["readings"] == ["snore(ann)"]


def test_the_first_word_of_such_a_tree_sees_the_one_before():
    template = "same\nIF ?ty(e)\n</\\C>(tn(00) & fo(X))\nTHEN leaf(e,X)"
    files = extended(CONTEXT, {TEMPLATES: template, LEXICON: "ditto same"})
    turns = ["a: tom laughs", "b: ann sleeps", "a: ditto snores"]
    result = engine.parse(load_grammar(files), turns, dialogue=True)
    assert result.as_json()["readings"] == ["snore(ann)"]


def test_edit_terms_can_be_those_of_another_language():
    german = Conventions(hesitations=("äh",))
    assert talk("john likes mary äh bill", conventions=german).status == "complete"
    assert talk("john uhm arrives", conventions=german).status == "unknown-word"


def test_an_unfixed_node_that_may_merge_gives_a_disjunction():
    state = engine.start(grammar).feed("mary").feed("john").feed("likes")
    tree = next(tree for tree in state.trees if "0*" in tree.nodes)
    meaning = maximal_semantics(tree, Meter(Budget()))
    assert isinstance(meaning, Infix)
    unmerged, merged = meaning.operands
    assert alike(unmerged, event("like", "john", "y:e", "q==obj(e1,y):t", "z==mary:e"))
    assert alike(merged, likes("john", "mary"))


def test_every_partial_tree_has_a_meaning():
    graph = engine.parse(grammar, "mary john likes").state.tree_graph()
    for made in graph.nodes:
        said = {word for word in made.words if word != "likes"}
        assert said <= maximal_semantics(made.tree, Meter(Budget())).names


@pytest.mark.parametrize(
    ("typed", "speaker", "words"),
    [
        ("USR:\tJohn arrives.", "USR", "John arrives ."),
        ("Dr Smith: john, “mary” arrives!", "Dr Smith", "john mary arrives"),
        ("A:john arrives?? -- a note: here", "A", "john arrives ?"),
        ("A: john likes.", "A", "john likes"),
        ("A: john likes .", "A", "john likes ."),
        ("john... arrives. <rt>", None, "john arrives"),
        ("john’s don’t", None, "john 's do not"),
        ("john likes 10:30", None, "john likes 10 30"),
        ("okay.john arrives", None, "okay . john arrives"),
    ],
)
def test_input_as_people_type_it(typed, speaker, words):
    (utterance,) = talk(typed).utterances
    assert (utterance.speaker, " ".join(utterance.words)) == (speaker, words)


def test_the_lexicon_decides_what_a_word_is():
    rows = "Mr. name mr\no'neil name oneil\nMay name may\nmay intransitive can"
    files = load_grammar(extended(INTRO, {LEXICON: rows}))
    assert engine.parse(files, "mr. likes O’Neil.").as_json()["readings"] == ["like(mr,oneil)"]
    assert engine.parse(files, "May may").as_json()["readings"] == ["can(may)"]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Ζωή спит", "sleep(zoe)"),
        ("ΖΩΉ СПИТ.", "sleep(zoe)"),
        (unicodedata.normalize("NFD", "ジョン спит"), "sleep(john)"),
        ("ｼﾞｮﾝ\u3000спит", "sleep(john)"),
        ("ジョン、спит。 राम спит。", "sleep(ram)"),
    ],
)
def test_words_in_any_script(typed, expected):
    rows = "ζωή name zoe\nジョン name john\nराम name ram\nспит intransitive sleep"
    assert readings(extended(INTRO, {LEXICON: rows}), typed) == [expected]
