"""Goals: their notation, editing them, and tree subsumption."""

import pytest

import engine
from engine.budget import Meter
from engine.errors import NotationError
from engine.generation.goal_notation import edit_node, read_goal, write_goal, write_labels
from engine.generation.goals import Goal
from engine.generation.results import Request, run
from engine.generation.revisions import Revisions
from engine.generation.subsumption import Subsumption
from support import CONTEXT, DIALOGUE

context, dialogue = engine.load_grammar(CONTEXT), engine.load_grammar(DIALOGUE)


def goal_of(sentence, grammar=context):
    return Goal.of_parse(engine.parse(grammar, sentence).state)


def test_how_a_goal_is_written():
    assert write_goal(Goal.of_tree(goal_of("tom sleeps").tree, "01"), context).splitlines() == [
        "0  ty(t), fo(sleep(tom))",
        "  00  ty(e), fo(tom), !, class(male)",
        "  01  ty(e>t), fo(X^sleep(X)), !",
        "say 01",
    ]
    assert write_goal(read_goal(" like( john, mary )\n", context), context) == "like(john,mary)"


@pytest.mark.parametrize(
    ("grammar", "sentence"), [(context, "a dog who ann sees likes"), (dialogue, "mary john likes")]
)
def test_every_tree_of_a_parse_can_be_written_and_read(grammar, sentence):
    for state in engine.parse(grammar, sentence).state.history:
        for tree in state.trees:
            goal = Goal.of_tree(tree, tree.pointer)
            assert read_goal(write_goal(goal, grammar), grammar) == goal


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("// nothing", 1, 1, "empty"),
        ("like(john,\n  mary", 2, 7, "“)”"),
        ("john likes mary", 1, 6, "end of the formula"),
        ("[x==john:e]", 1, 1, "not DS-TTR"),
        ("0 ty(t)\n  00 tye(e)", 2, 6, "no label called tye"),
        ("0 ty(t),\n   fo(a) +Q", 2, 10, "“,”"),
        ("0 ty(t), ty(e)", 1, 10, "type already"),
        ("0 ty(t)\n02 ty(e)", 2, 1, "an address"),
        ("0 ty(t)\n\n 010 ty(e)", 3, 2, "no mother"),
        ("0 ty(t)\n0 ty(t)", 2, 1, "line 1 already"),
        ("0 ty(t)\nsay 01", 2, 1, "no node 01"),
        ("say 0", 1, 1, "no node 0"),
    ],
)
def test_faults_are_located(text, line, column, words):
    with pytest.raises(NotationError) as raised:
        read_goal(text, context)
    fault = raised.value.diagnostic
    assert (fault.place.line, fault.place.column) == (line, column)
    assert words in fault.message


def test_editing_a_node_updates_the_formulae_above_it():
    goal = goal_of("john likes mary")
    assert write_labels(goal, "010") == "ty(e), fo(mary), !"
    assert edit_node(goal, "010", "ty(e), fo(sue), !", context) == goal_of("john likes sue")


def test_editing_inside_a_link():
    goal = edit_node(goal_of("john who likes mary sleeps"), "00L10", "ty(e), fo(sue), !", context)
    assert goal == goal_of("john who likes sue sleeps")


def test_a_formula_that_cannot_be_updated_is_left_open():
    goal = edit_node(
        goal_of("john who sleeps laughs"), "01", "ty(e>t), fo(X^see(X,sue)), ...", context
    )
    assert goal.tree.formula is None
    assert run(context, Request(goal=goal)).strings == ("john who sleeps sees sue",)


GOAL = """
0 ty(t), fo(like((eps, x1, dog(x1)),mary)), +past
00 ty(e), fo((eps, x1, dog(x1) & big(x1)))
01 ty(e>t), fo(X^like(X,mary))
010 ty(e), fo(mary)
010L ty(t), fo(see(mary,bill))
010L0 ty(e), fo(bill)
011 ty(e>(e>t)), fo(Y^X^like(X,Y))
"""


@pytest.mark.parametrize(
    ("tree", "fault"),
    [
        ("0 ?ty(t), +past", None),
        ("0 ?ty(e)", "extra-label"),
        ("0 ?ty(t), +pres", "extra-label"),
        ("0 ?<\\/0>ty(e)", None),
        ("0 ?<\\/0>ty(t)", "extra-label"),
        ("0\n0* ty(e), fo(mary), ?Ex.tn(x)", None),
        ("0\n0* ty(e), fo(bill)", "no-landing"),
        ("0\n0* fo(mary)\n0*L ?ty(t)\n0*L* fo(bill)", None),
        ("0\n0* fo(mary)\n0*L fo(see(bill,mary))", "no-landing"),
        ("0\n0U fo(mary)", None),
        ("0\n0U fo(Y^X^like(X,Y))", "no-landing"),
        ("0\n0* fo(mary)\n01\n010 fo(mary)", "repeat"),
        ("0\n00\n00L ?ty(t)", "extra-node"),
        ("0\n00 ty(e), ?Ex.fo(x)", None),
        ("0\n00 fo(U)", None),
        ("0\n00 fo((eps, x4, dog(x4)))", None),
        ("0\n00 fo((eps, x4, dog(x5)))", "other-label"),
        ("0\n00 fo((tau, x4, dog(x4)))", "other-label"),
        ("0\n01\n011 fo(a^b^like(b,a))", None),
        ("0\n01\n011 fo(a^b^like(a,b))", "other-label"),
    ],
)
def test_subsumption(tree, fault):
    check = Subsumption(read_goal(GOAL, context), Revisions())
    mismatch = check.mismatch(read_goal(tree, context).tree, Meter(engine.Budget()))
    assert (mismatch and mismatch.kind) == fault
