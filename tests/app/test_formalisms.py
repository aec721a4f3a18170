"""The other formalisms through the command line, the API and the pages."""

import io
import json
import re

import pytest
from click.testing import CliRunner

from app.cli import dsw
from engine import InputError, load_grammar

SENTENCES = {
    "ddg-english": ("sue saw ben", "saw(sue,ben)"),
    "ovis-dutch": ("naar assen", "λx1.to(x1,place(assen))"),
}
each = pytest.mark.parametrize("name", SENTENCES)


def run(*arguments, **options):
    return CliRunner().invoke(dsw, arguments, catch_exceptions=False, **options)


@each
def test_the_command_line_parses_and_checks(name):
    sentence, reading = SENTENCES[name]
    assert json.loads(run("parse", name, sentence, "--json").stdout)["readings"] == [reading]
    assert reading in run("parse", name, sentence).stdout
    batch = run("parse", name, "--batch", "-", "--json", input=f"{sentence}\nxyzzy\n").stdout
    assert [json.loads(line)["status"] for line in batch.splitlines()] == [
        "complete",
        "unknown-word",
    ]
    assert "0 errors, 0 warnings" in run("check", name).stdout


def test_a_suite_shows_what_a_change_has_lost(tmp_path):
    (tmp_path / "DDG-Lexicon.txt").write_text("sue np\r\nsaw [s, <np>, <>]\r\nben np", "utf-16")
    (tmp_path / "test-set.txt").write_text("sue saw ben\n--\nsue saw\nsaw(ben)\n--\n")
    done = run("test", str(tmp_path), "--against", "ddg-english", "--json")
    lost, gained = map(json.loads, done.stdout.splitlines())
    assert (done.exit_code, lost["change"], gained["change"]) == (1, "lost", "gained")
    assert gained["reason"] == "Expected saw(ben), but it parses as saw(sue)."


def test_word_graphs_take_ovis_and_refuse_ddg(client):
    heard = run("lattice", "ovis-dutch", "-", "--json", input="nee maar/1|naar/2 assen")
    assert json.loads(heard.stdout)["units"] == [["correction", "destination", "assen"]]
    assert "need a DS or OVIS2 grammar" in run("lattice", "ddg-english", "-", input="sue").stderr
    page = client.get("/speech", query_string={"grammar": "ovis-dutch", "graph": "naar assen"}).text
    assert "λx1.to(x1,place(assen))" in page
    assert 'value="ddg-english"' not in page


@each
def test_what_works_only_with_ds_refuses_in_a_sentence(client, name):
    sentence = SENTENCES[name][0]
    trace = client.post("/api/v1/traces", json={"grammar": name, "utterances": [sentence]}).json
    refusals = [
        client.get(f"/generate?grammar={name}"),
        client.get(f"/export?grammar={name}&figure=svg"),
        client.get(f"/edit/entries?grammar={name}&word=a"),
        client.post("/next-words", data={"grammar": name}),
        client.post("/api/v1/generate", json={"grammar": name, "from": sentence}),
    ]
    for refusal in refusals:
        assert refusal.status_code == 422
        assert "only with Dynamic Syntax" in refusal.text
    assert "DS parse" in client.get(f"{trace['url']}/present").text
    assert f'value="{name}"' not in client.get("/generate").text
    assert name not in client.get("/induce").text
    assert "only with Dynamic Syntax" in run("evaluate", name, "demo-test").stderr
    assert run("generate", name, "--from", sentence).exit_code == 2
    assert "dialogue parser" in run("parse", name, sentence, "--dialogue").stderr


def test_a_ds_grammar_stays_ds_beside_another_formalisms_file():
    assert load_grammar({"lexicon.txt": "", "ddg-lexicon.txt": "sue np"}).rules == ()
    with pytest.raises(InputError, match="Dynamic Dependency Grammar"):
        load_grammar({"ddg-lexicon.txt": "sue np"})


@each
def test_a_grammar_goes_out_and_comes_back_as_a_zip(client, name):
    archive = client.get(f"/grammars/{name}/export").data
    client.post("/grammars", data={"files": (io.BytesIO(archive), "mine.zip")})
    sentence, reading = SENTENCES[name]
    asked = {"grammar": "mine", "utterances": [sentence]}
    assert client.post("/api/v1/parse", json=asked).json["readings"] == [reading]
    assert "0 errors, 0 warnings" in client.get("/grammars/mine").text


def test_a_link_keeps_its_version_and_its_text_stays_text(client):
    files = {"ddg-lexicon.txt": "<b>x s"}
    client.post("/api/v1/grammars", json={"name": "mine", "files": files})
    url = client.post("/api/v1/traces", json={"grammar": "mine", "utterances": ["<b>x"]}).json[
        "url"
    ]
    changed = {"base": 1, "files": {"ddg-lexicon.txt": "y s"}}
    assert client.post("/api/v1/grammars/mine/versions", json=changed).status_code == 201
    for page in (client.get(url).text, client.get(f"{url}/download").text):
        assert "Complete" in page
        assert "&lt;b&gt;x" in page
        assert "<b>x" not in page
    assert "text=%3Cb%3Ex" in client.post(f"{url}/fork").location


@each
@pytest.mark.parametrize(
    "text", ["", "a\nb", "xyzzy sue assen", "and niet", "w" * 300, "sue " * 600]
)
def test_any_input_has_a_page(client, name, text):
    for address in ("/", "/edit", "/compare"):
        query = {"grammar": name, "other": "english-intro", "text": text, "step": 99, "path": 99}
        assert client.get(address, query_string=query).status_code == 200


def test_a_parse_is_added_to_the_suite_with_its_readings(client):
    client.post("/suite/add", data={"grammar": "ddg-english", "text": "mary sleeps"})
    suite = client.get("/api/v1/grammars/my-ddg-english").json["files"]["test-set.txt"]
    assert suite.endswith("mary sleeps\nsleeps(mary)\n--\n")


def test_a_side_that_is_not_incremental_stays_at_its_result(client):
    query = {"grammar": "ovis-dutch", "other": "english-intro", "text": "naar assen", "step": 0}
    page = client.get("/compare", query_string=query).text
    assert re.search(r"after (\d+) of its \1 steps", page)
