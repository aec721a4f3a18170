"""The engine's exceptions, and the places in grammar files that faults point to."""

from dataclasses import dataclass
from typing import Literal


class DSError(Exception):
    """The base of every error that the engine raises on purpose."""


class InputError(DSError):
    """The files or the sentence cannot be used at all. The message says why."""


class FormulaError(DSError):
    """Two formulae do not combine, so the action that tried fails."""


class LimitError(DSError):
    """A run used up its budget. Parsers turn this into the status `limit`."""


@dataclass(frozen=True, order=True, slots=True)
class Place:
    """A position in a grammar file. Lines and columns count from 1."""

    file: str
    line: int = 1
    column: int = 1

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True, order=True, slots=True)
class Diagnostic:
    """A fault in a grammar. After an error a definition is left out; the rest still runs."""

    place: Place
    severity: Literal["error", "warning"]
    message: str
    hint: str = ""

    def __str__(self) -> str:
        return f"{self.place}: {self.severity}: {self.message} {self.hint}".rstrip()


class NotationError(DSError):
    """Text that is not in the action language."""

    def __init__(self, place: Place, message: str, hint: str = "") -> None:
        super().__init__(f"{place}: {message} {hint}".rstrip())
        self.diagnostic = Diagnostic(place, "error", message, hint)
