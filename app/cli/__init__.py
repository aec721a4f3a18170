"""The `dsw` command.

Exit status 0 is success, 1 a negative answer, and 2 unusable input.
"""

import io
import sys

import click

from app.cli.backup import backup, restore
from app.cli.check import check
from app.cli.generate import generate
from app.cli.parse import parse
from app.cli.serve import serve
from app.cli.suite import run_suite
from app.collector import collect_less_often
from engine import DSError


class _UnusableInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except DSError as error:
            raise _UnusableInput(str(error)) from None


@click.group(cls=_Commands, commands=[serve, parse, generate, check, run_suite, backup, restore])
@click.version_option(package_name="ds-workbench")
def dsw() -> None:
    """DS Workbench: parse with Dynamic Syntax grammars."""


def main() -> None:
    # Windows would otherwise write a pipe in a code page that has no λ.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    collect_less_often()
    dsw(prog_name="dsw")
