"""Past a limit of docs/limits.md the refusal names it. Without the limits, most of these hang."""

import gc

import pytest

import engine
from engine import Budget, InputError, load_grammar
from engine.notation.decoding import decode
from engine.notation.files import checked_files, read_zip
from engine.notation.suite_tables import read_any_suite
from engine.suites.comparison import Comparison
from engine.suites.running import Verdict, judge
from support import DIALOGUE, INTRO, LEXICON, MACROS, RULES, TEMPLATES, extended, record, zipped


def repeated(pattern, times, joint=""):
    return joint.join(pattern.format(n=n, next=n + 1) for n in range(times))


def with_word(then, labels="?ty(t)"):
    return {TEMPLATES: f"w\nIF {labels}\nTHEN {then}", LEXICON: "w w"}


def doubled(times):
    """A short term whose normal form has 2 ** times leaves."""
    return f"(D^{'D(' * times}a{')' * times})(A^f(A,A))"


def rings(*sizes):
    """Telling such records apart is the problem of graph isomorphism."""
    fields = [
        f"x{ring}_{n}:e|p{ring}_{n}==next(x{ring}_{n},x{ring}_{(n + 1) % size}):t"
        for ring, size in enumerate(sizes)
        for n in range(size)
    ]
    return f"[{'|'.join(fields)}]"


EVEN, UNEVEN = rings(*[4] * 12), rings(*[4] * 10, 3, 5)
LONG_MACRO = f"m\n put(+{'a' * 190})\n\nlong\n" + " m\n" * 400
TOO_LARGE = {
    "300,000 lines": {LEXICON: "\n" * 300_001},
    "20,000 characters long": {RULES: "r\nIF " + "+a " * 100_000},
    "200 characters at most": with_word(f"put(fo({'a' * 201}))"),
    "5,000 definitions": {MACROS: repeated("m{n}\n abort\n\n", 5001)},
    "100 parameters": {TEMPLATES: f"t({repeated('A{n}', 101, ',')})\nIF +a\nTHEN abort"},
    "2,000 lines": with_word("abort\n" * 2000),
    "200 labels": with_word("abort", "X\n" * 201),
    "50 steps": with_word("go(" + "/\\0" * 51 + ")"),
    "nested more than 80": with_word("ttrput(" + "(" * 40 + "[]" + ("++[]" * 45 + ")") * 40 + ")"),
    "over 20,000 characters": with_word("m0(a)")
    | {MACROS: repeated("m{n}(A)\n m{next}(f(" + "A," * 3000 + "A))\n\n", 9)},
    "100,000 characters": with_word("long\nlong") | {MACROS: LONG_MACRO},
    "1,000,000 characters": {MACROS: LONG_MACRO, RULES: repeated("r{n}\nIF +z\nTHEN long\n\n", 99)},
    "2,000,000 characters": {
        MACROS: LONG_MACRO,
        TEMPLATES: "t(A)\nIF +z\nTHEN long",
        LEXICON: repeated("w{n} t {n}\n", 5000),
    },
    "Only 500 faults": {RULES: repeated("r{n}\nIF (\nTHEN abort\n\n", 600)},
}


@pytest.mark.parametrize(("limit", "additions"), TOO_LARGE.items(), ids=TOO_LARGE)
def test_too_much_text_is_a_fault(limit, additions):
    faults = load_grammar(extended(INTRO, additions)).diagnostics
    assert any(limit in fault.message for fault in faults)
    assert len(faults) <= 501


def test_a_word_with_too_many_entries_says_so():
    grammar = load_grammar(extended(INTRO, {LEXICON: repeated("w name n{n}\n", 9000)}))
    assert "300,000 characters" in engine.parse(grammar, "w").failure.reason


def test_a_large_lexicon_is_checked_to_its_end_and_still_suggests():
    rows = repeated("word{n}x name Name{n}\n", 40_000) + "zebra name a)b"
    grammar = load_grammar(extended(INTRO, {LEXICON: rows}))
    assert ["“zebra”" in fault.message for fault in grammar.diagnostics] == [True]
    for slip in ("zerba", "sebra"):
        assert "Did you mean “zebra”?" in engine.parse(grammar, slip).failure.reason


