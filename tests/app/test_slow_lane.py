import os
import re
import sys
from functools import partial
from itertools import chain, repeat

import pytest

from app import create_app
from app.caching import Cache
from app.library import Library
from app.store import Store
from app.workers import pacing, slow_lane
from app.workers.process import Worker, WorkerError
from engine.notation.files import read_path
from support import ENDLESS_RULE, INTRO, LEXICON, MACROS, ROOT, RULES, TEMPLATES, extended


@pytest.fixture
def impatient(tmp_path, monkeypatch):
    """A shared server on which every parse is too slow, and only a worker can parse."""
    monkeypatch.setattr(pacing, "_TOO_SLOW", -1)
    monkeypatch.setattr(pacing, "_SECONDS_BETWEEN_CHECKS", 0)
    app = create_app(str(tmp_path / "w.db"), host="0.0.0.0")
    return app.test_client()


def test_a_worker_answers_as_the_server_would(impatient, client):
    asked = {"grammar": "english", "utterances": "every student read a book"}
    here, there = (c.post("/api/v1/parse", json=asked).json for c in (client, impatient))
    assert here | {"ms": 0} == there | {"ms": 0}
    page = impatient.get("/edit?text=zo%C3%AB+sleeps", base_url="http://localhost/ds")
    assert "“zoë” is not in the lexicon" in page.text
    assert 'href="/ds/static/base.css"' in page.text
    assert re.search(r'data-nonce="(.*?)"', page.text)[1] in page.headers["Content-Security-Policy"]


def test_a_worker_stores_once_and_its_cookie_arrives(impatient):
    impatient.post("/suite/add", data={"text": "bill sleeps"})
    names = [g["name"] for g in impatient.get("/api/v1/grammars").json["grammars"]]
    assert [name for name in names if name.startswith("my-")] == ["my-english-intro"]
    saved = impatient.post(
        "/api/v1/grammars/my-english-intro/versions", json={"base": 2, "files": {}}
    )
    assert saved.status_code == 201


def test_a_large_lexicon_can_be_edited(impatient):
    rows = INTRO[LEXICON] + "".join(f"word{n} name thing{n}\n" for n in range(40_000))
    draft = {"grammar": "english-intro", "version": 1, "files": {LEXICON: rows}}
    kept = impatient.post("/edit/draft", json=draft).json
    assert "sleep(thing7)" in impatient.get(f"/?draft={kept['draft']}&text=word7+sleeps").text


def test_a_worker_stops_when_the_browser_has_gone(impatient):
    impatient.post(
        "/api/v1/grammars", json={"name": "g", "files": extended(INTRO, {RULES: ENDLESS_RULE})}
    )
    # It leaves at once, or once the worker has the request.
    for patience in (0, 5):
        answers = chain([False] * patience, repeat(True))
        gone = {"waitress.client_disconnected": answers.__next__}
        assert impatient.get("/?grammar=g", environ_overrides=gone).status_code == 499
    assert "✓ Complete" in impatient.get("/").text


def test_a_worker_that_dies_is_replaced(impatient, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(slow_lane, "_answer", sys.exit)
        assert impatient.get("/").status_code == 503
    assert "✓ Complete" in impatient.get("/").text


def test_a_worker_that_cannot_start_is_reported(impatient, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    page = impatient.get("/")
    assert (page.status_code, "cannot be started" in page.text) == (503, True)


def test_the_end_of_a_worker_is_noticed_though_a_message_is_half_sent():
    # It closes its standard input, answers None, and ends.
    worker = Worker(partial(map, os.close))
    worker.send(0)
    worker._process.stdin.write(b"half")
    assert worker.receive(30) is None
    with pytest.raises(WorkerError, match="ended unexpectedly"):
        worker.receive(10)


def test_the_cache_drops_the_oldest_and_keeps_what_the_rest_depend_on():
    cache, made = Cache(3), []

    def get(*key):
        cache.get(key, lambda: made.append(key), lambda _: 1)

    for key in ("g", "g1", "g2", "g3", "g", "g3", "g1"):
        get(*key)
    assert ["".join(key) for key in made] == ["g", "g1", "g2", "g3", "g1"]


def test_an_entry_larger_than_the_cache_stays_while_it_is_in_use():
    cache, made = Cache(10), []
    for key in ("files", "huge", "files", "huge", "other huge", "huge"):
        cache.get((key,), partial(made.append, key), lambda _, key=key: 99 if "huge" in key else 1)
    assert made == ["files", "huge", "other huge", "huge"]


def test_a_part_that_entries_share_counts_once_and_until_the_last_has_gone():
    cache = Cache(10)

    def kept_after(key, parts):
        cache.get((key,), bool, lambda _: parts)
        return "".join(name for name in "abcdef" if (name,) in cache)

    for key in "abc":
        kept_after(key, {"common": 6, key: 1})
    assert kept_after("d", {"common": 6, "d": 1}) == "abcd"
    assert kept_after("e", 2) == "cde"
    assert kept_after("f", 8) == "ef"


def test_a_class_in_which_everyone_has_an_edited_copy_fits_in_the_cache(tmp_path):
    library, files = Library(Store(str(tmp_path / "w.db"))), read_path(ROOT / "grammars/english")
    version = library.store.grammars.create("own", files, "")

    def parse_of(student):
        name = (LEXICON, RULES, TEMPLATES, MACROS)[student % 4]
        edition = library.edition(version, {name: f"{files[name]}\n// {student}"})
        return library.explore(edition, ("john likes mary",), dialogue=False)

    first = [*map(parse_of, range(40))]
    assert [*map(parse_of, range(40))] == first
