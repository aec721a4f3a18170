import gzip
import io
import json

import pytest
from click.testing import CliRunner

from app.cli import dsw

GRAPH = "no two/1|to/2 rome/3|roam/1"
UNITS = [["assert", "answer", "no"], ["correction", "destination", "rome"]]
HTMX = {"HX-Request": "true"}


@pytest.fixture
def lattice(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.gz").write_bytes(gzip.compress(GRAPH.encode()))
    (tmp_path / "ring").write_text("0 1 a\n1 0 b")
    (tmp_path / "text").write_text("no two roam\n" * 9)
    row = {"file": "a.gz", "said": "no to milan", "units": [UNITS[0], [*UNITS[1][:2], "milan"]]}
    (tmp_path / "set.jsonl").write_text(json.dumps(row))
    return lambda *arguments: CliRunner().invoke(dsw, ["lattice", *arguments])


def test_each_graph_gets_a_line_and_a_bad_one_does_not_stop_the_rest(lattice):
    result = lattice("travel", "ring", "a.gz", "missing", "--json")
    (line,) = map(json.loads, result.stdout.splitlines())
    assert (line["file"], line["words"], line["units"]) == ("a.gz", "no to rome", UNITS)
    assert line["ms"] > 0
    assert result.exit_code == 2
    assert "ring:2:1: This link closes a cycle" in result.stderr
    assert "Cannot read missing" in result.stderr


def test_other_ngrams_and_weights_change_the_path(lattice):
    result = lattice("travel", "a.gz", "--ngram", "text", "--k-nlp", "0", "--best", "2")
    assert result.exit_code == 0
    assert result.stdout.splitlines()[1] == "  [no] [two] roam"


def test_a_grammar_without_ngrams_uses_none_unless_told_to(lattice):
    assert lattice("english-intro", "a.gz").exit_code == 0
    assert "needs n-grams" in lattice("english-intro", "a.gz", "--method", "trigram").stderr


def test_scoring(lattice):
    heard, said = (
        json.loads(lattice("travel", "--score", "set.jsonl", "--json", *more).stdout)
        for more in ([], ["--transcripts"])
    )
    assert (heard["word_accuracy"], heard["concept_accuracy"]) == (66.7, 50)
    assert said["concept_accuracy"] == 100
    assert "text:1:1: This line is not JSON" in lattice("travel", "--score", "text").stderr


def test_the_page_keeps_a_faulty_graph_and_escapes_words(client):
    page = client.get("/speech", query_string={"graph": "0 1 <b>\n1 0 x"}).text
    assert "graph:2:1: This link closes a cycle" in page
    assert "0 1 &lt;b&gt;" in page
    assert "<script>x" not in client.get("/speech?graph=0+1+<script>x").text
    assert "A weight is a number" in client.get("/speech?k_wg=nan").text


def test_a_long_upload_stays_out_of_the_address(client):
    upload = io.BytesIO(f"{GRAPH}\n//{'x' * 9000}".encode()), "long.txt"
    response = client.post("/speech", data={"file": upload}, headers=HTMX)
    assert "⟨correction, destination, rome⟩" in response.text
    assert response.headers["HX-Push-Url"] == "/speech?graph="


def test_fragments_are_of_the_utterance_that_failed(client):
    page = client.post("/fragments", data={"text": "sue sleeps\nlikes mary\nbill sleeps zzz"}).text
    assert "bill sleeps<sub>t</sub>" in page
    assert "/fragments" not in client.get("/?text=sue+sleeps").text
