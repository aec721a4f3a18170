"""The OVIS2 formalism, against van Noord, Bouma, Koeling and Nederhof (1999)."""

import random
from functools import cache
from itertools import product

import pytest

from app.resources import bundled_grammars
from engine import Budget
from engine.formalisms.analysers import analyser_for
from engine.formalisms.loading import load_any
from engine.notation.files import read_path
from engine.speech.graph import WordGraph
from engine.speech.methods import METHODS
from engine.speech.reading import read_graph
from engine.speech.robust import understand

FILES = read_path(bundled_grammars()["ovis-dutch"])
DUTCH = load_any(FILES)
TYPES = "type(sign, [s, a, b], [sem, agr]).\nboolean(agr, [[fir, thi], [sg, plu]])."
TOP = "top_category(X) :- X => s.\n"


def ovis(rules, lexicon="lex(x, X) :- X => a.", types=TYPES):
    return load_any(
        {"ovis-types.txt": types, "ovis-rules.txt": TOP + rules, "ovis-lexicon.txt": lexicon}
    )


@pytest.mark.parametrize(
    ("words", "status", "updates"),
    [
        (
            "ik wil van van assen naar amsterdam",
            "failed",
            "origin.[= assen] destination.[= amsterdam]",
        ),
        ("Nee, naar Assen.", "complete", "destination.[! assen]"),
        ("nee eh naar assen", "unknown-word", "destination.[! assen]"),
        ("groningen amsterdam", "failed", "origin.[= groningen] destination.[= amsterdam]"),
        ("ik wil niet naar leiden", "complete", "destination.[# leiden]"),
    ],
)
def test_updates_come_from_a_parse_or_else_from_fragments(words, status, updates):
    answer = DUTCH.parse(words).as_json()
    assert answer["status"] == status
    assert " ".join(answer["updates"]).replace("travel.", "") == updates


def test_figure_12_is_built_from_its_heads_outwards():
    (derivation,) = DUTCH.parse("de trein kunt u halen").analyses
    assert [step.name.split()[-1].strip("“”") for step in derivation.steps[1:]] == [
        *["kunt", "u", "vgap", "halen", "v_v_v", "vfirst"],
        *["de", "trein", "np_det_n", "topicalisation", "start_root"],
    ]


def test_phrases_are_found_anywhere():
    graph = WordGraph.of_words(["van", "van", "assen", "naar", "den", "haag"])
    found = {(" ".join(p.words), p.category) for p in analyser_for(DUTCH).phrases(graph)}
    assert found == {
        ("van assen", "pp"),
        ("naar den haag", "pp"),
        ("assen", "np"),
        ("den haag", "np"),
    }


def test_the_grammar_outweighs_the_sounds_in_a_word_graph():
    graph = read_graph("ik wil maar/1|naar/2 assen/3|als/2", "graph")
    (best,) = understand(graph, analyser_for(DUTCH), METHODS["nlp_speech"])
    assert best.path.words == ("ik", "wil", "naar", "assen")
    assert best.units == [("assert", "destination", "assen")]


def test_a_phrase_takes_the_cheapest_path_that_spells_it():
    graph = read_graph("0 1 naar 5\n0 2 naar 1\n1 3 assen 1\n2 3 assen 2\nfinal 3", "graph")
    (phrase,) = [p for p in analyser_for(DUTCH).phrases(graph) if p.category == "pp"]
    assert sum(step.acoustic for step in phrase.path) == 3


