"""The format of a database, and copying its rows to another of any kind."""

from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import URL, Connection, MetaData, NullPool, Table, create_engine, func, select

from engine import DSError

# Alembic is imported where it is used, since workers never need its 10 MB.
if TYPE_CHECKING:
    from alembic.config import Config

_ROWS_AT_ONCE = 50


class StoreError(DSError):
    """The database cannot be used. The message says why."""


def _config(connection: Connection) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "app.store:migrations")
    return config


def revision_of(connection: Connection) -> str | None:
    """None if the database has no tables of ours yet."""
    from alembic.runtime.migration import MigrationContext
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory.from_config(_config(connection)).walk_revisions()
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision not in {None, *[script.revision for script in scripts]}:
        raise StoreError("it was made by a newer DS Workbench, and has been left as it is.")
    return revision


def is_current(connection: Connection) -> bool:
    from alembic.script import ScriptDirectory

    head = ScriptDirectory.from_config(_config(connection)).get_current_head()
    return revision_of(connection) == head


def migrate(connection: Connection, revision: str = "head") -> None:
    from alembic import command

    command.upgrade(_config(connection), revision)


def spare_name(beside: Path, tag: str) -> Path:
    tags = (f"{tag}-{number}" if number > 1 else tag for number in count(1))
    paths = (beside.with_name(f"{beside.stem}.{tag}.db") for tag in tags)
    return next(path for path in paths if not path.exists())


def _tables(connection: Connection) -> list[Table]:
    metadata = MetaData()
    metadata.reflect(connection)
    return [table for table in metadata.sorted_tables if table.name != "alembic_version"]


def copy_rows(source: Connection, target: Connection, tables: list[Table]) -> None:
    for table in tables:
        for rows in source.execute(select(table)).mappings().partitions(_ROWS_AT_ONCE):
            target.execute(table.insert(), [dict(row) for row in rows])
        key = table.autoincrement_column
        if key is not None and target.dialect.name == "postgresql":
            sequence = func.pg_get_serial_sequence(table.name, key.name)
            target.execute(select(func.setval(sequence, func.max(key))))


def copy_to_file(source: Connection, path: Path) -> None:
    """As an SQLite database of the same format. The file appears only once it is whole."""
    revision = revision_of(source)
    if revision is None:
        raise StoreError("it is not the database of a DS Workbench.")
    partial = spare_name(path, "partial")
    # It holds the secret keys.
    partial.touch(mode=0o600)
    try:
        engine = create_engine(URL.create("sqlite", database=str(partial)), poolclass=NullPool)
        with engine.begin() as target:
            migrate(target, revision)
            copy_rows(source, target, _tables(target))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
