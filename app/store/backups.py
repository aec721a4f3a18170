"""A backup is an SQLite database, whatever kind it was taken from."""

from pathlib import Path
from tempfile import TemporaryDirectory

from app.store.copying import StoreError, copy_rows, copy_to_file, migrate, revision_of
from app.store.database import Database, reported
from app.store.models import Base


def _copy(database: Database, path: Path) -> None:
    if database.file and not database.file.is_file():
        raise StoreError("there is no such file.")
    # Every table is read as it was at one moment, though a server may go on writing.
    options = {} if database.file else {"isolation_level": "REPEATABLE READ"}
    with database.engine.execution_options(**options).begin() as connection:
        copy_to_file(connection, path)


def back_up(location: str | None, path: Path) -> None:
    database = Database(location)
    with reported(f"back up {database.location} to {path}"):
        if path.exists():
            raise StoreError("that file exists. Choose another name.")
        _copy(database, path)


def restore(path: Path, location: str | None) -> Path | None:
    """Replaces all that the database holds. Gives the copy that was made of that, if any."""
    backup, database = Database(str(path)), Database(location)
    with reported(f"restore {path} to {database.location}"), TemporaryDirectory() as folder:
        # A backup in an older format is brought up to date in a copy, and itself left alone.
        _copy(backup, Path(folder, "backup.db"))
        current = Database(str(Path(folder, "backup.db")))
        current.bring_up_to_date()
        if database.file:
            database.file.parent.mkdir(parents=True, exist_ok=True)
        with database.writer.begin() as target, current.engine.begin() as source:
            kept = database.keep_copy(target, "before-restore") if revision_of(target) else None
            migrate(target)
            for table in reversed(Base.metadata.sorted_tables):
                target.execute(table.delete())
            copy_rows(source, target, Base.metadata.sorted_tables)
        current.engine.dispose()
        return kept
