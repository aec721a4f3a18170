"""Learning a lexicon. What was learned is always checked with the ordinary parser."""

import random
from functools import cache
from itertools import product
from math import prod

import pytest

import engine
from engine import InputError
from engine.formulae.equivalence import are_alike
from engine.induction.corpus import read_corpus
from engine.induction.estimation import Model, expected_counts
from engine.induction.evaluation import Evaluation, summary
from engine.induction.examples import Examples
from engine.induction.hypotheses import Layer
from engine.induction.learning import Learner, Settings, default_rules
from engine.induction.scoring import max_mapping, score
from engine.induction.skeletons import Skeletons, rules_for_records
from engine.induction.writing import Entry, entries_of, lexicon_text
from engine.notation.files import read_path
from support import ROOT, RULES, record


def clause(verb, *names, facts=()):
    fields = [f"x{n}=={name}:e" for n, name in enumerate(names)] + [f"e=={verb}:es"]
    fields += [f"p{n}=={role}(e,x{n}):t" for n, role in enumerate(["subj", "obj"][: len(names)])]
    fields += [f"q{n}=={fact}(e):t" for n, fact in enumerate(facts)]
    return f"[{'|'.join(fields)}|head==e:es]"


def corpus(pairs):
    return read_corpus("\n".join(f"Sent : {s}\nSem : {meaning}\n" for s, meaning in pairs.items()))


def learned(pairs, **settings):
    learner = Learner(corpus(pairs), Settings(**settings))
    list(learner.run())
    return learner


def means(files, sentence, meaning):
    readings = engine.parse(engine.load_grammar(files), sentence).readings
    return bool(readings) and are_alike(readings[0], record(meaning))


NAMES = ("ann", "bob", "sue")
SMALL = {
    **{f"{a} runs": clause("run", a) for a in NAMES},
    **{f"{a} sings": clause("sing", a) for a in NAMES[:2]},
    **{f"{a} sees {b}": clause("see", a, b) for a, b in product(NAMES, NAMES[:2]) if a != b},
    **{f"{a} runs today": clause("run", a, facts=["today"]) for a in NAMES[:2]},
    "ann sings today": clause("sing", "ann", facts=["today"]),
}
UNSEEN = {
    "sue sings today": clause("sing", "sue", facts=["today"]),
    "bob sees sue today": clause("see", "bob", "sue", facts=["today"]),
}


@cache
def small():
    return learned(SMALL).files()


def test_learned_words_combine_in_new_sentences():
    assert all(means(small(), *pair) for pair in (SMALL | UNSEEN).items())
    grammar = engine.load_grammar(small())
    assert grammar.diagnostics == ()
    assert engine.parse(grammar, "sees ann bob").status != "complete"


def test_a_name_gets_the_entry_that_one_would_write():
    probability, text = entries_of(small())["ann"][0]
    assert probability > 0.95
    assert text.split() == [
        "IF",
        "?ty(e)",
        "THEN",
        "put(ty(e))",
        "ttrput([x==ann:e|head==x:e])",
        "ELSE",
        "abort",
    ]


def test_the_single_pass_of_the_paper_learns_too():
    pairs = {name: f"[x=={name}:e|head==x:e]" for name in NAMES} | SMALL
    learner = learned(pairs, single_pass=True)
    assert learner.passes == 1
    assert means(learner.files(), "sue sings", clause("sing", "sue"))


DOG = "r:[x:e|p==dog(x):t|p1==big(x):t|head==x:e]|x1==(iota, r.head, r):e"


