import io
import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pygraphviz
import pytest
from pypdf import PdfReader

from support import INTRO, LEXICON, extended, unavailable

ODD = r"a\N_b%c#d$e~f{\input}é本"
RELATIVE = {"grammar": "english", "text": "the man who mary likes sleeps", "at": "likes"}


def laid_out(dot):
    return json.loads(pygraphviz.AGraph(string=dot).draw(format="json0", prog="dot"))


@pytest.fixture
def odd(client):
    """A word and a constant made of what each format must escape."""
    word = f'<&"{ODD}'
    files = extended(INTRO, {LEXICON: f"{word} name {ODD}"})
    client.post("/api/v1/grammars", json={"name": "odd", "files": files})
    return {"grammar": "odd", "text": f"{word} sleeps", "by": "word"}


def export(client, **query):
    response = client.get("/export", query_string=query)
    assert response.status_code == 200, response.text
    return response.data


def test_json_has_each_step_in_the_notation_of_the_files(client):
    steps = json.loads(export(client, text="sue sleeps", by="word", derivation="json"))["steps"]
    assert [step["words"] for step in steps] == [[], ["sue"], ["sue", "sleeps"]]
    assert steps[0]["nodes"] == {"0": {"type": None, "formula": None, "labels": ["?ty(t)"]}}
    assert steps[-1]["nodes"]["01"]["formula"] == "X^sleep(X)"


def test_text_stays_text_in_svg_and_dot(client, odd):
    svg = ElementTree.fromstring(export(client, **odd, derivation="svg"))
    assert f'“<&"{ODD}”' in "".join(svg.itertext())
    dot = export(client, **odd, derivation="dot").decode()
    drawn = laid_out(dot)
    assert sum(thing["name"].startswith("cluster") for thing in drawn["objects"]) == 3
    assert "&lt;&amp;&quot;a\\\\N" in dot


def test_a_pdf_has_a_page_for_each_step_and_a_png_is_one(client):
    pdf = PdfReader(io.BytesIO(export(client, text="sue sleeps", by="word", derivation="pdf")))
    assert ["sleep(sue)" in page.extract_text() for page in pdf.pages] == [False, False, True]
    assert export(client, **RELATIVE, figure="png").startswith(b"\x89PNG")


def test_latex_compiles_with_the_pointer_edges_and_brackets(client, odd, tmp_path):
    if not shutil.which("pdflatex"):
        unavailable("pdflatex is not installed.")
    cases = [
        (RELATIVE | {"figure": "tex"}, ["diamondsuit", "edge=dashed", "{L}"], 1),
        ({"grammar": "japanese", "text": "本", "figure": "tex"}, ["dotted"], 1),
        ({"grammar": "english-ttr", "text": "a man arrives", "figure": "tex"}, [r"\left["], 1),
        (odd | {"derivation": "tex"}, [r"\{\textbackslash{}input\}"], 3),
    ]
    for query, parts, pages in cases:
        source = export(client, **query)
        assert [part for part in parts if part not in source.decode()] == []
        (tmp_path / "t.tex").write_bytes(source)
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "t.tex"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
        assert run.returncode == 0, run.stdout[-1500:]
        assert len(PdfReader(tmp_path / "t.pdf").pages) == pages


def test_what_cannot_be_exported_is_refused(client):
    assert client.get("/export?figure=gif").status_code == 400
    long = {"text": "john likes mary\n" * 30, "derivation": "svg"}
    assert re.search(
        r"\d+ steps, and an export may have 300", client.get("/export", query_string=long).text
    )


def test_the_label_of_a_link_stands_clear_of_its_edge_in_dot(client):
    drawn = laid_out(export(client, **RELATIVE, figure="dot").decode())
    [link] = [edge for edge in drawn["edges"] if edge.get("label")]
    centre, line = float(link["lp"].split(",")[0]), float(link["pos"].split()[1].split(",")[0])
    assert link["label"].strip() == "L"
    assert centre - line > 6