EQUATIONS = repeated("X{next}=f(X{n},X{n})\nY{next}=f(Y{n},Y{n})\n", 60)
RUNAWAYS = {
    "beta": (with_word(f"put(fo({doubled(30)}))"), "20,000 terms"),
    "equations": (with_word("abort", f"X0=a\nY0=a\n{EQUATIONS}X60=Y60"), "20,000 terms"),
    "merges": (
        with_word(
            "ttrput([])\n" + repeated("conjoin([" + repeated("x{n}_{{n}}:e", 400, "|") + "])\n", 3)
        ),
        "1,000 fields",
    ),
    "a label that tests itself": (
        with_word("put(Ex.(x & x))\nIF Ex.(x & x)\nTHEN abort"),
        "nested too deeply",
    ),
    "subtyping": (with_word(f"ttrput({EVEN})\nIF fo(W)\nW<<{UNEVEN}\nTHEN abort"), "5,000 steps"),
    "readings": (
        {
            TEMPLATES: "t(R)\nIF ?ty(t)\nTHEN put(ty(t))\nttrput(R)",
            LEXICON: f"w t {EVEN}\nw t {UNEVEN}",
        },
        "telling the readings apart",
    ),
}


@pytest.mark.parametrize(("additions", "limit"), RUNAWAYS.values(), ids=RUNAWAYS)
@pytest.mark.parametrize("dialogue", [False, True])
def test_a_runaway_is_stopped(additions, limit, dialogue):
    grammar = load_grammar(extended(INTRO, additions))
    result = engine.parse(grammar, "w", dialogue=dialogue, budget=Budget(steps=5000))
    assert result.as_json()["status"] == "limit"
    assert limit in result.failure.reason


def test_a_meaning_too_large_to_print_is_left_out():
    level = "make(\\/0)\ngo(\\/0)\nmake(\\/1)\ngo(\\/1)\nttrput(R^[a:R|b:R])\ngo(/\\1)\n"
    result = engine.parse(load_grammar(extended(INTRO, with_word(level * 35))), "w")
    assert (result.status, result.as_json()["meanings"]) == ("partial", [])


def test_readings_too_hard_to_compare_count_as_changed(monkeypatch):
    monkeypatch.setattr("engine.suites.comparison.Budget", lambda: Budget(steps=5000))
    (item,) = read_any_suite("w", "suite.txt")
    now, before = (
        Verdict(item=item, dialogue=False, status="complete", readings=(record(text),))
        for text in (EVEN, UNEVEN)
    )
    assert Comparison(now, before).change == "meaning"


def test_the_longest_input_can_be_shown_and_freed():
    result = engine.parse(load_grammar(DIALOGUE), "uh " * 5000, dialogue=True)
    assert len(result.state.history) == 5001
    assert "partial" in repr(result)
    del result
    gc.collect()


@pytest.mark.parametrize(
    ("read", "limit"),
    [
        (lambda: engine.parse(load_grammar(INTRO), ", " * 100_001), "200,000 characters"),
        (lambda: decode(b"\xe9\r" * 300_001, "f"), "300,000 lines"),
        (lambda: checked_files({LEXICON: "\n" * 300_001}), "300,000 lines"),
        (lambda: read_zip(zipped(dict.fromkeys(map(str, range(20_001)), "")), "z"), "20,000 files"),
        (lambda: read_any_suite("sentence\n" + "john\n" * 20_001, "s.csv"), "20,000 rows"),
    ],
)
def test_too_large_an_input_is_refused(read, limit):
    with pytest.raises(InputError, match=limit):
        read()


@pytest.mark.parametrize(
    ("text", "limit"),
    [("john\n" * 20_001, "20,000 items"), ("john sleeps" + " ," * 30_000, "20,000 characters")],
    ids=["items", "line"],
)
def test_too_large_a_suite_fails(text, limit):
    (item,) = read_any_suite(text, "suite.txt")
    assert limit in judge(load_grammar(INTRO), item).complaint
