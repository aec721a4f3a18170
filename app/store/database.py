"""Opening the database and bringing its tables up to date."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from platformdirs import user_data_path
from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import DBAPIError, SQLAlchemyError
from sqlalchemy.orm import Session

from engine import DSError

WRITING = "dsw_writing"
"""An execution option: this transaction will write, so it takes the lock before it reads."""

_SECONDS_TO_WAIT_FOR_A_WRITER = 30


class StoreError(DSError):
    """The database cannot be used. The message says why."""


def cause(error: Exception) -> str:
    """The database's own words, without the statement and its parameters."""
    return str(getattr(error, "orig", None) or getattr(error, "strerror", None) or error)


class Database:
    def __init__(self, location: str | None) -> None:
        self.engine = _open(location)

    @contextmanager
    def session(self, *, writing: bool = False) -> Iterator[Session]:
        """One transaction. Writers take turns, so what one has read stays true until it ends."""
        try:
            with Session(self.engine.execution_options(**{WRITING: writing})) as session:
                yield session
                session.commit()
        except DBAPIError as error:
            raise StoreError(
                f"The database failed, and nothing was changed: {cause(error)}"
            ) from None


def _open(database: str | None) -> Engine:
    location = database or str(user_data_path("ds-workbench", appauthor=False) / "workbench.db")
    try:
        engine = create_engine(location if "://" in location else _file_url(Path(location)))
        if engine.dialect.name == "sqlite":
            event.listen(engine, "connect", _configure_sqlite)
            event.listen(engine, "begin", _begin_sqlite)
        with engine.execution_options(**{WRITING: True}).begin() as connection:
            _migrate(connection)
    except (SQLAlchemyError, OSError, ImportError, ValueError, StoreError) as error:
        shown = re.sub(r":[^:/@]*@", ":***@", location)
        raise StoreError(f"Cannot open the database {shown}: {cause(error)}") from None
    return engine


def _file_url(path: Path) -> URL:
    path = path.expanduser().resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    return URL.create("sqlite", database=str(path))


def _configure_sqlite(connection: Any, _record: Any) -> None:
    # Left to itself the driver opens no transaction for a migration, which could then half happen.
    connection.isolation_level = None
    connection.execute(f"PRAGMA busy_timeout = {_SECONDS_TO_WAIT_FOR_A_WRITER * 1000}")
    connection.execute("PRAGMA foreign_keys = ON")


def _begin_sqlite(connection: Connection) -> None:
    writing = connection.get_execution_options().get(WRITING)
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")


def _migrate(connection: Connection) -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "app.store:migrations")
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if MigrationContext.configure(connection).get_current_revision() not in {None, *known}:
        raise StoreError("it was made by a newer DS Workbench, and has been left as it is.")
    command.upgrade(config, "head")
