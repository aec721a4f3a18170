"""The stored grammars, loaded, and recent parses with them. Versions never change, so both keep."""

from dataclasses import dataclass
from functools import lru_cache

from flask import current_app

from app.drawing.pictures import Pictures
from app.stepping.explorer import Explorer
from app.store import Store, Version
from engine import Grammar, load_grammar, parse, start
from engine.notation.files import TEST_SET
from engine.notation.suites import Item, read_suite

_GRAMMARS_KEPT = 8
_PARSES_KEPT = 24


@dataclass(frozen=True)
class LoadedVersion:
    files: dict[str, str]
    grammar: Grammar
    examples: list[Item]

    def count(self, severity: str) -> int:
        return sum(fault.severity == severity for fault in self.grammar.diagnostics)


class Library:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.load = lru_cache(_GRAMMARS_KEPT)(self._load)
        self.explore = lru_cache(_PARSES_KEPT)(self._explore)

    def _load(self, version: Version) -> LoadedVersion:
        files = self.store.files(version)
        return LoadedVersion(files, load_grammar(files), read_suite(files.get(TEST_SET, "")))

    def _explore(self, version: Version, lines: tuple[str, ...], dialogue: bool) -> Pictures:
        """With no lines, the state before the first word."""
        grammar = self.load(version).grammar
        if not lines:
            return Pictures(Explorer(start(grammar, dialogue=dialogue), None))
        result = parse(grammar, lines, dialogue=dialogue)
        return Pictures(Explorer(result.state, result))


def library() -> Library:
    found: Library = current_app.extensions["library"]
    return found
