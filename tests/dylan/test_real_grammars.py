from click.testing import CliRunner

import engine
from app.cli import dsw
from engine.results import split_transcript


def test_check_reads_every_folder_without_a_flood(shared):
    folders = sorted((shared / "dylan" / "grammars").iterdir())
    assert len(folders) == 26
    for folder in folders:
        result = CliRunner().invoke(dsw, ["check", str(folder), "--json"], catch_exceptions=False)
        # One has lines that a comment cuts off from their template, one stray text in a macro.
        assert result.exit_code == (folder.name in ("2010-jindigo", "2013-english-ttr-matt"))
        assert len(result.stdout.splitlines()) < 20


def test_strict_and_sloppy_ellipsis(shared):
    grammar = engine.load_grammar(shared / "dylan" / "grammars" / "2009-english")
    result = engine.parse(grammar, ["john likes himself", "bill did"])
    assert set(result.as_json()["readings"]) == {"like(bill,john)", "like(bill,bill)"}


def test_the_burchak_dialogues_parse_as_they_are_typed(shared):
    grammar = engine.load_grammar(shared / "dylan" / "grammars" / "2017-english-ttr")
    dialogues = split_transcript(
        (shared / "dylan" / "dialogues" / "burchak.txt").read_text("utf-8")
    )
    statuses = {engine.parse(grammar, turns, dialogue=True).status for turns in dialogues}
    assert statuses == {"complete", "partial"}


def test_the_shopping_dialogues_parse_as_they_are_typed(shared):
    grammar = engine.load_grammar(shared / "dylan/grammars/2016-english-ttr-shopping-mall")
    dialogues = split_transcript((shared / "dylan/dialogues/shopping-mall.txt").read_text("utf-8"))
    failures = [engine.parse(grammar, turns, dialogue=True).failure for turns in dialogues]
    # The lexicon has no row for "need".
    assert [failure and failure.word for failure in failures] == [None, None, None, None, "need"]


def test_the_learned_lexicon_parses(shared):
    grammar = engine.load_grammar(shared / "dylan" / "grammars" / "2022-learner2013-output")
    assert all(0 < entry.probability <= 1 for entry in grammar.lexicon.entries("you"))
    assert engine.parse(grammar, "where is Papa", dialogue=True).status == "complete"
