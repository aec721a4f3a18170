import json
import socket

import pytest
from click.testing import CliRunner

from app.cli import dsw
from support import DIALOGUE, ENDLESS_RULE, INTRO, RULES, extended, write_grammar


def run(*arguments, **options):
    return CliRunner().invoke(dsw, list(map(str, arguments)), catch_exceptions=False, **options)


def answers(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_a_parse_as_json():
    result = run("parse", "english-intro", "john likes mary", "--json")
    (answer,) = answers(result)
    assert result.exit_code == 0
    assert answer.keys() == {"status", "readings", "states", "ms"}
    assert (answer["status"], answer["readings"]) == ("complete", ["like(john,mary)"])
    assert len(answer["states"]) == 3


def test_a_parse_for_people():
    output = run("parse", "english-intro", "mary john likes").stdout
    assert "Complete: 1 reading" in output
    assert "Fo(λX.like(X, mary))" in output


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["english-intro", "john [bold]"], 1, "“bold” is not in the lexicon"),
        (["english-intro", "john likes"], 1, "Incomplete"),
        (["english-intro", " "], 2, "the sentence is empty"),
        (["english-intro", "--batch", "-"], 0, "the file is empty"),
        (["english-intro"], 2, "Give a sentence"),
        (["english-intr", "john"], 2, "Did you mean “english-intro”?"),
        (["english-intro", "--batch", "no-such-file"], 2, "Cannot read no-such-file"),
    ],
)
def test_exit_codes(arguments, code, message):
    result = run("parse", *arguments)
    assert result.exit_code == code
    assert message in result.output


def test_a_batch_has_an_answer_for_each_line():
    lines = 'john sleeps\n["sue laughs", "john likes"]\n\n["broken\n[1]\nzzz\n'
    result = run("parse", "english-intro", "--batch", "-", "--json", input=lines.encode("utf-16"))
    statuses = [answer["status"] for answer in answers(result)]
    assert statuses == ["complete", "partial", "failed", "failed", "failed", "unknown-word"]
    assert result.exit_code == 0
    assert "Input 4: This is not a JSON array" in result.stderr


def test_a_transcript_has_an_answer_for_each_dialogue(tmp_path):
    text = "A: John likes\r\nB: Mary.\r\n\r\n\r\nA: Bill -- cut off\r\n"
    arguments = "parse", write_grammar(tmp_path, DIALOGUE), "--dialogue", "--transcript", "-"
    first, second = answers(run(*arguments, "--json", input=text))
    assert (first["status"], second["status"]) == ("complete", "partial")
    assert "==bill" in second["meanings"][0]
    assert "Incomplete" in run(*arguments, input=text).stdout


def test_a_looping_grammar_meets_the_default_budget(tmp_path):
    folder = write_grammar(tmp_path, extended(INTRO, {RULES: ENDLESS_RULE}))
    result = run("parse", folder, "john sleeps")
    assert result.exit_code == 1
    assert "the rule sprout" in result.stdout


def test_check(tmp_path):
    assert run("check", "english-intro").exit_code == 0
    folder = write_grammar(tmp_path, INTRO | {RULES: "r\nIF ?ty(e\nTHEN abort"})
    result = run("check", folder, "--json")
    assert result.exit_code == 1
    assert answers(result) == [
        {
            "file": RULES,
            "line": 2,
            "column": 9,
            "severity": "error",
            "message": "Expected “)”, but found the end of the line.",
        }
    ]
    assert "    IF ?ty(e\n            ^" in run("check", folder).stdout
    assert f"{RULES}:2:9" in run("parse", folder, "john", "--json").stderr


def test_a_folder_with_no_grammar(tmp_path):
    result = run("check", tmp_path)
    assert (result.exit_code, "No grammar was found" in result.stderr) == (2, True)


def test_serving_on_a_port_in_use(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", "--port", taken.getsockname()[1], "--db", tmp_path / "w.db")
    assert (result.exit_code, "Cannot serve" in result.stderr) == (2, True)


def test_a_suite_against_another_grammar(tmp_path):
    files = INTRO | {"lexicon.txt": INTRO["lexicon.txt"].replace("sleeps ", "naps ")}
    folder = write_grammar(tmp_path / "g", files)
    (tmp_path / "s.csv").write_text("sentence;ok\nsue sleeps;1\nsue naps;1\nsleeps sue;0", "utf-16")
    arguments = "test", folder, tmp_path / "s.csv", "--against", "english-intro"
    result = run(*arguments, "--json")
    assert result.exit_code == 1
    assert [(a["input"], a["outcome"], a["change"]) for a in answers(result)] == [
        ("sue sleeps", "fail", "lost"),
        ("sue naps", "pass", "gained"),
        ("sleeps sue", "fail", "status"),
    ]
    assert "Templates that no test used: transitive" in run(*arguments).stdout
    assert run("test", "english-intro").exit_code == 0


def test_too_large_a_batch_is_refused():
    result = run("parse", "english-intro", "--batch", "-", input=b" " * 16_000_001)
    assert (result.exit_code, "larger than 16 MB" in result.stderr) == (2, True)
