"""Grammars, loaded, and recent parses with them. Texts that are the same share both."""

import re
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, partial
from sys import getsizeof
from typing import TypeVar

from flask import current_app

from app.caching import Cache, Parts
from app.drawing.pictures import Pictures
from app.stepping.explorer import Explorer
from app.store import Store, Version
from app.workers.pacing import TooSlow, hand_over
from engine import Grammar, parse, start
from engine.formalisms.interface import OtherGrammar
from engine.formalisms.loading import AnyGrammar, load_any
from engine.notation.files import TEST_SET, formalism_of, in_reading_order, only_for_ds
from engine.notation.suites import Item, read_suite
from engine.parsing.prediction import Prediction
from engine.values import cached

T = TypeVar("T")

_CACHE_BYTES = 80_000_000
"""It must hold the grammars and present parses of a whole class, or each step would parse again."""
# Estimates, not measurements. A result includes the pictures drawn of it.
_BYTES_PER_GRAMMAR, _BYTES_PER_CHARACTER, _BYTES_PER_CHARACTER_OF_SUITE = 100_000, 25, 10
_BYTES_PER_RESULT, _BYTES_PER_TREE = 300_000, 2_000
_BYTES_PER_SMALL_RESULT = 10_000
_BYTES_PER_PART = 250
_LARGEST_LOADED_HERE = 600_000
_SLOW_RUN, _RETRY_EVERY = 1, 10
_EXAMPLES_OFFERED = 8
_LONGEST_SUITE_KEPT = 100_000
# An edit seldom touches the suite.
_kept_suite = lru_cache(8)(read_suite)


def description_of(files: Mapping[str, str]) -> str:
    """What the first line of the first file says, if it is a comment that names the grammar."""
    first = next(iter(in_reading_order(files)), "")
    found = re.match(r"//\s*[\w-]+: (.{1,200})", files.get(first, ""))
    text = found[1].strip() if found else ""
    return text[:1].upper() + text[1:]


@dataclass(frozen=True)
class Edition:
    """The files of a version, with any unsaved changes. Equal to another with the same texts."""

    texts: tuple[tuple[str, str], ...]
    version: Version = field(compare=False)
    changes: Mapping[str, str] = field(compare=False)

    @property
    def files(self) -> dict[str, str]:
        return dict(self.texts)


@dataclass(eq=False)
class Loaded:
    files: dict[str, str]
    any_grammar: AnyGrammar
    slow_run: int = 0
    """How many inputs in a row have been too slow for the server's own process."""

    @property
    def other(self) -> OtherGrammar | None:
        return self.any_grammar if isinstance(self.any_grammar, OtherGrammar) else None

    @property
    def grammar(self) -> Grammar:
        """For whatever works only with DS, which thereby refuses the other formalisms."""
        if isinstance(self.any_grammar, OtherGrammar):
            raise only_for_ds(self.any_grammar.title)
        return self.any_grammar

    @cached
    def suite(self) -> list[Item]:
        text = self.files.get(TEST_SET, "")
        return (_kept_suite if len(text) < _LONGEST_SUITE_KEPT else read_suite)(text)

    @cached
    def examples(self) -> list[Item]:
        marked = [item for item in self.suite if item.is_example]
        return marked or [item for item in self.suite if not item.fault][:_EXAMPLES_OFFERED]

    @property
    def description(self) -> str:
        return description_of(self.files)

    def parts(self) -> Parts:
        """Students' copies of one grammar share all that they have not edited."""
        parts: dict[Hashable, int] = {self: _BYTES_PER_GRAMMAR, **_texts(self.files)}
        parts[id(self.suite)] = _BYTES_PER_CHARACTER_OF_SUITE * len(self.files.get(TEST_SET, ""))
        if self.other is None:
            return {**parts, **self.grammar.footprint}
        parts[self] += _BYTES_PER_CHARACTER * _size(self.files) + _BYTES_PER_PART * self.other.size
        return parts

    def count(self, severity: str) -> int:
        return sum(fault.severity == severity for fault in self.any_grammar.diagnostics)


class Library:
    def __init__(self, store: Store) -> None:
        self.store = store
        self._cache = Cache(_CACHE_BYTES)

    def files(self, version: Version) -> dict[str, str]:
        # The time is part of the key because restoring a backup can give an id to another version.
        key = ((version.id, version.created),)
        read = partial(self.store.grammars.files, version.id)
        return self._cache.get(key, read, _texts)

    def ds_versions(self, *others: str) -> list[Version]:
        """The newest version of each grammar that is DS, or else in one of these formalisms."""
        names, versions = (
            self.store.grammars.newest_file_names(),
            self.store.grammars.newest_versions(),
        )
        return [v for v in versions if formalism_of(names.get(v.id, ())) in (None, *others)]

    def edition(self, version: Version, changes: Mapping[str, str] | None = None) -> Edition:
        saved = self.files(version)
        changes = {name: text for name, text in (changes or {}).items() if text != saved.get(name)}
        files = saved | changes
        return Edition(tuple((n, files[n]) for n in in_reading_order(files)), version, changes)

    def load(self, edition: Edition) -> Loaded:
        files = edition.files
        if _size(files) > _LARGEST_LOADED_HERE:
            hand_over()
        return self._cache.get((edition,), lambda: Loaded(files, load_any(files)), Loaded.parts)

    def computed(
        self,
        edition: Edition,
        key: Hashable,
        compute: Callable[[Loaded], T],
        count_trees: Callable[[T], int],
    ) -> T:
        """What a grammar gives for some input, kept for as long as there is room."""
        loaded = self.load(edition)
        # Having proved slow once, it goes straight to the worker that has it in its cache.
        slowness = edition, key, "is slow"

        def make() -> T:
            # A grammar that is slow on input after input is only now and then tried here again.
            is_suspect = loaded.slow_run > _SLOW_RUN and loaded.slow_run % _RETRY_EVERY
            try:
                if is_suspect or slowness in self._cache:
                    hand_over()
                made = compute(loaded)
            except TooSlow:
                loaded.slow_run += slowness not in self._cache
                self._cache.get(slowness, bool, lambda _: _BYTES_PER_SMALL_RESULT)
                raise
            loaded.slow_run = 0
            return made

        def weigh(made: T) -> int:
            return _BYTES_PER_RESULT + _BYTES_PER_TREE * count_trees(made)

        return self._cache.get((edition, key), make, weigh)

    def prediction(
        self, edition: Edition, words: Hashable, predict: Callable[[], Prediction]
    ) -> Prediction:
        """One that time has cut short is not kept, as the next attempt gets further."""
        return self._cache.get(
            (edition, ("next words", words)),
            predict,
            lambda made: _BYTES_PER_SMALL_RESULT if made.is_whole else None,
        )

    def explore(self, edition: Edition, lines: tuple[str, ...], dialogue: bool) -> Pictures:
        """With no lines, the state before the first word."""

        def compute(loaded: Loaded) -> Pictures:
            if not lines:
                return Pictures(Explorer(start(loaded.grammar, dialogue=dialogue), None))
            result = parse(loaded.grammar, lines, dialogue=dialogue)
            return Pictures(Explorer(result.state, result))

        return self.computed(edition, (lines, dialogue), compute, lambda p: len(p.explorer.tuples))


def _texts(files: Mapping[str, str]) -> Parts:
    return {id(text): getsizeof(text) for text in files.values()}


def _size(files: Mapping[str, str]) -> int:
    return sum(map(len, files.values()))


def library() -> Library:
    found: Library = current_app.extensions["library"]
    return found
