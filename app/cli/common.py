"""What the commands share: finding a grammar, and writing JSON Lines."""

import json
from collections.abc import Mapping
from pathlib import Path

import click

from app.resources import bundled_grammars
from engine import InputError
from engine.notation.files import read_path
from engine.notation.source import suggestion

json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON Lines.")
top_option = click.option(
    "--top", type=int, metavar="N", help="Use the learned lexicon lexicon.lex-top-N.txt."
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


def write_json(data: Mapping[str, object]) -> None:
    click.echo(json.dumps(data))
