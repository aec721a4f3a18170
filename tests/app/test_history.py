import pytest

from app.editing.differences import differences, merged
from support import INTRO, LEXICON


@pytest.fixture
def two_versions(client):
    client.post("/api/v1/grammars", json={"name": "g", "files": INTRO})
    edit = {"base": 1, "files": {LEXICON: INTRO[LEXICON].replace("snore\n", "snort\n")}}
    client.post("/api/v1/grammars/g/versions", json=edit)


def names(client):
    return [grammar["name"] for grammar in client.get("/api/v1/grammars").json["grammars"]]


def test_restoring_adds_a_version(client, two_versions):
    assert "1 line added, 1 removed" in client.get("/grammars/g/diff?from=2&to=1").text
    client.post("/grammars/g/restore?version=1")
    assert client.get("/api/v1/grammars/g").json == {"name": "g", "version": 3, "files": INTRO}
    assert "the same files" in client.get("/grammars/g/diff?from=1&to=3").text


def test_forking_renaming_and_archiving(client, two_versions):
    client.post("/grammars/g/fork?version=1")
    assert client.get("/api/v1/grammars/my-g").json["files"] == INTRO
    client.post("/grammars/g/rename", data={"name": "h"})
    assert "Undo" in client.post("/grammars/h/archive", follow_redirects=True).text
    assert "h" not in names(client)
    assert "✓ Complete" in client.get("/?grammar=g").text
    client.post("/grammars/h/archive", data={"undo": ""})
    assert names(client)[-2:] == ["h", "my-g"]


def test_a_diff_numbers_the_lines_of_both_sides():
    old = "\n".join("abcdefghijkl")
    (diff,) = differences({"f": old}, {"f": old.replace("a", "A\nA").replace("l", "L")})
    changed = [[(x.old, x.new, x.text) for x in hunk if x.kind != "same"] for hunk in diff.hunks]
    assert changed == [
        [(1, None, "a"), (None, 1, "A"), (None, 2, "A")],
        [(12, None, "l"), (None, 13, "L")],
    ]


@pytest.mark.parametrize(
    ("mine", "theirs", "result"),
    [
        ("A b c", "a b C", ("A b C", False)),
        ("a b c x", "a b c y", ("a b c x y", False)),
        ("a c", "a c z", ("a c z", False)),
        ("a B c", "a X c d", ("a B c d", True)),
    ],
)
def test_merging(mine, theirs, result):
    text, clashes = merged(*[side.replace(" ", "\n") for side in ("a b c", mine, theirs)])
    assert (text.replace("\n", " "), clashes) == result
