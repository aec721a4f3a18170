import pytest

from engine import load_grammar
from support import INTRO, LEXICON, MACROS, RULES, TEMPLATES


def slips(templates, lexicon="word t", macros="", rules=""):
    texts = {TEMPLATES: templates, LEXICON: lexicon, MACROS: macros, RULES: rules}
    grammar = load_grammar({name: text.replace(";", "\n") for name, text in texts.items()})
    return [f"{fault.place} {fault.message} {fault.hint}" for fault in grammar.diagnostics]


@pytest.mark.parametrize(
    ("files", "place", "words"),
    [
        ({"templates": "t;IF ty(e);THEN put(fo(X))"}, f"{TEMPLATES}:3:13", "X is used but never"),
        ({"templates": "t;IF ty(X);THEN put(fo(X))"}, f"{TEMPLATES}:3:13", "X above is a type"),
        ({"templates": "t;IF ¬fo(X);THEN put(fo(X))"}, f"{TEMPLATES}:3:13", "never bound"),
        ({"templates": "t;IF ty(e);THEN go(Z)"}, f"{TEMPLATES}:3:9", "Z is used but never"),
        (
            {"templates": "t;IF fo(X);THEN abort;ELSE put(fo(X))"},
            f"{TEMPLATES}:4:13",
            "never bound",
        ),
        (
            {"templates": "t;IF ty(e);THEN m", "macros": "m;put(ty(Y))"},
            f"{MACROS}:2:8",
            "Y is used but never",
        ),
        (
            {"templates": "t;IF ty(e);THEN abort;;t;IF ty(t);THEN abort"},
            f"{TEMPLATES}:1:1",
            "template t is defined again at line 5",
        ),
        (
            {"templates": "t;IF ty(e);THEN m", "macros": "m;abort;;m;do_nothing"},
            f"{MACROS}:1:1",
            "macro m is defined again at line 4",
        ),
        (
            {"templates": "t;IF !;THEN abort", "rules": "r;IF !;THEN abort;;*r;IF !;THEN abort"},
            f"{RULES}:1:1",
            "rule r is defined again at line 5",
        ),
        (
            {"templates": "t;IF !;THEN abort;;idle;IF !;THEN abort"},
            f"{TEMPLATES}:5:1",
            "No word uses the template idle",
        ),
        (
            {"templates": "t;IF !;THEN abort", "macros": "m;abort"},
            f"{MACROS}:1:1",
            "Nothing calls the macro m",
        ),
        (
            {"templates": "t(PRED);IF !;THEN put(fo(PRD))", "lexicon": "word t p"},
            f"{TEMPLATES}:1:3",
            "PRED is never used",
        ),
        (
            {"templates": "t;IF !;THEN m(a,b)", "macros": "m(A);put(fo(A))"},
            f"{TEMPLATES}:3:6",
            "m(A) takes 1 argument, but is given 2",
        ),
        (
            {"templates": "t;IF !;THEN m(a)", "macros": "m(A,B);put(fo(A(B)))"},
            f"{TEMPLATES}:3:6",
            "takes 2 arguments, but is given 1",
        ),
    ],
)
def test_each_slip_is_reported_once_where_it_is(files, place, words):
    (slip,) = slips(**files)
    assert slip.startswith(place)
    assert words in slip


@pytest.mark.parametrize(
    "action",
    [
        r"IF <Z>fo(X);THEN go(Z);put(fo(X))",
        "IF !;THEN put(fo(X^sleep(X)))",
        "IF !;THEN put(?Ex.fo(x));put(fo(VAR))",
        "IF !;THEN delete(fo(X))",
        "IF !;THEN gofirst(fo(X));put(fo(p(X)))",
        "IF !;THEN freshput(S,entity);put(Scope(S<S))",
        "IF fo(X);ty(e);THEN abort;ELSE put(fo(X))",
        "IF fo(X);THEN do_nothing;ELSE abort;IF !;THEN put(fo(p(X)))",
    ],
)
def test_what_is_bound_is_not_reported(action):
    assert slips(f"t;{action}") == []


def test_faults_of_the_suite_are_faults_of_the_grammar():
    suite = "john sleeps\nsleep(john\n--\n@dialog\nsue sleeps\n--\nbill sleeps\nmary sleeps\n"
    found = load_grammar(INTRO | {"test-set.txt": suite}).diagnostics
    assert [fault.place.line for fault in found] == [2, 4, 8]
    assert "@dialogue" in found[1].hint


def test_many_unused_templates_are_named_in_one_warning():
    (slip,) = slips(";;".join(f"t{n or ''};IF !;THEN abort" for n in range(9)))
    assert all(f"t{n}" in slip for n in range(1, 9))