@pytest.mark.parametrize(
    ("sentence", "meaning"),
    [
        ("a b c d", clause("see", "ann", "bob", facts=["past", "not"])),
        ("a b c", f"[{DOG}|p3==not(x1):t|head==x1:e]"),
        ("a b c d", f"[{DOG}|e==sit:es|p2==on(e,x1):t|x==i:e|p4==subj(e,x):t|head==e:es]"),
        ("a b", "[head:es|p==here(head):t]"),
        ("a b", "[e==run:es|p==past(head):t|head==e:es]"),
        ("a b", "[r:[x:e|p==head(x):t|head==x:e]|x1==your(r.head,r):e|head==x1:e]"),
        ("a b c", "[x==ann:e|e==see:es|p==subj(e,x):t|q==obj(e,x):t|head==e:es]"),
        ("a b c", "[x==a1:e|y==b1:e|z==and(x,y):e|head==z:e]"),
        ("a b c", "[x==ann:e|e==run:es|p==subj(e,x):t|f==say:es|q==obj(f,e):t|head==f:es]"),
        (
            "a b c",
            "[r:[f:es|x==it:e|p==in(f,x):t|head==f:es]|e1==eps(r,r.head):es|e==put:es"
            "|q==goal(e,e1):t|head==e:es]",
        ),
    ],
)
def test_any_path_of_hypotheses_gives_the_meaning_in_the_ordinary_parser(sentence, meaning):
    """The learner works on skeletons. This is what shows that it may."""
    (pair,), model, chance = corpus({sentence: meaning}).pairs, Model(), random.Random(0)
    rules = {RULES: default_rules()}
    example = Examples(Skeletons(rules_for_records(rules)), model).of(pair)
    for _ in range(15):
        state, lexicon = 0, {}
        for word, layer, senses in zip(pair.words, example.layers, example.senses, strict=True):
            _, chosen, state = chance.choice([edge for edge in layer.edges if edge[0] == state])
            lexicon[word] = [Entry(1, model.senses[senses[chosen]].entry)]
        text = lexicon_text(lexicon)
        result = engine.parse(
            engine.load_grammar({**rules, "lexicon.lex-top-1.txt": text}), sentence
        )
        assert any(are_alike(reading, pair.meaning) for reading in result.readings), text


def test_forward_backward_agrees_with_listing_the_paths():
    layers = [
        Layer([(0, 0, 0), (0, 1, 1), (0, 2, 1)], 2),
        Layer([(0, 0, 0), (1, 0, 0), (1, 1, 0)], 1),
    ]
    weights = [[0.5, 0.2, 0.3], [0.1, 0.9]]
    paths = {
        p: prod(w[h] for w, h in zip(weights, p, strict=True)) for p in product(range(3), range(2))
    }
    del paths[0, 1]
    for word, shares in enumerate(expected_counts(layers, weights)):
        listed = [sum(w for p, w in paths.items() if p[word] == h) for h in range(len(shares))]
        assert list(shares) == pytest.approx([weight / sum(paths.values()) for weight in listed])


def test_other_rules_give_another_word_order():
    object_first = (
        "object\nIF ?ty(e>t)\n¬<\\/1>Ex.x\nTHEN make(\\/1)\ngo(\\/1)\nput(?ty(e>(e>t)))\n"
        "go(/\\1)\nmake(\\/0)\ngo(\\/0)\nput(?ty(e))"
    )
    pairs = {f"{a} runs": clause("run", a) for a in NAMES}
    for (a, b), verb in product([("ann", "bob"), ("bob", "sue"), ("sue", "ann")], ["see", "hit"]):
        pairs[f"{a} {b} {verb}s"] = clause(verb, a, b)
    files = learned(pairs, rules=f"{default_rules()}\n{object_first}").files()
    assert "object" in files[RULES]
    assert "?ty(e>(e>t))" in entries_of(files)["sees"][0].text
    assert means(files, "bob ann sees", clause("see", "bob", "ann"))


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("", "no computational actions"),
        ("broken\nIF ?ty(\nTHEN abort", "computational-actions.txt:2"),
        ("grow\nIF ?ty(t)\nTHEN make(\\/L)\ngo(\\/L)\nput(?ty(t))", "do not come to an end"),
    ],
)
def test_unusable_rules_are_refused(rules, message):
    with pytest.raises(InputError, match=message):
        learned(SMALL, rules=rules)


def test_hypotheses_among_the_rules_are_left_out():
    endless = "hyp-grow\nIF ?ty(t)\nTHEN make(\\/L)\ngo(\\/L)\nput(?ty(t))"
    learner = learned(SMALL, rules=f"{default_rules()}\n{endless}")
    assert learner.summary()["check"] == {"pairs": len(SMALL), "exact": len(SMALL)}


def test_the_check_shows_up_rules_that_lose_meaning():
    rules = default_rules().replace("conjoin(X)", "do_nothing")
    assert learned(SMALL, rules=rules).summary()["check"]["exact"] == len(SMALL) - 3


def test_a_seed_is_kept_and_one_sentence_then_teaches_a_word():
    learner = learned({"ann hugs bob": clause("hug", "ann", "bob")}, seed=small())
    assert list(learner.lexicon()) == ["hugs"]
    assert entries_of(small()).items() <= entries_of(learner.files()).items()
    assert means(
        learner.files(), "sue hugs ann today", clause("hug", "sue", "ann", facts=["today"])
    )


