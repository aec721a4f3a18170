"""Corpora: sentences paired with record types."""

import csv
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from engine.errors import Diagnostic, InputError, NotationError, Place
from engine.formulae.records import without_aliases
from engine.formulae.terms import Field, Formula, Lambda, Merge, Record
from engine.notation.decoding import split_lines
from engine.notation.read_formulae import read_formula
from engine.notation.scanner import Dialect, Scanner
from engine.notation.source import Line

MAX_CORPUS_BYTES = 16_000_000
_MAX_MEANING_LENGTH = 4_000
_MAX_WORD_LENGTH = 200
_KEY = re.compile(r"(sent|sem|file)\s*:\s*", re.IGNORECASE)
_ROW = re.compile(r'([^[]*[\t,;])? *"?(\[.*\])"? *([\t,;].*)?')
_END = "END_OF_CORPUS"
_PUNCTUATION = '.,;:!?"“”()'
_FORMAT = "A pair is a line “Sent : john arrives” and then a line “Sem : [x==john:e|…]”."


@dataclass(frozen=True, slots=True)
class Pair:
    words: tuple[str, ...]
    meaning: Record
    line: int

    @property
    def sentence(self) -> str:
        return " ".join(self.words)


@dataclass(frozen=True, slots=True)
class Corpus:
    pairs: tuple[Pair, ...]
    faults: tuple[Diagnostic, ...]
    """One for each malformed pair, which is left out."""


def read_corpus(text: str, name: str = "corpus") -> Corpus:
    """Raises `InputError` if there is not one sound pair."""
    if len(text) > MAX_CORPUS_BYTES:
        raise InputError(f"{name} is larger than {MAX_CORPUS_BYTES // 10**6} MB.")
    pairs, faults = [], []
    for found in _written_pairs(text, name):
        try:
            if isinstance(found, NotationError):
                raise found
            sentence, meaning = found
            pairs.append(Pair(_words(sentence), _record(meaning), sentence.place.line))
        except NotationError as error:
            faults.append(error.diagnostic)
    if not pairs:
        why = f"{faults[0].place}: {faults[0].message} " if faults else ""
        raise InputError(f"{name} has no sentence with a meaning. {why}{_FORMAT}")
    return Corpus(tuple(pairs), tuple(faults))


def folded(word: str) -> str:
    """The spelling under which a word is learned. The lexicon finds it however it is typed."""
    return unicodedata.normalize("NFKC", word).lower().replace("’", "'").replace("‘", "'")


def _written_pairs(text: str, name: str) -> Iterator[tuple[Line, Line] | NotationError]:
    waiting: Line | None = None
    for number, raw in enumerate([*split_lines(text), _END], start=1):
        written = raw.strip().lstrip("\ufeff")
        if not written or written.startswith(("//", "#")):
            continue
        line = Line(written, Place(name, number, raw.index(written) + 1))
        key = _KEY.match(written)
        kind = key[1].lower() if key else ""
        value = Line(written[key.end() :], line.place_at(key.end())) if key else line
        if waiting and kind == "sem":
            yield waiting, value
        elif waiting and (kind == "sent" or written == _END):
            yield NotationError(waiting.place, "This sentence has no Sem line.", _FORMAT)
        elif waiting and not kind:
            yield NotationError(line.place, "Expected a Sem line here.", _FORMAT)
        elif kind == "sem":
            yield NotationError(line.place, "This meaning has no Sent line before it.", _FORMAT)
        elif not kind and (row := _ROW.fullmatch(written)):
            yield Line(_sentence_cell(row), line.place), Line(row[2], line.place_at(row.start(2)))
        elif not kind and written != _END:
            yield NotationError(line.place, "This line is no part of a pair.", _FORMAT)
        if written == _END:
            return
        if kind != "file":
            waiting = value if kind == "sent" else None


def _sentence_cell(row: re.Match[str]) -> str:
    """The nearest cell before the meaning, or failing that after it."""
    before, after = row[1] or "", row[3] or ""
    delimiter = before[-1:] or after[:1] or "\t"
    cells = csv.reader([(before or after)[: csv.field_size_limit()]], delimiter=delimiter)
    filled = [cell for cell in next(cells, []) if cell.strip()] or [""]
    return filled[-1 if before else 0]


def _words(sentence: Line) -> tuple[str, ...]:
    words = tuple(filter(None, (w.strip(_PUNCTUATION) for w in folded(sentence.text).split())))
    if not words:
        raise NotationError(sentence.place, "This sentence has no words.")
    for word in words:
        if "//" in word or "--" in word or len(word) > _MAX_WORD_LENGTH or "\0" in word:
            hint = f"A word has no // or --, and {_MAX_WORD_LENGTH} characters at most."
            raise NotationError(sentence.place, f"“{word[:40]}” cannot be a word.", hint)
    return words


def _record(meaning: Line) -> Record:
    if len(meaning.text) > _MAX_MEANING_LENGTH:
        raise NotationError(meaning.place, f"This is over {_MAX_MEANING_LENGTH:,} characters long.")
    scanner = Scanner(meaning, Dialect(records=True))
    record = read_formula(scanner)
    if not scanner.at_end:
        raise scanner.expected("the end of the meaning")
    if not isinstance(record, Record) or not record.fields:
        hint = "It looks like [x==john:e|head==x:e]."
        raise NotationError(meaning.place, "A meaning is a record type with some fields.", hint)
    if record.metas or "//" in meaning.text:
        hint = "Write constants in lower case."
        raise NotationError(meaning.place, "A meaning may hold no metavariable or comment.", hint)
    return _direct(record, meaning.place)


def _direct(record: Record, place: Place) -> Record:
    """As a parse would leave it: with `head==e`, `past(head)` is `past(e)`."""
    fields = []
    for field in record.fields:
        content = field.content
        if isinstance(content, Record):
            content = _direct(content, place)
        elif content and not _is_plain(content):
            message = f"The value of {field.label} has a function or a record inside it."
            raise NotationError(place, message, "Give an inner record a field of its own.")
        fields.append(Field(field.label, content, field.type))
    return without_aliases(Record(tuple(fields)))


def _is_plain(term: Formula) -> bool:
    return not isinstance(term, Record | Lambda | Merge) and all(map(_is_plain, term.subterms))
