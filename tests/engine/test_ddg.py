"""Dynamic Dependency Grammar, against Milward (1992)."""

from functools import cache
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.resources import bundled_grammars
from engine import Budget, InputError
from engine.formalisms.loading import load_any
from engine.notation.files import read_path

ENGLISH = load_any(read_path(bundled_grammars()["ddg-english"]))


def ddg(text):
    return load_any({"ddg-lexicon.txt": text})


def arcs(outcome):
    words = ["ROOT", *outcome.words]
    states = outcome.analyses[0].states
    return {(words[arc.head], words[arc.dependent]) for state in states for arc in state.arcs}


def test_every_prefix_has_the_lambda_term_of_section_5():
    (path,) = ENGLISH.parse("Sue saw Ben.").analyses
    terms = ["λP.P", "λP.P(sue)", "λy.saw(sue,y)", "saw(sue,ben)"]
    assert [step.meaning for step in path.steps] == terms
    assert [step.name for step in path.steps[1:]] == ["Prediction", "Application", "Application"]
    assert ENGLISH.parse("sue saw").as_json()["meanings"] == ["λy.saw(sue,y)"]


def test_the_dependencies_are_those_of_section_2():
    assert arcs(ENGLISH.parse("john thought mary showed ben to sue")) == {
        *[("ROOT", "thought"), ("thought", "john"), ("thought", "showed")],
        *[("showed", "mary"), ("showed", "ben"), ("showed", "to"), ("to", "sue")],
    }


def test_conjuncts_share_what_follows_them():
    found = arcs(ENGLISH.parse("sue sold and peter thinks ben bought a painting"))
    assert {("sold", "a"), ("bought", "a"), ("ROOT", "sold"), ("ROOT", "thinks")} <= found


def test_verb_final_sentences_begin_alike_and_part_at_the_verb():
    grammar = ddg("ben np\nsue np\nsaw [s,<np,np>,<>]\nsleeps [s,<np>,<>]\nbelieves [s,<s,np>,<>]")
    (saw,), (believes,) = (
        grammar.parse(f"ben sue {v}").analyses for v in ("saw", "sleeps believes")
    )
    assert (saw.meaning, believes.meaning) == ("saw(ben,sue)", "believes(ben,sleeps(sue))")
    for path in (saw, believes):
        assert [*map(str, path.states[2].categories)] == ["[s, <np, np>, <>]"]
    assert [state.rule for state in saw.states[3:]] == ["Application"]
    assert [state.rule for state in believes.states[3:]] == ["Prediction", "Application"]


def test_a_meaning_takes_right_arguments_and_then_left_ones_the_nearest_first():
    grammar = ddg("a np\nb np\nc np\nd np\nv [s,<np,np>,<np,np>] \\p.\\q.\\r.\\t.f(p,q,r,t)")
    assert grammar.parse("a b v c d").readings == ["f(c,d,b,a)"]


BASES = st.sampled_from("sab")
ARGUMENTS = st.lists(BASES, max_size=2).map(tuple)
ROWS = st.lists(st.tuples(st.sampled_from("xyz"), BASES, ARGUMENTS, ARGUMENTS), max_size=5)


def analyses_by_ldg(rows, words):
    """Section 4's combination rule, top down. It shares nothing with the parser."""

    @cache
    def phrases(base, start, end):
        return {
            f"r{number}({','.join(before + after)})" if before + after else f"r{number}"
            for head in range(start, end)
            for number, (word, own, left, right) in enumerate(rows)
            if (word, own) == (words[head], base)
            for before in sequences(left[::-1], start, head)
            for after in sequences(right, head + 1, end)
        }

    def sequences(bases, start, end):
        if not bases:
            return [[]] if start == end else []
        return [
            [first, *rest]
            for cut in range(start + 1, end + 1)
            for first in phrases(bases[0], start, cut)
            for rest in sequences(bases[1:], cut, end)
        ]

    return phrases("s", 0, len(words))


