"""The faults of a lexicon and of the definitions that it uses or leaves unused."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from engine.actions.effects import VARIABLE_KINDS
from engine.errors import Diagnostic, NotationError, Place
from engine.formulae.terms import BINDERS
from engine.formulae.types import FIELD_TYPES
from engine.notation.expansion import Expansion
from engine.notation.lexicon import Row, RowLexicon, Template
from engine.notation.limits import MAX_CHECKED_TEXT, Allowance
from engine.notation.lint import BindingCheck, consequence, takes, unused, unused_parameters
from engine.notation.macros import Macro, MissingCaseError
from engine.notation.read_effects import SIGNATURES
from engine.notation.read_labels import LABEL_NAMES

_LISTED_ONE_BY_ONE = 5
_NAMES_IN_A_SUMMARY = 8
_PLAIN_NAME = re.compile(r"[^\W\dA-Z][\w-]{1,40}|[A-Z][a-z][\w-]{1,40}")
_RESERVED = {
    *SIGNATURES,
    *map(str.lower, LABEL_NAMES),
    *VARIABLE_KINDS,
    *BINDERS,
    *[kind.name for kind in FIELD_TYPES],
}


class LexiconCheck:
    """Thousands of rows can share a fault, so each fault is reported once, with a count."""

    def __init__(self, lexicon: RowLexicon, bindings: BindingCheck) -> None:
        self.lexicon = lexicon
        self.reader = lexicon.reader
        self.bindings = bindings
        self.macros_used: set[Macro] = set()
        self.allowance = Allowance(MAX_CHECKED_TEXT)

    def inspect(self, expansion: Expansion) -> Iterator[Diagnostic]:
        """The slips in an action that is in use."""
        self.macros_used |= expansion.macros_used
        yield from expansion.miscalls
        yield from self.bindings.faults_of(expansion.blocks)

    def diagnostics(self) -> Iterator[Diagnostic]:
        by_template: dict[Template | None, list[Row]] = {}
        for row in self.lexicon.rows:
            by_template.setdefault(row.template, []).append(row)
        yield from self._missing_templates(by_template.pop(None, []))
        for template, rows in by_template.items():
            if template:
                yield from self._argument_counts(template, rows)
        yield from self._expansions()
        yield from unused_parameters(
            (t.definition.header, t.parameters, t.definition.body) for t in by_template if t
        )
        idle = [template for template in self.lexicon.templates if template not in by_template]
        yield from unused("template", {t.name: t.definition.header for t in idle})
        for template in takewhile(lambda _: not self.allowance.is_spent, idle):
            yield from self._unused_template(template)

    def _missing_templates(self, rows: Sequence[Row]) -> Iterator[Diagnostic]:
        by_name: dict[str, list[Row]] = {}
        for row in rows:
            by_name.setdefault(row.template_name, []).append(row)
        if len(by_name) <= _LISTED_ONE_BY_ONE:
            for alike in by_name.values():
                fault = self.lexicon.missing_template(alike[0])
                yield replace(fault, message=f"{fault.message} {_left_out(alike)}")
            return
        counts = Counter({name: len(alike) for name, alike in by_name.items()})
        listed = ", ".join(
            f"{name or 'no template'} ({count} from line {by_name[name][0].line})"
            for name, count in counts.most_common(_NAMES_IN_A_SUMMARY)
        )
        more = len(by_name) - _NAMES_IN_A_SUMMARY
        message = (
            f"{len(rows):,} rows are left out, as their {len(by_name)} templates do not exist."
        )
        hint = f"They are {listed}" + (f" and {more} more." if more > 0 else ".")
        yield Diagnostic(self.lexicon.place(rows[0], 1), "warning", message, hint)

    def _argument_counts(self, template: Template, rows: Sequence[Row]) -> Iterator[Diagnostic]:
        wanted = len(template.parameters)
        too_few = [row for row in rows if len(row.arguments) < wanted]
        too_many = [row for row in rows if len(row.arguments) > wanted]
        for wrong in (too_few, too_many):
            if wrong:
                given = len(wrong[0].arguments)
                header = f"{template.name}({','.join(template.parameters)})"
                message = f"{takes(header, wanted)}, but “{wrong[0].word}” gives it {given}"
                message += f"{_likewise(wrong)}."
                place = self.lexicon.place(wrong[0], 2 + min(wanted, given))
                yield Diagnostic(place, "warning", message, consequence(given, wanted))

    def _expansions(self) -> Iterator[Diagnostic]:
        reserved = _RESERVED | self.lexicon.special_arguments
        # Rows that differ only in plain names stand or fall together, so one is tried for all.
        tried: dict[object, dict[Place, NotationError]] = {}
        broken: dict[Place, tuple[NotationError, list[Row]]] = {}
        for row in self.lexicon.rows:
            shape = (
                row.template,
                *[
                    None
                    if argument not in reserved
                    and argument.lower() not in _RESERVED
                    and _PLAIN_NAME.fullmatch(argument)
                    else argument
                    for argument in row.arguments
                ],
            )
            if row.template is None or self.allowance.is_spent:
                continue
            if shape not in tried:
                expansion = self.lexicon.expand(row, row.template)
                self.allowance.spend(expansion.size)
                yield from self.inspect(expansion)
                tried[shape] = {fault.diagnostic.place: fault for fault in expansion.faults}
            for place, fault in tried[shape].items():
                self.allowance.spend(1)
                broken.setdefault(place, (fault, []))[1].append(row)
        for fault, rows in broken.values():
            found = fault.diagnostic
            message = f"{found.message} {_left_out(rows)}"
            if isinstance(fault, MissingCaseError):
                yield Diagnostic(self.lexicon.place(rows[0], 2), "warning", message, found.hint)
            else:
                yield replace(found, message=message)

    def _unused_template(self, template: Template) -> Iterator[Diagnostic]:
        """Only the faults that no choice of arguments would mend."""
        expansion = Expansion(self.reader, template.definition, {})
        self.allowance.spend(expansion.size)
        yield from self.inspect(expansion)
        for fault in expansion.faults:
            found = fault.diagnostic
            if not (isinstance(fault, MissingCaseError) or _blames(found, template.parameters)):
                note = f"No word uses {template.name}, so no parse is affected."
                yield replace(found, severity="warning", message=f"{found.message} {note}")

    def unused_macros(self) -> Iterator[Diagnostic]:
        """To be asked for last, when it is known which macros are used."""
        if self.allowance.is_spent:
            return
        # A macro that is defined case by case is a table, of which a lexicon may use a part.
        names_used = {macro.name for macro in self.macros_used}
        macros = list(self.reader.macros)
        yield from unused("macro", {m.name: m.header for m in macros if m.name not in names_used})
        yield from unused_parameters((m.header, m.parameters, m.body) for m in macros)
        for macro in macros:
            for line in () if macro in self.macros_used else macro.body:
                self.allowance.spend(len(line.text))
                if self.allowance.is_spent:
                    return
                try:
                    if self.reader.command(line) is None:
                        self.reader.macros.resolve(line)
                except MissingCaseError:
                    continue
                except NotationError as fault:
                    if not _blames(fault.diagnostic, macro.parameters):
                        yield replace(fault.diagnostic, severity="warning")


def _blames(fault: Diagnostic, parameters: Sequence[str]) -> bool:
    return not set(parameters).isdisjoint(re.findall(r"\w+", fault.message))


def _likewise(rows: Sequence[Row]) -> str:
    more = len(rows) - 1
    return f" (likewise {more:,} more row{'s' * (more != 1)})" if more else ""


def _left_out(rows: Sequence[Row]) -> str:
    return f"The row for “{rows[0].word}” is left out{_likewise(rows)}."
