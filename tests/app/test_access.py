"""A class on one server. No socket is opened: the app is only told what address it serves."""

import io
import re

import pytest

from app import create_app
from app.store.backups import back_up, restore
from support import INTRO, LEXICON, zipped

GRAMMARS = "/api/v1/grammars"


@pytest.fixture
def app(tmp_path):
    return create_app(str(tmp_path / "w.db"), host="0.0.0.0", quota=40)


@pytest.fixture
def owner(app):
    client = app.test_client()
    client.key = client.post(GRAMMARS, json={"name": "g", "files": INTRO}).json["key"]
    return client


def may_save(client, **options):
    base = client.get(f"{GRAMMARS}/g").json["version"]
    response = client.post(f"{GRAMMARS}/g/versions", json={"base": base, "files": {}}, **options)
    return {201: True, 403: False}[response.status_code]


def test_only_a_key_gives_the_right_to_change(app, owner):
    stranger, colleague, admin = (app.test_client() for _ in range(3))
    other_key = stranger.post(GRAMMARS, json={"name": "h", "files": INTRO}).json["key"]
    colleague.get(f"/key/{owner.key}")
    admin.get(f"/key/{app.extensions['access'].admin_key}")
    assert [*map(may_save, (owner, colleague, admin, stranger))] == [True, True, True, False]
    assert may_save(stranger, headers={"Authorization": f"Bearer {owner.key}"})
    assert not may_save(stranger, headers={"Authorization": f"Bearer {other_key}"})
    assert stranger.get(f"/key/{owner.key[:-1]}é").status_code == 404
    for action in ("rename", "archive", "restore", "new-key"):
        assert stranger.post(f"/grammars/g/{action}", data={"name": "x"}).status_code == 403


def test_what_a_stranger_does_goes_to_a_fork(app, owner):
    stranger = app.test_client()
    draft = {"grammar": "g", "version": 1, "files": {LEXICON: ""}}
    assert stranger.post("/edit/draft", json=draft).json["grammar"] == "my-g"
    stranger.post("/suite/add", data={"grammar": "g", "text": "bill sleeps"})
    stranger.post("/grammars", data={"files": (io.BytesIO(zipped({LEXICON: ""})), "g.zip")})
    assert owner.get(f"{GRAMMARS}/g").json == {"name": "g", "version": 1, "files": INTRO}
    assert "bill sleeps" in stranger.get(f"{GRAMMARS}/my-g-2").json["files"]["test-set.txt"]


def test_no_page_gives_the_key_away_and_a_trace_gives_no_right(app, owner):
    url = owner.post("/api/v1/traces", json={"grammar": "g", "utterances": "sue sleeps"}).json[
        "url"
    ]
    stranger = app.test_client()
    pages = (url, f"{url}/download", "/grammars/g/history", "/edit?grammar=g", f"{GRAMMARS}/g")
    assert not any(owner.key in stranger.get(page).text for page in pages)
    assert owner.key in owner.get("/grammars/g/history").text
    assert "grammar=my-g" in stranger.post(f"{url}/fork").location
    assert not may_save(stranger)


def test_replacing_the_edit_link_voids_the_old_one(app, owner):
    colleague = app.test_client()
    colleague.get(f"/key/{owner.key}")
    owner.post("/grammars/g/new-key")
    assert (may_save(owner), may_save(colleague)) == (True, False)


def test_keys_outlive_a_restart_and_differ_between_servers(owner, tmp_path):
    for database, status in (("w.db", 303), ("other.db", 404)):
        client = create_app(str(tmp_path / database), host="0.0.0.0").test_client()
        client.post(GRAMMARS, json={"name": "g", "files": INTRO})
        assert client.get(f"/key/{owner.key}").status_code == status


def test_the_key_of_a_grammar_lost_in_a_restore_opens_no_later_one(app, tmp_path):
    back_up(str(tmp_path / "w.db"), tmp_path / "backup.db")
    loser = app.test_client()
    key = loser.post(GRAMMARS, json={"name": "lost", "files": INTRO}).json["key"]
    restore(tmp_path / "backup.db", str(tmp_path / "w.db"))
    app.test_client().post(GRAMMARS, json={"name": "g", "files": INTRO})
    assert not may_save(loser)
    assert loser.get(f"/key/{key}").status_code == 404


def test_a_health_check_needs_no_known_name_on_a_shared_server(app, client):
    named, proxied = {"Host": "service.example"}, {"X-Forwarded-For": "127.0.0.1"}
    assert app.test_client().get("/healthz", headers=named).json == {"status": "ok"}
    assert client.get("/healthz", headers=proxied).json == {"status": "ok"}
    assert client.get("/healthz", headers=named).status_code == 403


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://other.example"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}],
)
def test_a_request_from_another_site_is_refused(owner, headers):
    assert not may_save(owner, headers=headers)


def test_only_known_names_are_answered(app, client, tmp_path):
    assert app.test_client().get("/", headers={"Host": "rebound.example"}).status_code == 403
    assert client.get("/", headers={"X-Forwarded-For": "127.0.0.1"}).status_code == 403
    proxied = create_app(str(tmp_path / "p.db"), public_url="https://ds.example").test_client()
    assert proxied.get("/", headers={"Host": "ds.example"}).status_code == 200
    assert "key" in proxied.post(GRAMMARS, json={"name": "g", "files": INTRO}).json


def test_visitors_can_store_only_so_much(owner):
    response = owner.post(GRAMMARS, json={"name": "big", "files": {LEXICON: "x" * 2_000_000}})
    assert (response.status_code, "2 MB for today" in response.text) == (413, True)


def test_the_policy_allows_no_inline_script(client):
    policy = client.get("/edit").headers["Content-Security-Policy"]
    assert re.match(r"default-src 'self';", policy)
    assert "unsafe" not in policy
    assert "script-src" not in policy
