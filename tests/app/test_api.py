import io
import zipfile

import pytest

from support import DIALOGUE, INTRO, LEXICON, RULES, zipped

GRAMMARS = "/api/v1/grammars"


def import_zip(client, data, name=""):
    return client.post("/grammars", data={"files": (io.BytesIO(data), "g.zip"), "name": name})


def test_a_script_creates_edits_and_parses(client):
    created = client.post(GRAMMARS, json={"name": "g", "files": INTRO})
    assert (created.status_code, created.json) == (201, {"name": "g", "version": 1})
    assert created.json in client.get(GRAMMARS).json["grammars"]

    edit = {"base": 1, "files": {LEXICON: INTRO[LEXICON] + "tom name tom"}, "message": "Tom"}
    saved, again = (client.post(f"{GRAMMARS}/g/versions", json=edit) for _ in range(2))
    assert (saved.status_code, saved.json["version"]) == (201, 2)
    assert (again.status_code, again.json["error"]["code"]) == (409, "conflict")
    assert client.get(f"{GRAMMARS}/g").json["files"] == INTRO | edit["files"]
    assert client.get(f"{GRAMMARS}/g?version=1").json["files"] == INTRO

    asked = {"grammar": "g", "utterances": ["tom sleeps"]}
    assert client.post("/api/v1/parse", json=asked).json["readings"] == ["sleep(tom)"]
    assert (
        client.post("/api/v1/parse", json=asked | {"version": 1}).json["status"] == "unknown-word"
    )


@pytest.mark.parametrize(
    ("route", "body", "status", "message"),
    [
        ("parse", [], 400, "object"),
        ("parse", {"grammar": "english-intro"}, 400, "“utterances” is missing"),
        ("parse", {"grammar": "english-intro", "utterances": [1]}, 400, "list of strings"),
        ("parse", {"grammar": "english-intro", "utterances": []}, 422, "empty"),
        ("parse", {"grammar": "english-intro", "utterances": "\ud800"}, 400, "not text"),
        ("parse", {"grammar": "english-intro", "utterances": "a", "version": "1"}, 400, "number"),
        (
            "parse",
            {"grammar": "english-intro", "utterances": "a", "version": 2**70},
            404,
            "no version",
        ),
        ("traces", {"grammar": "nope\0", "utterances": "a"}, 404, "no grammar"),
        ("traces", {"grammar": "english-intro", "utterances": [" "]}, 422, "nothing to parse"),
        ("grammars", {"name": "english-intro", "files": INTRO}, 409, "already"),
        ("grammars", {"name": "g", "files": {}}, 422, "at least one"),
        ("grammars", {"name": "g", "files": {LEXICON: 3}}, 400, "texts"),
        ("grammars", {"name": "g", "files": {LEXICON: "a\n\0"}}, 422, "line 2 has U+0000"),
        ("grammars", {"name": "g", "files": INTRO | {"../x.txt": ""}}, 422, "cannot be a file"),
        ("grammars/english-intro/versions", {"base": 1, "files": {}}, 403, "bundled"),
        ("nothing", {}, 404, "no page"),
    ],
)
def test_errors_are_json_and_name_their_cause(client, route, body, status, message):
    response = client.post(f"/api/v1/{route}", json=body)
    assert response.status_code == status
    assert message in response.json["error"]["message"]


def test_a_write_must_be_json(client):
    assert client.post(GRAMMARS, data='{"name": "g"}').status_code == 415
    assert client.post(GRAMMARS, data="{", content_type="application/json").status_code == 400


def test_the_same_trace_gets_the_same_link(client):
    client.post(GRAMMARS, json={"name": "g", "files": DIALOGUE})
    asked = {"grammar": "g", "utterances": ["a: john likes", "", "b: mary"], "dialogue": True}
    first, second, other = (
        client.post("/api/v1/traces", json=body)
        for body in (asked, asked, asked | {"dialogue": False})
    )
    assert first.status_code == 201
    assert first.json == second.json != other.json
    assert "✓ Complete" in client.get(first.json["url"]).text


def test_an_export_imports_as_the_same_text(client):
    files = INTRO | {LEXICON: "zoë  name\tzoë \r\n太郎 name taro", "Notes.md": "¬ mine\r"}
    client.post(GRAMMARS, json={"name": "a: <b>", "files": files})
    exported = client.get("/grammars/a: <b>/export").data
    assert f"a-b/{RULES}" in zipfile.ZipFile(io.BytesIO(exported)).namelist()
    import_zip(client, exported, "back")
    assert client.get(f"{GRAMMARS}/back").json["files"] == files


def test_a_zip_from_finder_imports(client):
    files = {f"My grammar/{name}": text for name, text in INTRO.items()}
    litter = {f"__MACOSX/My grammar/._{name}": b"\0\5\26\7" for name in INTRO}
    import_zip(client, zipped(files | litter | {"My grammar/.DS_Store": b"\0\0\0\1Bud1"}))
    assert client.get(f"{GRAMMARS}/g").json["files"] == INTRO


@pytest.mark.parametrize(
    ("name", "size", "message"),
    [
        ("../lexicon.txt", 1, "leads outside"),
        (LEXICON, 17_000_000, "larger than 16 MB"),
        ("padding.bin", 201_000_000, "Unpacked, g.zip is larger than 200 MB"),
    ],
)
def test_dangerous_zips_are_refused(client, name, size, message):
    response = import_zip(client, zipped(INTRO | {name: b" " * size}))
    assert (response.status_code, message in response.text) == (422, True)


def test_generation(client):
    asked = {"grammar": "english-intro", "all": True}
    for goal in ({"from": "john likes mary"}, {"goal": "like(john,mary)"}):
        answer = client.post("/api/v1/generate", json=asked | goal).json
        assert sorted(answer["strings"]) == ["john likes mary", "mary john likes"]
    for goal in ({}, {"goal": "like(john"}):
        assert client.post("/api/v1/generate", json=asked | goal).status_code == 422
