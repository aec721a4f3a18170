"""Labels and effects, each tried by a one-word grammar on a tree that another word sets up."""

import pytest

import engine
from engine.trees.addresses import covers
from support import LEXICON, MACROS, RULES, TEMPLATES

# The root, a subject with a linked tree, a predicate with an object, and an unfixed node.
SCENE = r"""
    make(\/*); go(\/*); put(ty(e)); put(fo(sue)); put(?Ex.tn(x)); make(\/0); go(/\*);
    make(\/0); go(\/0); put(ty(e)); put(fo(john)); put(class(male)); put(!);
    make(\/L); go(\/L); put(+linked); go(/\L/\0);
    make(\/1); go(\/1); put(?ty(e>t)); make(\/1); make(\/0); go(\/0); put(?ty(e))"""


def tree_after(action, setup=SCENE, macros="", rules=""):
    templates = f"setup; IF ?ty(t); THEN {' '.join(setup.split())};;word; {action}"
    files = {
        TEMPLATES: templates.replace(";", "\n"),
        LEXICON: "setup setup\nword word",
        MACROS: macros.replace(";", "\n"),
        RULES: rules.replace(";", "\n"),
    }
    grammar = engine.load_grammar(files)
    assert [fault for fault in grammar.diagnostics if fault.severity == "error"] == []
    trees = engine.start(grammar).feed("setup").feed("word").trees
    return trees if rules else next(iter(trees), None)


def labels(tree, address=None):
    return {engine.as_ascii(held) for held in tree.nodes[address or tree.pointer].labels}


@pytest.mark.parametrize(
    ("test", "holds"),
    [
        ("?ty(e)", True),
        ("ty(e)", False),
        ("?TY(X)", True),
        ("tn(010)", True),
        ("Ex.tn(x)", True),
        ("Ex.?x", True),
        ("Ex.?fo(x)", False),
        (r"</\0/\1\/0>(ty(e) & class(male) & !)", True),
        (r"</\1>Ex.x", False),
        (r"</\>?ty(e>X)", True),
        (r"</\0\/1>Ex.x", False),
        (r"[/\0\/1]¬Ex.x", True),
        (r"[\/0]¬Ex.x", False),
        (r"</\*>tn(0)", True),
        (r"</\*>tn(010)", True),
        (r"</\0/\*\/0>fo(john)", True),
        (r"</\0/\*\/0>?ty(e)", False),
        (r"</\0/\1\/*>fo(sue)", True),
        (r"</\0/\1\/*>?ty(e)", True),
        (r"</\0/\1\/*>+linked", False),
        (r"</\0/\1\/U>Ex.x", False),
        (r"</\0/\1\/*>(fo(sue) & Ex.tn(x))", False),
        (r"</\0/\1\/0\/L/\*>tn(0)", False),
        ("<Y>+linked", True),
        ("<Y>fo(sue); subsumes(Y)", True),
        ("<Y>fo(john); subsumes(Y)", False),
        ("(ty(t) || ?ty(e))", True),
        ("¬(?ty(e) & +Q)", True),
        ("~(?ty(e) & Ex.x)", False),
        ("<Y>fo(X); <Z>fo(W); ¬X=W", True),
        ("Ex.(<Y>fo(x) & ¬x=sue & ¬x=john)", False),
        (r"?ty(X); </\0/\1\/0>fo(X)", True),
        ("complete", False),
        ("Speaker(X)", False),
    ],
)
def test_labels(test, holds):
    assert (tree_after(f"IF {test}; THEN do_nothing") is not None) is holds


@pytest.mark.parametrize(
    ("general", "specific", "expected"),
    [
        ("0*", "0110", True),
        ("0*", "0", True),
        ("0*", "00L0", False),
        ("0U", "0110", True),
        ("0U", "0100", False),
        ("0U", "01", False),
        ("00L*", "00L*", True),
    ],
)
def test_address_covering(general, specific, expected):
    assert covers(general, specific) is expected


@pytest.mark.parametrize(
    ("effects", "pointer", "expected"),
    [
        ("put(ty(t)); put(ty(e)); put(fo(a)); put(fo(b))", "010", {"?ty(e)", "ty(e)", "fo(b)"}),
        ("delete(?ty(X)); delete(+absent)", "010", set()),
        ("freshput(S,event); put(?Sc(S))", "010", {"?ty(e)", "fo(e1)", "?Sc(e1)"}),
        ("put(fo(VAR)); put(fo(VAR))", "010", {"?ty(e)", "fo(x2)"}),
        ("put(fo(W))", "010", {"?ty(e)", "fo(W)"}),
        ("gofirst(?ty(t))", "0", {"?ty(t)"}),
        (r"goLocalEvent(Z); go(Z)", "010", {"?ty(e)"}),
        (r"copy_content(/\0/\1\/0)", "010", {"?ty(e)", "ty(e)", "fo(john)"}),
        (r"merge(/\0/\1\/*)", "010", {"?ty(e)", "ty(e)", "fo(sue)", "?Ex.tn(x)"}),
        ("put(Assert(a)); put(Assert(b)); unassert", "010", {"?ty(e)"}),
        ("addaxiom; put(+new)", "0", {"?ty(t)", "+new"}),
        (
            "put(Scope(a<b<c)); put(Scope(a<d)); saturate_scope_dep(a,b)",
            "010",
            {"?ty(e)", "Scope(a<b)", "Scope(b<c)", "Scope(a<d)", "Scope(b<d)"},
        ),
    ],
)
def test_effects(effects, pointer, expected):
    tree = tree_after(f"IF Ex.x; THEN {effects}")
    assert (tree.pointer, labels(tree)) == (pointer, expected)