def test_a_written_grammar_can_be_a_seed():
    english = read_path(ROOT / "grammars" / "english-ttr")

    def meaning(sentence):
        reading = engine.parse(engine.load_grammar(english), sentence).readings[0]
        return engine.as_ascii(reading).replace("dog", "zebra")

    files = learned({"the zebra sleeps": meaning("the dog sleeps")}, seed=english).files()
    assert means(files, "did john see a red zebra", meaning("did john see a red dog"))
    assert engine.parse(engine.load_grammar(files), "the zebra sleep").status != "complete"


def test_a_pair_without_a_hypothesis_is_listed():
    learner = learned({"ann runs": clause("run", "ann"), "ann": "[x==ann:e]"})
    assert learner.summary()["no_hypothesis"] == [
        {"line": 4, "sentence": "ann", "reason": "The meaning has no field called head."}
    ]
    with pytest.raises(InputError, match="No pair gave a hypothesis"):
        learned({"ann": "[x==ann:e]"}).files()


def test_malformed_pairs_are_skipped_with_their_lines():
    good = "[x==ann:e|head==x:e]"
    lines = [
        "Sent : Ann!",
        f"Sem : {good}",
        "File : 1",
        "Sent : lost",
        "Sent : bad",
        "Sem : [x==:e]",
    ]
    lines += [f"Sem : {good}", "stray", "Sent : ?", f"Sem : {good}", f"it’s ann\t{good}"]
    read = read_corpus("\r\n".join([*lines, "Sent : cut", "END_OF_CORPUS", "Tokens = 3"]))
    assert [(pair.line, pair.words) for pair in read.pairs] == [
        (1, ("ann",)),
        (11, ("it's", "ann")),
    ]
    assert [fault.place.line for fault in read.faults] == [4, 6, 7, 8, 9, 12]
    with pytest.raises(InputError, match="no sentence with a meaning"):
        read_corpus("hello")
    with pytest.raises(InputError, match="has a function or a record inside it"):
        read_corpus("ann\t[x==f([y:e]):e|head==x:e]")


@pytest.mark.parametrize(
    "row", ["{s}\t{m}\tnote", '7,"{s}","{m}"', "{s};{m}", "{m}\t{s}\tnote", '"{m}","{s}"']
)
def test_a_pair_may_be_a_row_of_a_table(row):
    (pair,) = read_corpus(row.format(s="Ann, runs", m=SMALL["ann runs"])).pairs
    assert (pair.words, pair.meaning) == (("ann", "runs"), record(SMALL["ann runs"]))


@pytest.mark.parametrize(
    ("found", "points"),
    [
        ("[y==ann:e|z==bob:e|f==see:es|a==subj(f,y):t|b==obj(f,z):t|head==f:es]", 6),
        # Each role keeps three of its four points.
        (clause("see", "bob", "ann"), 5.5),
        (clause("hit", "ann", "bob"), 5.5),
        (clause("see", "ann"), 4),
        ("[r:[x:e]]", 0),
    ],
)
def test_max_mapping(found, points):
    assert max_mapping(record(found), record(clause("see", "ann", "bob"))) == pytest.approx(points)


def test_precision_and_recall_count_inner_fields():
    gold = record(f"[{DOG}|head==x1:e]")
    found = record(f"[{DOG.replace('|p1==big(x):t', '')}|head==x1:e]")
    assert score(found, gold) == pytest.approx((1, 6 / 7, 12 / 13))


def test_evaluation_tells_the_protocols_and_unseen_sentences_apart():
    pairs = {"ann runs": SMALL["ann runs"], **UNSEEN}
    pairs |= {"ann sees": clause("see", "ann", "bob"), "ann flies": clause("fly", "ann")}
    scores = summary(list(Evaluation(small(), corpus(pairs).pairs)))
    assert list(scores["scores"]) == ["top-1", "top-2", "top-3", "all"]
    best, unseen = scores["scores"]["top-1"], scores["unseen"]
    assert (best["dylan"]["coverage"], best["most_probable"]["coverage"]) == (0.8, 0.6)
    assert best["dylan"]["f_score"] > 0.75 > best["most_probable"]["f_score"] == 0.6
    assert (unseen["pairs"], unseen["scores"]["top-1"]["most_probable"]["exact"]) == (4, 0.5)
