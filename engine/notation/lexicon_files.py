"""Lexicon files, as read. Grammars share one for as long as an edit cannot have changed it."""

from engine.errors import Diagnostic
from engine.memo import Shared
from engine.notation.action_files import ActionFile
from engine.notation.expansion import LineReader
from engine.notation.files import LEXICON
from engine.notation.lexicon import (
    RowLexicon,
    most_probable,
    read_learned_rows,
    read_rows,
    read_templates,
)
from engine.notation.source import SourceFile

_SOURCES: Shared[tuple[str, str], SourceFile] = Shared()
_LEXICONS: Shared[tuple[object, ...], RowLexicon] = Shared()


def lexicon_source(name: str, text: str) -> SourceFile:
    return _SOURCES.find_or_make((name, text), lambda: SourceFile(name, text))


def lexicon_of(
    source: SourceFile, templates: ActionFile, reader: LineReader, top: int | None
) -> RowLexicon:
    """`top` is how many entries a word of a learned lexicon keeps."""

    def read() -> RowLexicon:
        faults: list[Diagnostic] = []
        if source.name != LEXICON:
            rows = read_learned_rows(source, faults)
            return RowLexicon(source, most_probable(rows, top) if top else rows, [], reader, faults)
        named = read_templates(templates.definitions, faults)
        return RowLexicon(source, read_rows(source, named), [*named.values()], reader, faults)

    return _LEXICONS.find_or_make((source, templates, reader.key, top), read)
