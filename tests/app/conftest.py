import getpass
import shutil
import subprocess
import tempfile
from itertools import count
from pathlib import Path

import psycopg
import pytest

from app import create_app
from support import unavailable


@pytest.fixture
def client(tmp_path):
    return create_app(str(tmp_path / "w.db")).test_client()


@pytest.fixture(scope="session")
def new_postgresql():
    """A cluster of its own, on a socket in a new folder. Each call gives an empty database."""
    candidates = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl")), shutil.which("pg_ctl")]
    pg_ctl = next(filter(None, candidates), None) or unavailable("PostgreSQL is not installed.")
    # PostgreSQL refuses to run as root.
    user = "postgres" if getpass.getuser() == "root" else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def control(*arguments):
            command = [pg_ctl, "--pgdata", f"{folder}/data", "--silent", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True)

        def create():
            name = f"test{next(numbers)}"
            with psycopg.connect(
                host=folder, user="dsw", dbname="postgres", autocommit=True
            ) as link:
                link.execute(f"CREATE DATABASE {name}")
            return f"postgresql://dsw@/{name}?host={folder}"

        numbers = count()
        control("initdb", "-o", "--username dsw --auth trust --encoding UTF8 --no-locale --no-sync")
        control("start", "--log", f"{folder}/log", "-o", f"-k {folder} -c listen_addresses= -F")
        yield create
        control("stop", "--mode", "immediate")


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path, monkeypatch):
    """An empty database of each kind."""
    monkeypatch.setattr("app.store.database._data_folder", lambda: tmp_path)
    if request.param == "sqlite":
        return str(tmp_path / "new folder" / "workbench.db")
    return request.getfixturevalue("new_postgresql")()
