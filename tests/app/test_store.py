from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.store import ConflictError, NameTakenError, Payer, QuotaError, Store
from app.store.models import Base
from engine import InputError
from support import INTRO, LEXICON


@pytest.fixture
def store(location):
    return Store(location)


def test_the_migrations_build_the_models(store):
    with store.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []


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
