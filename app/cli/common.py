"""What the commands share: reading grammars and files, and writing JSON Lines."""

import json
from collections.abc import Mapping
from pathlib import Path

import click

from app.resources import bundled_grammars
from app.wording import counted
from engine import InputError
from engine.formalisms.loading import AnyGrammar
from engine.notation.decoding import decode
from engine.notation.files import MAX_FILE_BYTES, read_path
from engine.notation.source import suggestion

_ERRORS_SHOWN = 3

json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON Lines.")
database_option = click.option(
    "--db",
    metavar="PATH_OR_URL",
    help="An SQLite file or a database URL. By default, a file in your data folder.",
)
top_option = click.option(
    "--top", type=int, metavar="N", help="Use only the N best entries of each learned word."
)


def grammar_files(argument: str) -> dict[str, str]:
    """The files of a folder, a zip, or a bundled grammar."""
    bundled = bundled_grammars()
    try:
        exists = bool(argument) and Path(argument).exists()
    except OSError:
        exists = False
    if exists:
        return read_path(Path(argument))
    if argument in bundled:
        return read_path(bundled[argument])
    hint = suggestion(argument, bundled) or f"Bundled: {', '.join(bundled)}."
    raise InputError(f"There is no folder, zip or bundled grammar called “{argument}”. {hint}")


def warn_of_errors(grammar: AnyGrammar) -> None:
    errors = [fault for fault in grammar.diagnostics if fault.severity == "error"]
    for fault in errors[:_ERRORS_SHOWN]:
        click.echo(str(fault), err=True)
    if errors:
        summary = f"The grammar has {counted(len(errors), 'error')}, so part of it is left out."
        click.echo(f"{summary} `dsw check` lists them.", err=True)


def read_text(name: str) -> str:
    try:
        with click.open_file(name, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than {MAX_FILE_BYTES // 10**6} MB.")
    return decode(data, name)


def write_json(data: Mapping[str, object]) -> None:
    click.echo(json.dumps(data))
