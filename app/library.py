"""Grammars, loaded, and recent parses with them. Texts that are the same share both."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from flask import current_app

from app.drawing.pictures import Pictures
from app.stepping.explorer import Explorer
from app.store import Store, Version
from engine import Grammar, load_grammar, parse, start
from engine.notation.files import RULES, TEST_SET, in_reading_order
from engine.notation.suites import Item, read_suite
from engine.values import cached

_GRAMMARS_KEPT = 8
_PARSES_KEPT = 24
_EXAMPLES_OFFERED = 8


@dataclass(frozen=True)
class Edition:
    """The files of a version, with any unsaved changes. Equal to another with the same texts."""

    texts: tuple[tuple[str, str], ...]
    version: Version = field(compare=False)
    changes: Mapping[str, str] = field(compare=False)

    @property
    def files(self) -> dict[str, str]:
        return dict(self.texts)


@dataclass(frozen=True, eq=False)
class Loaded:
    files: dict[str, str]
    grammar: Grammar

    @cached
    def suite(self) -> list[Item]:
        return read_suite(self.files.get(TEST_SET, ""))

    @cached
    def examples(self) -> list[Item]:
        marked = [item for item in self.suite if item.is_example]
        return marked or [item for item in self.suite if not item.fault][:_EXAMPLES_OFFERED]

    @cached
    def description(self) -> str:
        """What the first line of the rules says, if it is a comment that names the grammar."""
        found = re.match(r"//\s*[\w-]+: (.{1,200})", self.files.get(RULES, ""))
        return found[1].strip() if found else ""

    def count(self, severity: str) -> int:
        return sum(fault.severity == severity for fault in self.grammar.diagnostics)


class Library:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.files = lru_cache(_GRAMMARS_KEPT)(store.grammars.files)
        self.load = lru_cache(_GRAMMARS_KEPT)(self._load)
        self.explore = lru_cache(_PARSES_KEPT)(self._explore)

    def edition(self, version: Version, changes: Mapping[str, str] | None = None) -> Edition:
        saved = self.files(version.id)
        changes = {name: text for name, text in (changes or {}).items() if text != saved.get(name)}
        files = saved | changes
        return Edition(tuple((n, files[n]) for n in in_reading_order(files)), version, changes)

    def _load(self, edition: Edition) -> Loaded:
        return Loaded(edition.files, load_grammar(edition.files))

    def _explore(self, edition: Edition, lines: tuple[str, ...], dialogue: bool) -> Pictures:
        """With no lines, the state before the first word."""
        grammar = self.load(edition).grammar
        if not lines:
            return Pictures(Explorer(start(grammar, dialogue=dialogue), None))
        result = parse(grammar, lines, dialogue=dialogue)
        return Pictures(Explorer(result.state, result))


def library() -> Library:
    found: Library = current_app.extensions["library"]
    return found
