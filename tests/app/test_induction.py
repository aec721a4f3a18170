"""`dsw learn`, `dsw evaluate`, and the page's refusals."""

import io
import json

import pytest
from click.testing import CliRunner

import engine
from app.cli import dsw
from app.resources import bundled_corpora
from engine.induction.corpus import read_corpus
from support import INTRO, ROOT, write_grammar

CORPUS = """\
Sent : ann
Sem : [x==ann:e|head==x:e]

Sent : ann runs
Sem : [x==ann:e|e==run:es|p==subj(e,x):t|head==e:es]

Sent : oops
Sem : [x==

Sent : headless
Sem : [x==ann:e]
"""


def run(*arguments):
    return CliRunner().invoke(dsw, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "c.txt").write_text(CORPUS, "utf-16")
    return tmp_path / "c.txt"


def test_learning_reports_what_it_left_out_and_gives_a_grammar(corpus, tmp_path):
    out = tmp_path / "new" / "grammar"
    result = run("learn", corpus, "--out", out, "--json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["pairs"], report["words"]) == (0, 3, 2)
    assert [fault["line"] for fault in report["malformed"]] == [8]
    assert [pair["line"] for pair in report["no_hypothesis"]] == [10]
    assert "c.txt:8:" in result.stderr
    assert run("check", out).exit_code == 0
    assert "100.0%  [" in run("parse", out, "ann runs", "--top", 1).stdout
    assert "ann runs" in run("generate", out, "--from", "ann runs").stdout
    scores = json.loads(run("evaluate", out, corpus, "--json").stdout)
    assert scores["scores"]["top-3"]["most_probable"]["exact"] == pytest.approx(2 / 3, abs=1e-3)
    assert scores["unseen"]["pairs"] == 0
    assert "67%" in run("evaluate", out, corpus).stdout


def test_learning_again_keeps_the_files_that_people_have_added(corpus, tmp_path):
    run("learn", corpus, "--out", tmp_path / "g")
    added = {
        "test-set.txt": "ann runs",
        "domain-frames.txt": "alone e",
        "ngram-sentences.txt": "ann",
    }
    for name, text in added.items():
        (tmp_path / "g" / name).write_text(text, "utf-8")
    assert run("learn", corpus, "--out", tmp_path / "g").exit_code == 0
    assert {name: (tmp_path / "g" / name).read_text("utf-8") for name in added} == added


def test_learning_replaces_only_a_learned_grammar(corpus, tmp_path):
    run("learn", corpus, "--out", tmp_path / "g", "--top", 1)
    assert (
        "Without a hypothesis: 1"
        in run("learn", corpus, "--out", tmp_path / "g", "--top", 3).stdout
    )
    assert [path.name for path in (tmp_path / "g").glob("lexicon*")] == ["lexicon.lex-top-3.txt"]
    written = write_grammar(tmp_path / "mine", INTRO)
    for out, message in ((written, "was not learned"), (corpus, "Cannot write")):
        result = run("learn", corpus, "--out", out)
        assert (result.exit_code, message in result.stderr) == (2, True)
    assert {path.name: path.read_text("utf-8") for path in written.iterdir()} == INTRO


def test_only_a_grammar_with_record_types_can_be_evaluated():
    result = run("evaluate", "english-intro", "demo-test")
    assert (result.exit_code, "record types" in result.stderr) == (2, True)


def test_the_demo_has_the_meanings_that_english_ttr_gives():
    grammar = engine.load_grammar(ROOT / "grammars" / "english-ttr")
    pairs = read_corpus(bundled_corpora()["demo-test"].read_text("utf-8")).pairs
    assert len(pairs) == 40
    assert all(engine.parse(grammar, pair.sentence).readings == (pair.meaning,) for pair in pairs)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({}, "Choose a corpus"),
        ({"demo": "yes", "passes": "0"}, "number of passes"),
        ({"corpus": (io.BytesIO(b"hello"), "c.txt")}, "c.txt:1:1"),
        ({"corpus": (io.BytesIO(b"a" * 2_000_001), "c.txt")}, "larger than 2 MB"),
    ],
)
def test_the_page_refuses_what_it_cannot_learn_from(client, data, message):
    response = client.post("/induce", data=data, headers={"HX-Request": "true"})
    assert (response.status_code, message in response.text) == (422, True)
