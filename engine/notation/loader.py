"""Loading a grammar: report every fault, and keep what is sound."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path

from engine.actions.action import Action
from engine.actions.grammar import Grammar
from engine.errors import Diagnostic, InputError, Place
from engine.notation import files
from engine.notation.action_files import ActionFile, Rules, action_file, rules_of
from engine.notation.checks import LexiconCheck
from engine.notation.frames import read_domain
from engine.notation.lexicon_files import lexicon_of, lexicon_source
from engine.notation.lexicon_tables import as_plain_rows
from engine.notation.limits import MAX_CHECKED_TEXT, MAX_FAULTS
from engine.notation.lint import BindingCheck, overridden
from engine.notation.scanner import Dialect
from engine.notation.sentences import sentence_faults
from engine.notation.source import SourceFile
from engine.notation.suites import read_suite, suite_faults
from engine.values import cached

# About what the bundled grammars hold, once they have been checked and used.
_BYTES_PER_CHARACTER, _BYTES_PER_CHARACTER_OF_RULES, _BYTES_PER_ROW = 15, 15, 550
_SPOILT_CELL = "#NAME?"
_FRESH_VARIABLE = re.compile(r"(?i:freshput)\s*\(\s*([STU]\d*)")
# Searched for in lower-cased text.
_RECORDS = re.compile(r"ttrput|\w ?==|\+\+ |\[ ?\w+ ?=")
_CONTEXT = re.compile(r"context_tree|triggered_by|/\\c|↑c")
_DIALOGUE = re.compile(r"speaker ?\(|addressee ?\(|addaxiom|floor_open|open_floor")
_BARE_DIALOGUE_WORDS = re.compile(
    r"(?:complete|ground)(?<![\w+=(-]complete)(?<![\w+=(-]ground)\s*$", re.M
)


def load_grammar(
    source: str | PathLike[str] | Mapping[str, str], *, top: int | None = None
) -> Grammar:
    """Load a grammar from a folder, a zip, or a mapping of file names to their texts.

    Faults in the text are in the grammar's `diagnostics`; `InputError` means that there was no
    grammar to read. `top` picks `lexicon.lex-top-N.txt`; by default the lowest N present.
    Failing that file, it takes the `top` most probable entries of each word from a longer one.
    """
    texts = source if isinstance(source, Mapping) else files.read_path(Path(source))
    texts = files.with_lexicon_named(texts)
    named = {known: text for name, text in texts.items() if (known := files.standard_name(name))}
    if formalism := files.formalism_of(named):
        raise files.only_for_ds(formalism)
    if files.LEXICON in named:
        named[files.LEXICON] = as_plain_rows(named[files.LEXICON])
    return _Loader(named, top).grammar(texts.get(files.SENTENCES, ""))


def _lexicon_file(names: list[str], top: int | None) -> str:
    learned = {int(n[1]): name for name in names if (n := files.LEARNED_LEXICON.fullmatch(name))}
    if top is None:
        return learned[min(learned)] if learned and files.LEXICON not in names else files.LEXICON
    if not 1 <= top <= max(learned, default=0) and top not in learned:
        raise InputError(f"The grammar has no lexicon.lex-top-{top}.txt.")
    return learned[min(number for number in learned if number >= top)]


def _capped(faults: list[Diagnostic]) -> list[Diagnostic]:
    """Errors are kept before warnings."""
    if len(faults) <= MAX_FAULTS:
        return faults
    faults = sorted(faults, key=lambda fault: (fault.severity, fault.place))
    first = faults[MAX_FAULTS]
    message = f"Only {MAX_FAULTS} faults are listed. Here is one of the others: {first.message}"
    return [*faults[:MAX_FAULTS], Diagnostic(first.place, first.severity, message)]


class _Loader:
    def __init__(self, texts: Mapping[str, str], top: int | None) -> None:
        self.texts = texts
        self.faults: list[Diagnostic] = []
        self.lexicon_file = _lexicon_file(list(texts), top)
        self.top = None if f"lexicon.lex-top-{top}.txt" in texts else top
        self.is_learned = self.lexicon_file != files.LEXICON
        names = files.RULES, files.TEMPLATES, files.MACROS
        self.action_files = {name: action_file(name, texts.get(name, "")) for name in names}
        self.sources = {name: file.source for name, file in self.action_files.items()}
        rows = lexicon_source(self.lexicon_file, texts.get(self.lexicon_file, ""))
        with_actions = [*self.sources.values(), *[rows] * self.is_learned]
        self.sources[self.lexicon_file] = rows
        self.code = "\n".join(line for source in with_actions for line in source.code)
        dialect = Dialect(
            records=bool(_RECORDS.search(self.code.lower())),
            fresh_variables=frozenset(_FRESH_VARIABLE.findall(self.code)),
        )
        reader = self.action_files[files.MACROS].reader(dialect)
        templates = self.action_files[files.TEMPLATES]
        self.lexicon = lexicon_of(rows, templates, reader, self.top)
        self.reader = self.lexicon.reader
        self.rules = self._rules(self.action_files[files.RULES])

    def grammar(self, training_sentences: str) -> Grammar:
        code = self.code.lower()
        rules: dict[str, Action] = {}
        for rule in self.rules.actions:
            if earlier := rules.get(rule.name):
                self.faults.append(overridden("rule", rule.name, earlier.place, rule.place))
            # A later rule of the same name takes the earlier one's turn.
            rules[rule.name] = rule
        frames = SourceFile(files.FRAMES, self.texts.get(files.FRAMES, ""))
        domain, faults = read_domain(frames, records=self.reader.dialect.records)
        self.faults += faults
        return Grammar(
            rules=tuple(rules.values()),
            lexicon=self.lexicon,
            uses_records=self.reader.dialect.records,
            uses_context=bool(_CONTEXT.search(code)),
            needs_dialogue=bool(_DIALOGUE.search(code) or _BARE_DIALOGUE_WORDS.search(code)),
            _read_speech_act_rules=lambda: self._speech_act_rules.actions,
            _diagnose=self._diagnose,
            domain=domain,
            has_probabilities=self.is_learned,
            word_counts=Counter(training_sentences.split()),
            index=self.rules.indexes,
            footprint=self._footprint(),
        )

    def _footprint(self) -> dict[object, int]:
        def weight(*names: str) -> int:
            characters = sum(len(self.texts.get(name, "")) for name in names)
            return (_BYTES_PER_CHARACTER + _BYTES_PER_CHARACTER_OF_RULES) * characters

        rows = _BYTES_PER_ROW * len(self.lexicon.rows)
        return {
            **{file: _BYTES_PER_CHARACTER * file.size for file in self.action_files.values()},
            self.rules: _BYTES_PER_CHARACTER_OF_RULES * self.rules.size,
            self.lexicon: weight(self.lexicon_file) if self.is_learned else rows,
            self: weight(files.SPEECH_ACTS, files.FRAMES),
        }

    @cached
    def _speech_act_rules(self) -> Rules:
        """There can be hundreds, so they are read when first needed."""
        file = action_file(files.SPEECH_ACTS, self.texts.get(files.SPEECH_ACTS, ""))
        self.sources[files.SPEECH_ACTS] = file.source
        return self._rules(file)

    def _rules(self, file: ActionFile) -> Rules:
        return rules_of(file, self.action_files[files.MACROS], self.reader.dialect)

    def _diagnose(self) -> list[Diagnostic]:
        all_rules = self.rules, self._speech_act_rules
        check = LexiconCheck(self.lexicon, BindingCheck(self.sources))
        found = [*self.lexicon.faults, *self.faults, *self.reader.macros.diagnostics]
        found += [*self._missing_files(), *self._spreadsheet_errors()]
        for rules in all_rules:
            found += rules.faults
            found += [slip for rule in rules.expansions for slip in check.inspect(rule)]
        found += [*check.diagnostics(), *check.unused_macros()]
        suite = read_suite(self.texts.get(files.TEST_SET, ""))
        found += suite_faults(suite, check.allowance, records=self.reader.dialect.records)
        if check.allowance.is_spent:
            message = f"Checking stopped after {MAX_CHECKED_TEXT:,} characters, written out."
            hint = "The whole grammar runs, but it may have faults that are not listed."
            found.append(Diagnostic(Place(self.lexicon_file), "warning", message, hint))
        found += sentence_faults(self.texts.get(files.NGRAM_TEXT, ""), files.NGRAM_TEXT)
        # A broken macro is met once for each of its callers; its gravest report is enough.
        by_place = {fault.place: fault for fault in sorted(found, reverse=True)}
        # What is wrong with a whole line or file is the cause of any other fault there.
        for source in self.sources.values():
            by_place |= {fault.place: fault for fault in source.diagnostics}
        return _capped(list(by_place.values()))

    def _spreadsheet_errors(self) -> Iterator[Diagnostic]:
        for row in self.lexicon.rows if _SPOILT_CELL in self.texts.get(files.LEXICON, "") else ():
            if _SPOILT_CELL in (cells := (row.word, row.template_name, *row.arguments)):
                message = f"A spreadsheet took this cell for a formula, and saved {_SPOILT_CELL}."
                hint = "Format the column as text, and type the cell again."
                place = self.lexicon.place(row, cells.index(_SPOILT_CELL))
                yield Diagnostic(place, "warning", message, hint)

    def _missing_files(self) -> Iterator[Diagnostic]:
        if files.RULES not in self.texts:
            message = "This file is missing, so the grammar has no computational actions."
            yield Diagnostic(Place(files.RULES), "warning", message)
        if self.lexicon_file in self.texts and not self.lexicon.rows:
            yield Diagnostic(Place(self.lexicon_file), "warning", "The lexicon has no words.")
        for name in () if self.is_learned else (files.TEMPLATES, files.LEXICON):
            if name not in self.texts:
                yield Diagnostic(Place(name), "error", "This file is missing, so no word is known.")
