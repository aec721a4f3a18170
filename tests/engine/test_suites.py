import pytest

from engine import InputError, load_grammar
from engine.formulae.equivalence import are_alike
from engine.notation.suite_tables import read_any_suite
from engine.notation.suites import read_suite, with_items
from engine.suites.any_formalism import judge, unused_definitions
from engine.suites.comparison import Comparison
from support import (
    CONTEXT,
    DIALOGUE,
    ENDLESS_RULE,
    INTRO,
    LEXICON,
    RULES,
    TEMPLATES,
    extended,
    formula,
)

TEST_SET = "john likes mary\nlike(john,mary)\n--\n*likes john\n--\nsue sleeps\n--\n"


def verdict(text, files=INTRO):
    (item,) = read_suite(text.replace(";", "\n") + "\n--")
    return judge(load_grammar(files), item)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.txt", TEST_SET),
        (
            "t.txt",
            "// mine\n\njohn likes mary\r\nlike(john,mary)\n–\n* likes john\n---\nsue sleeps",
        ),
        ("list.txt", "john likes mary\nlike(john,mary)\n\n*likes john\nsue sleeps"),
        ("t.csv", 'john likes mary,"like(john,mary)"\n*likes john,\nsue sleeps,'),
        ("t.csv", "1;john likes mary;like(john,mary)\n2;*likes john;\n3;sue sleeps;"),
        ("pasted", "john likes mary\tlike(john,mary)\nlikes john\t*\nsue sleeps\t"),
        (
            "t.csv",
            "My suite;;\nGrammatical?;Sentence;Reading;Note\nyes;john likes mary;like(john,mary)\n"
            ";;\nFALSE;likes john;;odd\n1;sue sleeps",
        ),
    ],
)
def test_the_forms_of_a_suite_give_the_same_items(name, text):
    assert "".join(item.written() for item in read_any_suite(text, name)) == TEST_SET


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no sentences"),
        ("grammatical,readings\nyes,sleep(sue)", "no column “sentence”"),
        ("sentence,reading\njohn likes mary,like(john,mary)", "line 2, has more cells"),
        ("sentence,ok\nsue sleeps,perhaps", "line 2: “perhaps” is not a judgement"),
    ],
)
def test_unusable_tables(text, message):
    with pytest.raises(InputError, match=message):
        read_any_suite(text, "t.csv")


@pytest.mark.parametrize(
    ("text", "files"),
    [
        ("john likes mary;like( john, mary )", INTRO),
        ("john likes mary", INTRO),
        ("*john likes", INTRO),
        ("*likes john", INTRO),
        ("> tom likes ann;sam does;like(sam,ann)", CONTEXT),
        ("> a: john likes;b: mary;<< [x==mary:e]", DIALOGUE),
        ("> a: john likes;b: *likes", DIALOGUE),
    ],
)
def test_items_that_pass(text, files):
    assert verdict(text, files).complaint == ""


@pytest.mark.parametrize(
    ("text", "files", "complaint"),
    [
        ("john likes mary;like(mary,john)", INTRO, "but it parses as like(john,mary)"),
        ("john likes", INTRO, "run out"),
        ("*john sleeps", INTRO, "should be rejected"),
        ("*likes zed", INTRO, "no judgement: “zed” is not in the lexicon"),
        (
            "*likes john",
            extended(INTRO, {RULES: ENDLESS_RULE.replace("ty(e)", "?ty(t)")}),
            "stopped",
        ),
        ("*john likes", INTRO | {TEMPLATES: INTRO[TEMPLATES] + "oops("}, "no usable entry"),
        ("> likes tom;*sam does", CONTEXT, "context does not parse"),
        ("> a: likes likes;*b: mary", DIALOGUE, "context does not parse"),
        ("a: john likes mary;<< [x==bill:e]", DIALOGUE, "Expected"),
        (
            "sue sleeps;sleep(sue)",
            extended(INTRO, {LEXICON: "sue name susan"}),
            "also parses as sleep(susan)",
        ),
        ("...", INTRO, "empty"),
    ],
)
def test_items_that_fail(text, files, complaint):
    assert complaint in verdict(text, files).complaint


def test_variables_may_have_any_names():
    assert are_alike(
        formula("p((eps,x,man(x)),(eps,x,dog(x)))"), formula("p((eps,x1,man(x1)),(eps,x2,dog(x2)))")
    )
    assert are_alike(formula("Y^X^p(X,Y)"), formula("A^B^p(B,A)"))
    assert not are_alike(formula("Y^X^p(X,Y)"), formula("A^B^p(A,B)"))


def test_a_comparison_says_what_changed():
    lexicon = INTRO[LEXICON].replace("bill        name            bill", "tom name tom")
    lexicon = lexicon.replace("intransitive    laugh", "intransitive giggle") + "\nsue name susan"
    old, new = load_grammar(INTRO), load_grammar(INTRO | {LEXICON: lexicon})
    items = read_suite("bill sleeps\ntom sleeps\njohn laughs\nsue sleeps\n*bill\njohn sleeps")
    changes = [Comparison(judge(new, item), judge(old, item)).change for item in items]
    assert changes == ["lost", "gained", "meaning", "ambiguity", "status", None]


def test_coverage_counts_only_what_complete_parses_use():
    grammar = load_grammar(INTRO)
    verdicts = [judge(grammar, item) for item in read_suite("sue sleeps\n*sue likes")]
    unused = {name for _, name in unused_definitions(grammar, verdicts)}
    assert unused == {"transitive"}


@pytest.mark.parametrize("old", ["", "// mine\nsue sleeps\n*sue", "sue sleeps\n--\n*sue // odd"])
def test_adding_items_keeps_the_old_ones_and_repeats_none(old):
    text = with_items(old, read_suite(TEST_SET))
    sentences = [item.sentence for item in read_suite(text)]
    assert sorted(sentences) == sorted({*sentences, *[item.sentence for item in read_suite(old)]})
    assert "likes john" in sentences
    assert with_items(text, read_suite(TEST_SET)) == text