@pytest.mark.parametrize(
    "effects",
    [
        r"go(\/0)",
        r"go(/\1)",
        r"put(!); make(\/0)",
        "beta-reduce",
        "conjoin(a)",
        "gofirst(+absent)",
        r"go(/\0); merge(/\1\/*)",
        r"put(fo(bill)); merge(/\0/\1\/*)",
        r"merge(/\0/\1\/0)",
        "ground",
    ],
)
def test_effects_that_fail(effects):
    assert tree_after(f"IF Ex.x; THEN {effects}") is None


def test_merge_takes_the_descendants_along():
    tree = tree_after("IF <Y>?Ex.tn(x); THEN merge(Y)")
    assert sorted(tree.nodes) == ["0", "00", "00L", "01", "010", "0100", "011"]


def test_unreduce_reopens_the_ancestors():
    setup = r"put(ty(t)); delete(?ty(t)); put(fo(a)); make(\/L); make(\/1); make(\/0); go(\/0)"
    assert labels(tree_after("IF ¬Ex.x; THEN unreduce", setup), "0") == {"?ty(t)", "?+eval"}


def test_the_domain_of_a_clause():
    term = r"make(\/0); go(\/0); make(\/0); go(\/0); put(fo(x7)); go(/\0/\0/\0)"
    setup = rf"make(\/0); go(\/0); put(ty(e)); put(Indef(+)); {term}"
    assert "fo(x7)" in labels(tree_after("IF DOM(Y); THEN put(fo(Y))", setup))
    assert tree_after("IF DOM+(Y); THEN do_nothing", setup) is None


def test_a_failing_then_backtracks_and_leaves_no_trace():
    tree = tree_after(r"IF <Y>fo(X); THEN put(fo(X)); go(Y); put(+tried); go(\/L)")
    assert labels(tree, "010") == {"?ty(e)", "fo(john)"}
    assert "+tried" not in labels(tree, "0*")


def test_a_failing_then_does_not_fall_through_to_else():
    assert tree_after("IF ?ty(e); THEN abort; ELSE put(+else)") is None


def test_else_runs_at_the_first_dead_end():
    tree = tree_after("IF <Y>fo(X); X=john; THEN put(+then); ELSE put(fo(X))")
    assert labels(tree) == {"?ty(e)", "fo(sue)"}


@pytest.mark.parametrize(
    ("action", "expected"),
    [
        ("IF ?ty(e); THEN IF +a; THEN put(+b); ELSE put(+c); put(+d); ELSE put(+e)", {"+c", "+d"}),
        ("IF +a; THEN abort; ELSE IF +b; THEN abort; ELSE put(+c)", {"+c"}),
        ("IF ?ty(e); THEN put(+a); IF +a; THEN put(+b); ELSE abort; ELSE abort", {"+a", "+b"}),
        ("IF ?ty(e); THEN put(+a); ELSE abort; IF +a; THEN put(+b); ELSE abort", {"+a", "+b"}),
        ("IF; ?ty(e); THEN; put(+a); ELSE; abort", {"+a"}),
        ("IF +a; THEN abort; ELSE; IF ?ty(e); THEN put(+b)", {"+b"}),
        ("IF ?ty(X); THEN do_nothing; ELSE abort; IF <Y>?ty(t); <Y>?ty(X); THEN put(+a)", {"+a"}),
    ],
)
def test_nested_and_sequenced_blocks(action, expected):
    assert labels(tree_after(action)) - {"?ty(e)"} == expected


def test_macros_by_case_and_by_parameter():
    macros = "gift(WHEN); tense(WHEN);;tense(past); put(+before);;tense(WHEN); put(+WHEN)"
    tree = tree_after("IF Ex.x; THEN gift(past); gift(soon)", macros=macros)
    assert labels(tree) == {"?ty(e)", "+before", "+soon"}


@pytest.mark.parametrize(
    ("prefix", "expected"),
    [("", {None, "sue"}), ("+", {None, "sue", "john"}), ("*", {"sue"}), ("*+", {"sue", "john"})],
)
def test_rule_prefixes(prefix, expected):
    rule = f"{prefix}copy; IF +go; ¬Ex.fo(x); <Y>fo(X); THEN put(fo(X))"
    trees = tree_after("IF Ex.x; THEN put(+go)", rules=rule)
    assert {tree.pointed.formula and tree.pointed.formula.text for tree in trees} == expected
