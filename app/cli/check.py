"""`dsw check`."""

from collections.abc import Mapping

import click

from app.cli.common import grammar_files, json_option, top_option, write_json
from app.editing.outline import fault_as_json
from app.wording import counted
from engine import Diagnostic
from engine.formalisms.interface import OtherGrammar
from engine.formalisms.loading import AnyGrammar, load_any
from engine.notation.decoding import split_lines


@click.command()
@click.argument("grammar")
@top_option
@json_option
def check(grammar: str, top: int | None, as_json: bool) -> None:
    """Report the faults of GRAMMAR: a folder, a zip, or the name of a bundled grammar.

    Exits with 1 if there are errors. Warnings alone give 0.
    """
    files = grammar_files(grammar)
    loaded = load_any(files, top=top)
    lines = {name: split_lines(text) for name, text in files.items()}
    for fault in loaded.diagnostics:
        if as_json:
            write_json(fault_as_json(fault))
        else:
            _show(fault, lines)
    errors = sum(fault.severity == "error" for fault in loaded.diagnostics)
    if not as_json:
        warnings = len(loaded.diagnostics) - errors
        click.echo(f"{_size(loaded)}: {counted(errors, 'error')}, {counted(warnings, 'warning')}")
    raise click.exceptions.Exit(1 if errors else 0)


def _size(grammar: AnyGrammar) -> str:
    if isinstance(grammar, OtherGrammar):
        return f"This is {grammar.title} of {counted(len(grammar.entries), 'word')}"
    return f"{counted(len(grammar.rules), 'rule')}, {counted(len(grammar.lexicon.words), 'word')}"


def _show(fault: Diagnostic, lines: Mapping[str, list[str]]) -> None:
    place = fault.place
    severity = click.style(fault.severity, fg="red" if fault.severity == "error" else "yellow")
    click.echo(f"{click.style(str(place), bold=True)}: {severity}: {fault.message}")
    if place.file in lines:
        line = lines[place.file][place.line - 1].replace("\t", " ")
        start = max(0, place.column - 70)
        click.echo(
            f"    {line[start : start + 100].rstrip()}\n    {' ' * (place.column - 1 - start)}^"
        )
    click.echo(f"    {fault.hint}\n" if fault.hint else "")
