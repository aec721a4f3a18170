"""Opening the database and bringing its tables up to date."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Engine, Executable, create_engine, event
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from app.store.copying import StoreError, copy_to_file, is_current, migrate, revision_of, spare_name

WRITING = "dsw_writing"
"""An execution option: this transaction will write, so it takes the lock before it reads."""
_ONE_READ = "dsw_one_read"
"""A single statement is consistent by itself, and SQLite need not begin a transaction for it."""

_SECONDS_TO_WAIT_FOR_A_WRITER = 30
_POSTGRESQL_LOCK = 0x445357
_DRIVER_HINT = " For PostgreSQL, install ds-workbench[postgresql]."


def cause(error: Exception) -> str:
    """The database's own words, without the statement and its parameters."""
    said = str(getattr(error, "orig", None) or getattr(error, "strerror", None) or error)
    if said == "disk I/O error":
        return f"{said}. Is the disk full?"
    return said + _DRIVER_HINT * isinstance(error, ImportError)


def _data_folder() -> Path:
    return user_data_path("ds-workbench", appauthor=False)


@contextmanager
def reported(doing: str) -> Iterator[None]:
    """Whatever goes wrong becomes a `StoreError`, with no password in it."""
    try:
        yield
    except (SQLAlchemyError, OSError, ImportError, ValueError, StoreError) as error:
        doing = re.sub(r":[^:/@]*@", ":***@", doing)
        raise StoreError(f"Cannot {doing}: {cause(error)}") from None


class Database:
    """Nothing is read or written until it is asked for."""

    def __init__(self, location: str | None) -> None:
        self.location = location or str(_data_folder() / "workbench.db")
        with reported(f"open the database {self.location}"):
            self.engine = _engine(self.location)
        self.writer = self.engine.execution_options(**{WRITING: True})
        self._reader = self.engine.execution_options(**{_ONE_READ: True})

    @property
    def file(self) -> Path | None:
        url = self.engine.url
        is_file = url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:")
        return Path(str(url.database)).resolve() if is_file else None

    def bring_up_to_date(self) -> Path | None:
        """Gives the copy that was made before its tables were changed, if they were."""
        with reported(f"open the database {self.location}"):
            if self.file:
                self.file.parent.mkdir(parents=True, exist_ok=True)
            with self.writer.begin() as connection:
                if is_current(connection):
                    return None
                old = revision_of(connection)
                copy = self.keep_copy(connection, f"format-{int(old)}") if old else None
                migrate(connection)
                return copy

    def keep_copy(self, connection: Connection, tag: str) -> Path:
        beside = self.file or _data_folder() / f"{self.engine.url.database}.db"
        beside.parent.mkdir(parents=True, exist_ok=True)
        copy = spare_name(beside, tag)
        copy_to_file(connection, copy)
        return copy

    @contextmanager
    def session(self, *, writing: bool = False) -> Iterator[Session]:
        """One transaction. Writers take turns, so what one has read stays true until it ends."""
        with _failures_told(), Session(self.writer if writing else self.engine) as session:
            yield session
            session.commit()

    def rows(self, query: Executable, **values: object) -> Sequence[Any]:
        with _failures_told(), self._reader.connect() as connection:
            return connection.execute(query, values).all()


@contextmanager
def _failures_told() -> Iterator[None]:
    try:
        yield
    except SQLAlchemyError as error:
        raise StoreError(f"The database failed, and nothing was changed: {cause(error)}") from None


def _engine(location: str) -> Engine:
    if "://" in location:
        url: str | URL = re.sub(r"^postgres(ql)?:", "postgresql+psycopg:", location)
    else:
        url = URL.create("sqlite", database=str(Path(location).expanduser().resolve()))
    is_sqlite = str(url).startswith("sqlite")
    engine = create_engine(url, pool_pre_ping=not is_sqlite)
    if is_sqlite:
        event.listen(engine, "connect", _configure_sqlite)
    event.listen(engine, "begin", _begin)
    return engine


def _configure_sqlite(connection: Any, _record: Any) -> None:
    # Left to itself the driver opens no transaction for a migration, which could then half happen.
    connection.isolation_level = None
    connection.execute(f"PRAGMA busy_timeout = {_SECONDS_TO_WAIT_FOR_A_WRITER * 1000}")
    connection.execute("PRAGMA foreign_keys = ON")


def _begin(connection: Connection) -> None:
    options = connection.get_execution_options()
    writing = options.get(WRITING)
    if connection.dialect.name == "sqlite" and not options.get(_ONE_READ):
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
    elif writing and connection.dialect.name == "postgresql":
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_POSTGRESQL_LOCK})")
