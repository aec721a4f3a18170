"""The `dsw` command.

Exit status 0 is success, 1 a negative answer, and 2 unusable input.
"""

import io
import sys
from pkgutil import resolve_name

import click

from app.collector import collect_less_often
from engine import DSError

_COMMANDS = {
    "backup": "app.cli.backup:backup",
    "check": "app.cli.check:check",
    "evaluate": "app.cli.learn:evaluate",
    "generate": "app.cli.generate:generate",
    "lattice": "app.cli.lattice:lattice",
    "learn": "app.cli.learn:learn",
    "parse": "app.cli.parse:parse",
    "restore": "app.cli.backup:restore",
    "serve": "app.cli.serve:serve",
    "test": "app.cli.suite:run_suite",
}


class _UnusableInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    """Imports only the command that is run, so that it starts sooner."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # For an unknown name all are loaded, so that click can suggest one.
        for name in [cmd_name] if cmd_name in _COMMANDS else _COMMANDS:
            self.add_command(resolve_name(_COMMANDS[name]), name)
        return super().get_command(ctx, cmd_name)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except DSError as error:
            raise _UnusableInput(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(package_name="ds-workbench")
def dsw() -> None:
    """DS Workbench: parse, generate and learn with Dynamic Syntax grammars."""


def main() -> None:
    # Windows would otherwise write a pipe in a code page that has no λ.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    collect_less_often()
    dsw(prog_name="dsw")
