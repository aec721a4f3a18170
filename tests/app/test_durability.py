"""What has been stored stays stored: through upgrades, crashes, full disks and backups."""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from http.client import HTTPException
from itertools import count

import pytest
from click.testing import CliRunner
from sqlalchemy import event, text

from app import create_app
from app.cli import dsw
from app.store import Store, StoreError
from support import INTRO, LEXICON, ROOT, RULES, call, server_process, serving

GRAMMARS = "/api/v1/grammars"


def run(*arguments):
    return CliRunner().invoke(dsw, list(map(str, arguments)), catch_exceptions=False)


def fixture(number, path):
    with closing(sqlite3.connect(path)) as connection:
        dump = ROOT / "tests" / "fixtures" / f"format-{number}.sql"
        connection.executescript(dump.read_bytes().decode())
    return path


def rows(client, name, version):
    return client.get(f"{GRAMMARS}/{name}?version={version}").json["files"][LEXICON]


@pytest.mark.parametrize("number", [1, 2])
def test_a_database_of_each_released_format_opens_whole(tmp_path, number):
    client = create_app(str(fixture(number, tmp_path / "old.db"))).test_client()
    assert rows(client, "zoë's", 1) == "rain name rain\r\n"
    assert rows(client, "english-intro", 1) == "old name old\n"
    assert (
        rows(client, "english-intro", client.get(f"{GRAMMARS}/english-intro").json["version"])
        == INTRO[LEXICON]
    )
    assert "✓ Complete" in client.get("/?grammar=zoë's&text=snow").text
    assert (
        client.post(f"{GRAMMARS}/zoë's/versions", json={"base": 2, "files": {}}).status_code == 201
    )


def test_links_drafts_and_keys_of_the_second_format_still_work(tmp_path):
    client = create_app(str(fixture(2, tmp_path / "old.db")), host="0.0.0.0").test_client()
    link, draft, key = (ROOT / "tests/fixtures/format-2-addresses.txt").read_text().split()
    page = client.get(link).text
    assert ("Fo(hail)" in page, "drift" in page) == (True, False)
    assert "Fo(hail)" in client.get(f"/?draft={draft}&text=hail").text
    assert client.get(f"/key/{key}").status_code == 303


def test_a_database_is_copied_before_it_is_upgraded(tmp_path):
    path = str(fixture(1, tmp_path / "old.db"))
    with closing(sqlite3.connect(Store(path).copy_before_upgrade)) as copy:
        assert copy.execute("SELECT * FROM alembic_version").fetchall() == [("0001",)]
        assert copy.execute("SELECT count(*) FROM versions").fetchall() == [(3,)]
    assert Store(path).copy_before_upgrade is None


def test_a_database_of_a_newer_release_is_left_alone(location, tmp_path):
    database = Store(location).database
    run("backup", tmp_path / "b.db", "--db", location)
    with database.session(writing=True) as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    before = database.file and database.file.read_bytes()
    with pytest.raises(StoreError, match="newer"):
        Store(location)
    assert "newer" in run("restore", tmp_path / "b.db", "--db", location).stderr
    assert before == (database.file and database.file.read_bytes())


def test_a_backup_restores_to_either_kind_and_keeps_what_it_replaces(location, tmp_path):
    Store(location).grammars.create("overwritten", INTRO, "")
    result = run("restore", fixture(1, tmp_path / "old.db"), "--db", location)
    kept = Store(result.stdout.partition("before is in ")[2].strip(".\n"))
    assert kept.grammars.find("overwritten")
    store = Store(location)
    assert store.grammars.find("overwritten") is None
    store.grammars.add_version(store.grammars.find("zoë's"), INTRO, "after")

    assert run("backup", tmp_path / "b.db", "--db", location).exit_code == 0
    run("restore", tmp_path / "b.db", "--db", tmp_path / "fresh" / "w.db")
    fresh = Store(str(tmp_path / "fresh" / "w.db")).grammars
    assert fresh.versions("zoë's") == store.grammars.versions("zoë's")
    assert fresh.files(fresh.find("zoë's").id) == INTRO


