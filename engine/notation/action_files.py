"""Files of rules, templates and macros, as read. An edit changes one, and shares the others."""

from collections.abc import Iterator
from copy import copy

from engine.actions.action import Action
from engine.actions.rule_index import RuleIndexes
from engine.errors import Diagnostic, NotationError
from engine.memo import Shared
from engine.notation.expansion import Expansion, LineReader
from engine.notation.files import MACROS, TEMPLATES
from engine.notation.limits import MAX_RULES_TEXT, Allowance
from engine.notation.macros import Macros
from engine.notation.outline import Definition, definitions
from engine.notation.scanner import Dialect
from engine.notation.source import Line, SourceFile
from engine.values import cached

_FILES: Shared[tuple[str, str], "ActionFile"] = Shared()
_DEFINITIONS: Shared[tuple[Line, ...], Definition] = Shared()
_RULES: Shared[tuple["ActionFile", "ActionFile", Dialect], "Rules"] = Shared()


class ActionFile:
    """It is shared between grammars, so nothing may change it."""

    def __init__(self, name: str, text: str) -> None:
        self.size = len(text)
        self.source = SourceFile(name, text)
        self.definitions = list(definitions(self.source, of_blocks=name != MACROS))
        if name == TEMPLATES:
            # A template that an edit has neither changed nor moved keeps its words' entries.
            self.definitions = [
                _DEFINITIONS.setdefault((found.header, *found.body), found)
                for found in self.definitions
            ]

    @cached
    def _macros(self) -> Macros:
        return Macros(self.definitions)

    def reader(self, dialect: Dialect) -> LineReader:
        """With this file as the macros."""
        return LineReader(dialect, copy(self._macros))


def action_file(name: str, text: str) -> ActionFile:
    return _FILES.find_or_make((name, text), lambda: ActionFile(name, text))


class Rules:
    """The sound rules of a file, in its order, and what was wrong with the others."""

    def __init__(self, file: ActionFile, reader: LineReader) -> None:
        self.faults: list[Diagnostic] = []
        self.expansions: list[Expansion] = []
        self.actions = list(self._read(file, reader))
        self.size = sum(expansion.size for expansion in self.expansions)
        self.indexes = RuleIndexes()

    def _read(self, file: ActionFile, reader: LineReader) -> Iterator[Action]:
        allowance = Allowance(MAX_RULES_TEXT)
        for definition in file.definitions:
            if allowance.is_spent:
                message = f"Written out, the rules above have over {MAX_RULES_TEXT:,} characters."
                hint = "The rest are left out."
                self.faults.append(Diagnostic(definition.header.place, "error", message, hint))
                return
            try:
                if rule := self._rule(definition, reader, allowance):
                    yield rule
            except NotationError as error:
                self.faults.append(error.diagnostic)

    def _rule(
        self, definition: Definition, reader: LineReader, allowance: Allowance
    ) -> Action | None:
        written = definition.rule_name()
        name = written.removeprefix("*").removeprefix("+")
        expansion = Expansion(reader, definition, {})
        allowance.spend(expansion.size)
        self.faults += [fault.diagnostic for fault in expansion.faults]
        self.expansions.append(expansion)
        if expansion.faults:
            return None
        return Action(
            name,
            expansion.blocks,
            definition.header.place,
            starred=written.startswith("*"),
            exhaustive=written.startswith(("+", "*+")),
        )


def rules_of(file: ActionFile, macros: ActionFile, dialect: Dialect) -> Rules:
    return _RULES.find_or_make((file, macros, dialect), lambda: Rules(file, macros.reader(dialect)))