def as_row(number, word, base, left, right):
    lefts, rights = (
        [f"{side}{n}" for n in range(len(b))] for side, b in (("l", left), ("q", right))
    )
    body = f"r{number}({','.join(lefts[::-1] + rights)})" if left + right else f"r{number}"
    lambdas = "".join(f"\\{name}." for name in rights + lefts)
    return f"{word} [{base}, <{','.join(left)}>, <{','.join(right)}>] {lambdas}{body}"


@settings(max_examples=30, deadline=None, derandomize=True, database=None)
@given(ROWS)
def test_a_ddg_gives_just_the_analyses_of_its_lexicalised_dependency_grammar(drawn):
    # These keep the language from being empty.
    rows = [("x", "a", (), ()), ("y", "b", (), ()), ("z", "s", ("a",), ()), *drawn]
    grammar = ddg("\n".join(as_row(number, *row) for number, row in enumerate(rows)))
    for words in (w for length in range(1, 6) for w in product("xyz", repeat=length)):
        outcome = grammar.analyse(words, Budget())
        assert outcome.status != "limit"
        assert set(outcome.readings) == analyses_by_ldg(rows, words), words


def test_coordination_accepts_just_what_the_three_rules_derive():
    rows = {"n": ("np", (), ()), "i": ("s", ("np",), ()), "t": ("s", ("np",), ("np",))}
    grammar = ddg("@coordination and\nn np\ni [s,<np>,<>]\nt [s,<np>,<np>]")

    @cache
    def reached(state, words):
        if len(words) == 1 and state and words[0] in rows:
            (wanted, found), (base, left, right) = state[0], rows[words[0]]
            right = tuple((name, ()) for name in right)
            ways = [((wanted, (base, *found[len(left) :])),)] * (found[: len(left)] == left)
            ways += [()] * ((wanted, found) == (base, left))
            return {right + way + state[1:] for way in ways}
        ends = set()
        for cut in range(1, len(words)):
            first = reached(state, words[:cut])
            ends = ends.union(*[reached(middle, words[cut:]) for middle in first])
            if words[cut] == "and":
                ends |= first & reached(state, words[cut + 1 :])
        return ends

    strings = [("n", *w) for length in range(7) for w in product([*rows, "and"], repeat=length)]
    accepted = {words for words in strings if grammar.analyse(words, Budget()).readings}
    assert accepted == {words for words in strings if () in reached((("s", ()),), words)}
    assert ("n", "t", "and", "n", "t", "n") in accepted


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("saw [s, <np>]", 13, "Expected “,”"),
        ("saw [s, <[s,<>,<>]>, <>]", 10, "a base type"),
        ("saw [s, <np>, <>] \\x.\\y.saw(x)", 19, "for each argument: 1"),
        ("saw [s, <np>, <>] \\x.x(a)", 22, "takes no arguments"),
        ("saw [s, <nq>, <>]", 10, "No word has the base type nq"),
        ("@strat s", 1, "no option"),
    ],
)
def test_a_fault_is_located_and_the_rest_still_runs(row, column, words):
    grammar = ddg(f"sue np\nsleeps [s, ⟨np⟩, ⟨⟩]\n{row}")
    (fault,) = grammar.diagnostics
    assert (fault.place.line, fault.place.column) == (3, column)
    assert words in fault.message
    assert grammar.parse("sue sleeps").readings == ["sleeps(sue)"]


def test_running_out_is_a_limit_and_no_judgement():
    ambiguous = ddg("a s\na [s,<s>,<>]\na [s,<>,<s>]\na [s,<s>,<s>]")
    assert ambiguous.parse("a " * 30, Budget(trees=500)).status == "limit"
    assert ENGLISH.parse("john thinks " * 240 + "sue sleeps").status == "limit"


def test_a_fault_of_the_suite_is_one_of_the_grammar():
    (fault,) = load_any({"ddg-lexicon.txt": "go s", "test-set.txt": "@exampel\ngo"}).diagnostics
    assert str(fault.place) == "test-set.txt:1:1"


def test_there_is_no_context():
    with pytest.raises(InputError, match="one sentence"):
        ENGLISH.parse(["john sleeps", "sue sleeps"])