@pytest.mark.parametrize(
    ("command", "file", "database", "message"),
    [
        ("backup", "notes.txt", "w.db", "that file exists"),
        ("backup", "b.db", "missing.db", "no such file"),
        ("backup", "missing/b.db", "w.db", "No such file"),
        ("restore", "missing.db", "w.db", "no such file"),
        ("restore", "notes.txt", "w.db", "not a database"),
        ("restore", "empty.db", "w.db", "not the database of a DS Workbench"),
    ],
)
def test_a_refused_backup_or_restore_changes_nothing(tmp_path, command, file, database, message):
    Store(str(tmp_path / "w.db"))
    (tmp_path / "notes.txt").write_text("my notes " * 100)
    (tmp_path / "empty.db").touch()
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = run(command, tmp_path / file, "--db", tmp_path / database)
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_full_disk_gives_a_clear_error(client):
    engine = client.application.extensions["library"].store.database.engine
    # SQLite fails at this limit just as it does when the disk has no room.
    event.listen(engine, "checkout", lambda link, *_: link.execute("PRAGMA max_page_count = 1"))
    response = client.post(GRAMMARS, json={"name": "g", "files": {LEXICON: "row " * 50_000}})
    assert response.status_code == 503
    assert "nothing was changed: database or disk is full" in response.json["error"]["message"]
    assert client.get(f"{GRAMMARS}/g").status_code == 404
    assert "✓ Complete" in client.get("/").text


def save_until_killed(address, name, acknowledged, enough):
    with suppress(OSError, HTTPException, ValueError):
        for base in count(call(f"{address}{GRAMMARS}/{name}")[1]["version"]):
            files = dict.fromkeys((LEXICON, RULES), f"// {name} {base + 1}\n" * 3000)
            assert (
                call(f"{address}{GRAMMARS}/{name}/versions", {"base": base, "files": files})[0]
                == 201
            )
            acknowledged.append((name, base + 1))
            enough.release()


def test_killing_the_server_loses_nothing_acknowledged(location):
    grammars, acknowledged = Store(location).grammars, []
    for name in "abc":
        grammars.create(name, INTRO, "")
    for saves in (4, 11):
        enough = threading.Semaphore(0)
        with server_process(location) as (server, address), ThreadPoolExecutor() as pool:
            savers = [
                pool.submit(save_until_killed, address, n, acknowledged, enough) for n in "abc"
            ]
            is_saving = all(enough.acquire(timeout=30) for _ in range(saves))
            server.kill()
        assert is_saving
        assert [saver.result() for saver in savers] == [None] * 3
    stored = [version for name in "abc" for version in grammars.versions(name)[:-1]]
    assert set(acknowledged) <= {(version.name, version.number) for version in stored}
    for version in stored:
        whole = dict.fromkeys((LEXICON, RULES), f"// {version.name} {version.number}\n" * 3000)
        assert grammars.files(version.id) == INTRO | whole


def test_two_servers_share_a_database(location):
    with serving(location) as one, serving(location) as other, ThreadPoolExecutor(6) as pool:
        call(one + GRAMMARS, {"name": "g", "files": INTRO})
        edit = {"base": 1, "files": {LEXICON: INTRO[LEXICON] + "tom name tom"}}
        statuses = pool.map(lambda a: call(f"{a}{GRAMMARS}/g/versions", edit)[0], [one, other] * 3)
        assert sorted(statuses) == [201] + [409] * 5
        asked = {"grammar": "g", "utterances": "tom sleeps"}
        assert call(f"{one}/api/v1/traces", asked) == call(f"{other}/api/v1/traces", asked)
        assert call(f"{other}/api/v1/parse", asked)[1]["readings"] == ["sleep(tom)"]
