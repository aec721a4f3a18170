"""Lessons, captions and the manual."""

import re
from html import unescape
from urllib.parse import urldefrag

import pytest

import engine
from app.lessons import lessons
from app.resources import MANUAL
from app.stepping.captions import caption
from app.stepping.explorer import Explorer
from doc_examples import examples
from support import INTRO

STOPS = [stop for lesson in lessons().values() for stop in lesson.stops]


def test_each_stop_of_a_lesson_shows_what_it_speaks_of(client):
    assert len(lessons()) == 5
    for stop in STOPS:
        query = {"grammar": stop.grammar, "text": stop.text, "at": stop.at, "lesson": stop.key}
        page = client.get("/", query_string=query).text
        heading = re.search(r'(?s)<section id="action">\s*<h2.*?</h2>', page)[0]
        assert f"{stop.number} of {len(stop.lesson.stops)}" in page
        assert re.search(rf"[> ]{stop.at}<", heading) or not stop.at, stop.key
        assert ("✓ Complete" in page) or not stop.at, stop.key


def test_the_tutorial_works_as_written():
    found = examples((MANUAL / "tutorial.md").read_text("utf-8"))
    assert [example.complaints() for example in found] == [[], []]


def test_every_link_in_the_manual_leads_somewhere(client):
    for path in MANUAL.glob("*.md"):
        own = f"/manual/{path.stem}"
        body = client.get(own).text.partition("<main")[2]
        for link in {unescape(link) for link in re.findall(r'href="((?!http)[^"]*)"', body)}:
            address, anchor = urldefrag(link)
            target = client.get(address or own)
            assert target.status_code == 200, (path.name, link)
            assert not anchor or f'id="{anchor}"' in target.text, (path.name, link)


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("star-adjunction", "The rule builds an unfixed node that needs a term."),
        ("mary", "The word gives the node the meaning mary."),
        ("thinning", "The rule crosses off the requirement ?Ty(e)."),
        ("completion", "The rule moves the pointer up to the mother."),
        ("introduction", "The rule sets the goals ?⟨↓₀⟩Ty(e) and ?⟨↓₁⟩Ty(e→t)."),
        (
            "likes",
            "The word builds a functor with λY.λX.like(X, Y) and an argument that needs a term.",
        ),
        ("merge", "The rule merges the unfixed node, mary, into its place in the tree."),
        ("elimination", "The rule applies the functor to its argument, giving λX.like(X, mary)."),
    ],
)
def test_a_caption_says_what_an_action_does(name, sentence):
    result = engine.parse(engine.load_grammar(INTRO), "mary john likes")
    explorer = Explorer(result.state, result)
    derivation = explorer.derivation(explorer.default_end)
    assert caption(derivation, derivation.frame_after(name), "action").sentence == sentence
