"""Macros: named sequences of effects."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from engine.errors import Diagnostic, NotationError
from engine.notation.lint import consequence, overridden, takes
from engine.notation.outline import Definition, split_call
from engine.notation.read_effects import SIGNATURES
from engine.notation.source import Line, suggestion
from engine.values import cached

_MOST_HINTS = 30
_CASES_LISTED = 30
_PARAMETER = re.compile(r"[A-Z][A-Z0-9_]*")


class MissingCaseError(NotationError):
    """A macro is defined case by case, and not for the argument that a lexicon row gives it."""


@dataclass(frozen=True, eq=False)
class Macro:
    name: str
    parameters: tuple[str, ...]
    body: list[Line]
    header: Line

    def miscalled(self, line: Line) -> Iterator[Diagnostic]:
        wanted, given = len(self.parameters), len((split_call(line.text) or ("", ()))[1])
        if wanted and given != wanted:
            message = f"{takes(self.header.text, wanted)}, but is given {given}."
            yield Diagnostic(line.place, "warning", message, consequence(given, wanted))


class Macros:
    """A header in capitals, `content(PRED)`, is parametric. `tense(past)` is a literal case."""

    def __init__(self, definitions: Iterable[Definition]) -> None:
        self.parametric: dict[str, Macro] = {}
        self.cases: dict[tuple[str, tuple[str, ...]], Macro] = {}
        self.diagnostics: list[Diagnostic] = []
        self.key = object()
        """Stands for these macros in a cache, without keeping them alive."""
        self._hints: dict[str, str] = {}
        for definition in definitions:
            try:
                name, arguments = definition.signature()
            except NotationError as error:
                self.diagnostics.append(error.diagnostic)
                continue
            header = definition.header
            if any(map(_PARAMETER.fullmatch, arguments)):
                earlier = self.parametric.get(name)
                self.parametric[name] = Macro(name, arguments, definition.body, header)
            else:
                earlier = self.cases.get((name, arguments))
                self.cases[name, arguments] = Macro(name, (), definition.body, header)
            if earlier:
                self.diagnostics.append(
                    overridden("macro", header.text, earlier.header.place, header.place)
                )

    def __copy__(self) -> "Macros":
        """The same macros, with hints to spare again."""
        twin = Macros(())
        twin.parametric, twin.cases = self.parametric, self.cases
        twin.diagnostics, twin.key = self.diagnostics, self.key
        return twin

    @cached
    def _cases_by_name(self) -> dict[str, list[str]]:
        by_name: dict[str, list[str]] = {}
        for name, case in self.cases:
            by_name.setdefault(name, []).append(",".join(case))
        return by_name

    def _nearest(self, name: str) -> str:
        """Thousands of unknown names are not worth comparing with thousands of macros."""
        if name not in self._hints and len(self._hints) < _MOST_HINTS:
            self._hints[name] = suggestion(name, [*SIGNATURES, *[macro.name for macro in self]])
        return self._hints.get(name, "")

    def __iter__(self) -> Iterator[Macro]:
        return iter([*self.parametric.values(), *self.cases.values()])

    @property
    def special_arguments(self) -> set[str]:
        """The texts that make a difference to which macro a call finds."""
        return {text for name, case in self.cases for text in (name, *case)} | {*self.parametric}

    def resolve(self, line: Line) -> tuple[Macro, dict[str, str]]:
        """The macro that a line calls, and the values of its parameters."""
        call = split_call(line.text)
        if call is None:
            hint = "Effects look like put(ty(e)), one to a line."
            raise NotationError(line.place, f"“{line.text[:30]}” is not an effect.", hint)
        name, arguments = call
        macro = self.cases.get(call) or self.parametric.get(name)
        if macro:
            return macro, dict(zip(macro.parameters, arguments, strict=False))
        cases = self._cases_by_name.get(name, [])
        if cases == [""]:
            raise NotationError(line.place, f"{takes(name, 0)}, but is given {len(arguments)}.")
        if cases:
            message = f"The macro {name} has no case for {','.join(arguments) or 'no arguments'}."
            listed = ", ".join(cases[:_CASES_LISTED]) + " and others" * (len(cases) > _CASES_LISTED)
            raise MissingCaseError(line.place, message, f"Its cases are {listed}.")
        hint = self._nearest(name) or "If a new definition starts here, put a blank line before it."
        raise NotationError(line.place, f"There is no effect or macro called {name}.", hint)
