import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.store import Store, StoreError
from app.store.models import Base
from engine import InputError
from support import INTRO, LEXICON


@pytest.fixture
def path(tmp_path):
    return tmp_path / "new folder" / "workbench.db"


@pytest.fixture
def store(path):
    return Store(str(path))


def test_the_migrations_build_the_models(store):
    with store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


def test_versions_are_added_and_never_changed(store, path):
    name = "Robert'); DROP TABLE files;--"
    edited = INTRO | {LEXICON: "zoë name zoë\r\n"}
    first = store.save(name, INTRO, "first")
    assert store.save(name, INTRO, "the same") == first
    second = store.save(name, edited, "second")
    reopened = Store(str(path))
    assert reopened.versions(name) == [second, first]
    assert (reopened.files(first), reopened.files(second)) == (INTRO, edited)


def test_bundled_grammars_and_users_grammars_keep_apart(store):
    store.install_bundled("intro", INTRO)
    store.install_bundled("intro", INTRO | {LEXICON: ""})
    assert store.save("intro", INTRO, "").name == "intro-2"
    store.install_bundled("intro-2", INTRO)
    found = {(version.name, version.number) for version in store.newest_versions()}
    assert found == {("intro", 2), ("intro-2", 1), ("intro-2-bundled", 1)}


def test_saves_at_the_same_moment_lose_nothing(store):
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda n: store.save("g", {LEXICON: str(n)}, ""), range(12)))
    texts = {store.files(version)[LEXICON] for version in store.versions("g")}
    assert texts == set(map(str, range(12)))


@pytest.mark.parametrize("name", ["", "..", "a/b", "x" * 81, "a\0b"])
def test_unusable_names(store, name):
    with pytest.raises(InputError, match="name"):
        store.save(name, INTRO, "")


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