@pytest.mark.parametrize("seed", range(25))
def test_the_parser_accepts_what_a_context_free_skeleton_generates(seed):
    """With gaps, left recursion, unary cycles, and any daughter as the head."""
    draw = random.Random(seed)
    rules = [("s", "ab")]
    rules += [(draw.choice("sab"), draw.choices("sab", k=draw.randrange(4))) for _ in range(4)]
    text = ""
    for number, (mother, daughters) in enumerate(rules):
        head = draw.randrange(len(daughters) or 1)
        listed = ", ".join("*" * (n == head) + f"D{n}" for n in range(len(daughters)))
        typed = "".join(f", D{n} => {name}" for n, name in enumerate(daughters))
        text += f"rule(r{number}, M, [{listed}]) :- M => {mother}{typed}.\n"
    grammar = ovis(text, "lex(x, X) :- X => a.\nlex(y, X) :- X => b.")

    @cache
    def language(category, depth):
        strings = {"a": {"x"}, "b": {"y"}}.get(category, set())
        for _, daughters in (rule for rule in rules if rule[0] == category and depth):
            parts = product(*[language(daughter, depth - 1) for daughter in daughters])
            strings = strings | {s for s in map("".join, parts) if len(s) <= 4}
        return strings

    candidates = [words for length in range(1, 5) for words in product("xy", repeat=length)]
    accepted = {"".join(w) for w in candidates if grammar.analyse(w, Budget()).readings}
    assert accepted == language("s", 16) - {""}


def test_boolean_values_unify_by_intersection():
    grammar = ovis(
        "rule(r, S, [A, *B]) :- S => s, A => a, B => b, A:agr <=> B:agr, S:sem <=> A:agr.",
        "lex(x, X) :- X => a, X:agr => ~(thi & sg).\nlex(y, X) :- X => b, X:agr => sg.\n"
        "lex(z, X) :- X => b, X:agr => sg & thi.\nlex(w, X) :- X => b.",
    )
    assert grammar.parse("x y").readings == ["fir ∧ sg"]
    assert grammar.parse("x z").status == "failed"
    assert grammar.parse("x w").readings == ["(fir ∨ thi ∧ plu)"]


@pytest.mark.parametrize(
    ("rule", "column", "words"),
    [
        ("rule(r, S, [A]) :- S => s, A => aa.", 33, "no type called aa"),
        ("rule(r, S, [A]) :- S => s, A => a, A:agrr => sg.", 38, "no feature called agrr"),
        ("rule(r, S, [A]) :- S => s, noun(A).", 28, "no template called noun"),
        ("rule(r, S, [A]) :- S => s, A => a, A => b.", 36, "cannot hold"),
        ("rule(r, S, [A]) :- S => s, A => sign.", 1, "Daughter 1 has no category"),
        ("rule(r, S, [A, B]) :- S => s, A => a, B => b.", 12, "as the head"),
        ("rule(r, S, [A]) :- S => s, A => a", 33, "needs a full stop"),
        ("rule(r, S, [A]) :- S => s, A = a.", 30, "Expected “=>” or “<=>”"),
        ("rule(r, S, []) :- loop(S). loop(X) :- loop(X).", 1, "more than 100 deep"),
    ],
)
def test_a_fault_is_located_and_the_rest_still_runs(rule, column, words):
    grammar = ovis(f"{rule}\nrule(sound, S, [A]) :- S => s, A => a, S:sem <=> ok.")
    (fault,) = grammar.diagnostics
    assert (fault.place.file, fault.place.line, fault.place.column) == ("ovis-rules.txt", 2, column)
    assert words in fault.message
    assert grammar.parse("x").readings == ["ok"]


def test_a_rule_that_grows_for_ever_reaches_a_limit():
    grammar = ovis(
        "rule(r, S, [A]) :- S => s, A => a.\n"
        "rule(up, M, [A]) :- M => a, A => a, M:sem <=> f(A:sem)."
    )
    assert grammar.parse("x").status == "limit"


@pytest.mark.parametrize("name", ["ovis-dutch", "ddg-english"])
def test_damaged_files_load_and_parse(name):
    draw, sound = random.Random(1), read_path(bundled_grammars()[name])
    reported = 0
    for _ in range(12):
        files = dict(sound)
        for file, text in sound.items():
            for _ in range(3):
                at = draw.randrange(len(text))
                text = text[:at] + draw.choice("([<*|:^.,'X\\\n") + text[at + draw.randrange(9) :]
            files[file] = text
        grammar = load_any(files)
        reported += bool(grammar.diagnostics)
        assert grammar.parse("naar assen" if "ovis" in name else "sue saw ben").analyses[0].steps
    assert reported
