"""The labels and effects that look inside a formula, and merging across a LINK."""

import pytest

import engine
from support import LEXICON, RULES, TEMPLATES, readings

CLAUSE = "like((tau, x1, man(x1) & own(x1, (eps, x2, dog(x2)))), (eps, x3, cat(x3)))"


def grammar(effects, rule=""):
    template = f"word; IF ?ty(t); THEN delete(?ty(t)); {effects}"
    texts = {TEMPLATES: template, RULES: rule, LEXICON: "word word"}
    return {name: text.replace(";", "\n") for name, text in texts.items()}


def found(pattern):
    rule = f"*+find; IF ¬+found; fo(W); Occurs({pattern}, W); THEN put(+found); put(fo(found(X)))"
    return readings(grammar(f"put(fo({CLAUSE}))", rule), "word")


def test_occurs_finds_every_part_that_fits_from_left_to_right():
    assert found("(eps, Y, X(Y))") == ["found(dog)", "found(cat)"]


def test_occurs_finds_a_part_before_the_whole():
    rule = "*first; IF ¬+found; fo(W); Occurs(X(Y), W); THEN put(+found); put(fo(X))"
    assert readings(grammar("put(fo(outer(inner(a))))", rule), "word") == ["inner"]


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ("Occurs(x2, W)", True),
        ("Occurs(W, W)", True),
        ("Occurs(man(x2), W)", False),
        ("Occurs((iota, X, Z), W)", False),
        ("Occurs((tau, X, Z), W); Occurs(x3, Z)", False),
        ("Occurs(x2, Z)", False),
    ],
)
def test_occurs(test, holds):
    files = grammar(f"put(fo({CLAUSE})); IF fo(W); {test}; THEN put(fo(yes)); ELSE put(fo(no))")
    assert readings(files, "word") == ["yes" if holds else "no"]


@pytest.mark.parametrize(
    ("effects", "expected"),
    [
        ("put(fo(f(a, g(a), b))); replace_term(a, c)", ["f(c,g(c),b)"]),
        ("put(fo(f(g(a), g(b)))); replace_term(g(a), h(g(a)))", ["f(h(g(a)),g(b))"]),
        ("put(fo(f(a))); replace_term(b, c)", ["f(a)"]),
        ("put(fo(f(a))); replace_term(f, (X^g(X, X)))", ["g(a,a)"]),
        ("put(Ref(g(b))); put(fo(f(a))); IF Ref(X); THEN replace_term(a, X)", ["f(g(b))"]),
        ("replace_term(a, b); put(fo(a))", []),
    ],
)
def test_replace_term(effects, expected):
    assert readings(grammar(effects), "word") == expected


@pytest.mark.parametrize(("effect", "nodes"), [("merge", []), ("merge_across", [["0", "0L"]])])
def test_only_merge_across_follows_a_found_path_over_a_link(effect, nodes):
    scene = r"make(\/*); go(\/*); put(ty(e)); go(/\*); make(\/L); go(\/L)"
    files = grammar(f"{scene}; IF <Y>ty(e); THEN {effect}(Y)")
    trees = engine.start(engine.load_grammar(files)).feed("word").trees
    assert [sorted(tree.nodes) for tree in trees] == nodes
