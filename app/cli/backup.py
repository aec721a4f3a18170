"""`dsw backup` and `dsw restore`."""

from pathlib import Path

import click

from app.cli.common import database_option

_file = click.argument("file", type=click.Path(dir_okay=False, path_type=Path))


@click.command()
@_file
@database_option
def backup(file: Path, db: str | None) -> None:
    """Copy the whole database to FILE. A server may be running."""
    from app.store.backups import back_up

    back_up(db, file)
    click.echo(f"Backed up to {file}. It holds the secret links too, so keep it private.")


@click.command()
@_file
@database_option
def restore(file: Path, db: str | None) -> None:
    """Replace the database by the backup in FILE, after keeping a copy of it."""
    from app.store import backups

    kept = backups.restore(file, db)
    click.echo(f"Restored {file}. Restart any server that uses this database.")
    if kept:
        click.echo(f"What the database held before is in {kept}.")
