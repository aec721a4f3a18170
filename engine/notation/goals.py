"""The goal that may stand before typed words, as in `?ty(e) the man`."""

import re

from engine.errors import InputError, NotationError, Place
from engine.formulae.types import Type
from engine.notation.read_types import read_type
from engine.notation.scanner import Dialect, Scanner
from engine.notation.source import Line

_GOAL = re.compile(r"\?ty\(", re.IGNORECASE)


def split_goal(line: str) -> tuple[Type | None, str]:
    """The type that the line asks for, and the rest of it."""
    scanner = Scanner(Line(line.strip(), Place("")), Dialect())
    if not scanner.take(_GOAL):
        return None, line
    try:
        goal = read_type(scanner)
        scanner.expect(")")
    except NotationError as error:
        raise InputError(f"The goal cannot be read. {error.diagnostic.message}") from None
    return goal, scanner.line.text[scanner.at :]


def with_goal(category: str, text: str) -> str:
    return text if category == "t" else f"?ty({category}) {text}"
