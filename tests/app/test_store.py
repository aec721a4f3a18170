import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app import create_app
from app.store import ConflictError, NameTakenError, Payer, QuotaError, Store, StoreError
from app.store.models import Base
from engine import InputError
from support import INTRO, LEXICON, ROOT


@pytest.fixture
def path(tmp_path):
    return tmp_path / "new folder" / "workbench.db"


@pytest.fixture
def location(path):
    return str(path)


@pytest.fixture
def store(location):
    return Store(location)


def test_the_migrations_build_the_models(store):
    with store.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_a_database_of_the_first_format_opens_whole(tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript((ROOT / "tests/fixtures/format-1.sql").read_bytes().decode())
    client = create_app(str(tmp_path / "old.db")).test_client()
    for name, version, rows in (
        ("zoë's", 1, "rain name rain\r\n"),
        ("english-intro", 1, "old name old\n"),
    ):
        assert (
            client.get(f"/api/v1/grammars/{name}?version={version}").json["files"][LEXICON] == rows
        )
    assert "✓ Complete" in client.get("/?grammar=zoë's&text=snow").text
    assert client.get("/api/v1/grammars/english-intro").json["version"] == 2
    assert (
        client.post("/api/v1/grammars/zoë's/versions", json={"base": 2, "files": {}}).status_code
        == 201
    )


def test_versions_are_added_and_never_changed(store, location):
    name = "Robert'); DROP TABLE files;--"
    edited = INTRO | {LEXICON: "zoë name zoë\r\n"}
    first = store.grammars.create(name, INTRO, "first")
    second = store.grammars.add_version(first, edited, "second")
    with pytest.raises(ConflictError):
        store.grammars.add_version(first, INTRO, "from the same base")
    reopened = Store(location).grammars
    assert reopened.versions(name) == [second, first]
    assert (reopened.files(first.id), reopened.files(second.id)) == (INTRO, edited)


def test_bundled_grammars_and_users_grammars_keep_apart(store):
    grammars = store.grammars
    for files in (INTRO, INTRO | {LEXICON: ""}, INTRO | {LEXICON: ""}):
        grammars.install_bundled("intro", files)
    assert grammars.create("intro", INTRO, "", or_numbered=True).name == "intro-2"
    grammars.install_bundled("intro-2", INTRO)
    found = {(version.name, version.number) for version in grammars.newest_versions()}
    assert found == {("intro", 2), ("intro-2", 1), ("intro-2-bundled", 1)}
    assert grammars.files(grammars.find("intro", 1).id) == INTRO


def test_saves_at_the_same_moment_lose_nothing(store):
    grammars = store.grammars
    grammars.create("g", {LEXICON: ""}, "")

    def append(number):
        while True:
            base = grammars.find("g")
            with suppress(ConflictError):
                text = grammars.files(base.id)[LEXICON]
                return grammars.add_version(base, {LEXICON: f"{text} {number}"}, "")

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(append, range(12)))
    assert sorted(map(int, grammars.files(grammars.find("g").id)[LEXICON].split())) == [*range(12)]


def test_a_former_name_leads_to_the_grammar_until_another_takes_it(store):
    grammars = store.grammars
    grammars.rename(grammars.create("old", INTRO, ""), "new")
    assert grammars.find("old").name == "new"
    with pytest.raises(NameTakenError):
        grammars.rename(grammars.create("old", INTRO, ""), "new")
    assert grammars.find("old").name == "old"


def test_a_tab_never_overwrites_what_another_has_put_in_a_draft(store):
    base = store.grammars.create("g", INTRO, "")
    shared = store.drafts.write(base, {LEXICON: "both"}, "me")
    one, other = (
        store.drafts.write(base, {LEXICON: text}, "me", over=(shared.id, 1)) for text in "ab"
    )
    store.drafts.discard(one.id, 1, "me")
    store.drafts.discard(other.id, other.revision, "someone else")
    assert {draft.changes[LEXICON] for draft in store.drafts.of("me", base)} == {"a", "b"}


def test_a_trace_keeps_its_id_through_a_rename(store):
    version = store.grammars.create("g", INTRO, "")
    first = store.traces.add(version, INTRO, {LEXICON: "draft"}, {"step": 1})
    store.grammars.rename(version, "h")
    version = store.grammars.find("h")
    assert store.traces.add(version, INTRO, {LEXICON: "draft"}, {"step": 1}) == first
    assert store.traces.add(version, INTRO, {LEXICON: "draft"}, {"step": 2}) != first
    assert store.traces.find(first).changes == {LEXICON: "draft"}


def test_visitors_have_a_daily_share_of_a_quota(store):
    def write(address, number):
        store.grammars.create(
            f"{address}{number}", {LEXICON: ""}, "", payer=Payer(address, 5_000_000)
        )

    write("a", 0)
    with pytest.raises(QuotaError, match="for today"):
        write("a", 1)
    with pytest.raises(QuotaError, match="5 MB that this server"):
        for number in range(30):
            write(f"b{number}", 0)
    assert store.grammars.find("a1") is None


def test_a_cancelled_job_stays_cancelled(store):
    job = store.jobs.add()
    assert store.jobs.update(job, "cancelled")
    assert not store.jobs.update(job, "done", {"done": 1})
    assert store.jobs.find(job).state == "cancelled"


@pytest.mark.parametrize("name", ["", "..", "a/b", "x" * 81, "a\0b"])
def test_unusable_names(store, name):
    with pytest.raises(InputError, match="name"):
        store.grammars.create(name, INTRO, "")


def test_a_database_of_a_newer_release_is_left_alone(store, path):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    before = path.read_bytes()
    with pytest.raises(StoreError, match="newer"):
        Store(str(path))
    assert path.read_bytes() == before


def test_a_file_that_is_no_database(tmp_path):
    (tmp_path / "notes.txt").write_text("my notes " * 100)
    with pytest.raises(StoreError, match="not a database"):
        Store(str(tmp_path / "notes.txt"))
