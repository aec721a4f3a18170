import json

import pytest
from click.testing import CliRunner

from app.cli import dsw
from support import CONTEXT, write_grammar


def generate(*arguments, grammar="english-intro", **options):
    command = ["generate", str(grammar), *map(str, arguments)]
    return CliRunner().invoke(dsw, command, catch_exceptions=False, **options)


def test_all_strings_as_json():
    result = generate("--from", "john likes mary", "--all", "--json")
    answer = json.loads(result.stdout)
    assert answer.pop("ms") > 0
    strings = ["john likes mary", "mary john likes"]
    assert answer == {"status": "complete", "strings": strings, "ambiguous": []}
    assert result.exit_code == 0


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_goal_that_was_shown_can_be_edited_and_read(tmp_path, encoding):
    text = generate("--from", "john likes mary", "--show-goal").stdout.replace("mary", "sue")
    (tmp_path / "goal.txt").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert generate("--goal", tmp_path / "goal.txt").stdout == "john likes sue\n"


def test_context_and_ambiguity_for_people(tmp_path):
    options = ["--formula", "laugh(tom)", "--context", "tom sees sam", "--shortest"]
    lines = generate(*options, grammar=write_grammar(tmp_path, CONTEXT)).stdout.splitlines()
    assert "tom laughs" in lines
    assert "he laughs   (ambiguous: also laugh(sam))" in lines


def test_no_string_is_a_negative_answer():
    result = generate("--goal", "-", input="like(john,zoe)")
    assert (result.exit_code, result.stdout) == (1, "No string. No word supplies zoe.\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give one of"),
        (["--from", "john sleeps", "--all", "--shortest"], "not both"),
        (["--from", "john sleeps", "--reading", "2"], "no reading 2"),
        (["--formula", "like(john"], "--formula:1:10"),
        (["--goal", "nowhere.txt"], "Cannot read nowhere.txt"),
    ],
)
def test_unusable_input(arguments, message):
    result = generate(*arguments, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
