"""Files of rules, templates and macros, as read. An edit changes one, and shares the others."""

from collections.abc import Iterator
from copy import copy

from engine.actions.action import Action
from engine.actions.rule_index import RuleIndexes
from engine.errors import Diagnostic, NotationError
from engine.memo import Memo
from engine.notation.expansion import Expansion, LineReader
from engine.notation.files import MACROS
from engine.notation.limits import MAX_RULES_TEXT, Allowance
from engine.notation.macros import Macros
from engine.notation.outline import Definition, definitions
from engine.notation.scanner import Dialect
from engine.notation.source import SourceFile
from engine.values import cached

_CHARACTERS_KEPT, _LEAST_SIZE = 400_000, 200
_FILES: Memo[tuple[str, str], "ActionFile"] = Memo(_CHARACTERS_KEPT)
_RULES: Memo[tuple["ActionFile", "ActionFile", Dialect], "Rules"] = Memo(_CHARACTERS_KEPT)


class ActionFile:
    """It is shared between grammars, so nothing may change it."""

    def __init__(self, name: str, text: str) -> None:
        self.size = _LEAST_SIZE + len(text)
        self.source = SourceFile(name, text)
        self.definitions = list(definitions(self.source, of_blocks=name != MACROS))

    @cached
    def _macros(self) -> Macros:
        return Macros(self.definitions)

    def reader(self, dialect: Dialect) -> LineReader:
        """With this file as the macros."""
        return LineReader(dialect, copy(self._macros))


def action_file(name: str, text: str) -> ActionFile:
    if known := _FILES.get((name, text)):
        return known
    file = ActionFile(name, text)
    return file if file.size > _CHARACTERS_KEPT else _FILES.keep((name, text), file, file.size)


class Rules:
    """The sound rules of a file, in its order, and what was wrong with the others."""

    def __init__(self, file: ActionFile, reader: LineReader) -> None:
        self.faults: list[Diagnostic] = []
        self.expansions: list[Expansion] = []
        self.actions = list(self._read(file, reader))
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
    if known := _RULES.get((file, macros, dialect)):
        return known
    rules = Rules(file, macros.reader(dialect))
    size = file.size + macros.size + sum(expansion.size for expansion in rules.expansions)
    return rules if size > _CHARACTERS_KEPT else _RULES.keep((file, macros, dialect), rules, size)
