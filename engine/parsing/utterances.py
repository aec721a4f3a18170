"""From what people type to speakers and words. The lexicon decides what counts as a word."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from engine.formulae.types import Type
from engine.parsing.conventions import PAUSE, RELEASE_TURN, Conventions

_SPEAKER = re.compile(
    r"\s*(?P<name>\w[\w.'’-]*)\s*[:：](?!\d|//)"
    r"|\s*(?P<longer>\w[\w.'’-]*(?: +(?:[A-Z\d]|[^\W\x00-\x7f])[\w.'’-]*){1,2})\s*[:：](?=\s|$)"
)
_ANNOTATION = re.compile(r"--.*")
_STOP_BEFORE_RELEASE = re.compile(rf"\.\s*(?={RELEASE_TURN})", re.IGNORECASE)
_MARKER = re.compile(f"({RELEASE_TURN}|{PAUSE})", re.IGNORECASE)
_REPEATED_MARK = re.compile(r"([?!])\1+")
_APOSTROPHES = str.maketrans("’‘ʼ´`", "'''''")
_BRACKETS = {"(": "-LRB-", ")": "-RRB-"}
_SEPARATORS = re.compile(r"([,;:!?()\[\]{}\"“”—–、。，！？]|(?<=\w\w)\.(?=\w))")


@dataclass(frozen=True, slots=True)
class Utterance:
    speaker: str | None
    words: tuple[str, ...]
    has_idle_stop: bool = False
    """Its full stop is typed against the last word, as people do whatever the grammar thinks."""
    goal: Type | None = None
    """The type that it is to have, if the line names one."""


def names_speaker(text: str) -> bool:
    return bool(_SPEAKER.match(text))


@dataclass(frozen=True, slots=True)
class Tokeniser:
    lists: Callable[[str], bool]
    """Whether the lexicon has the word."""
    conventions: Conventions
    dialogue: bool = False

    def utterances(self, line: str) -> Iterator[Utterance]:
        """One for the line, or one for each sentence if the grammar has no word for a full stop."""
        named = _SPEAKER.match(line)
        speaker = (named["name"] or named["longer"]) if named else None
        text = _ANNOTATION.sub("", line[named.end() if named else 0 :])
        text = _STOP_BEFORE_RELEASE.sub(" ", text.replace("...", " ").replace("…", " "))
        text = _REPEATED_MARK.sub(r"\1", text)
        chunks = _MARKER.sub(r" \1 ", text.translate(_APOSTROPHES)).split()
        words: list[str] = []
        for number, chunk in enumerate(chunks, start=1):
            words += self._words(chunk)
            ends_sentence = chunk[-1] in ".?!。？！" and not (self.lists(".") or self.lists(chunk))
            if words and (ends_sentence or number == len(chunks)):
                yield Utterance(speaker, tuple(words), words[-1] == "." != chunk)
                words = []

    def _words(self, chunk: str) -> list[str]:
        if _MARKER.fullmatch(chunk):
            # A transcript's markers say nothing to a grammar that has no use for them.
            is_wanted = self.lists(chunk) or (self.dialogue and chunk.lower() == PAUSE)
            return [chunk] if is_wanted else []
        if self.lists(chunk) and not self.dialogue:
            return [chunk]
        # Dialogue grammars are written for Penn Treebank tokens, where `no.` is two words.
        words = [word for part in _SEPARATORS.split(chunk) if part for word in self._pieces(part)]
        return (
            [chunk] if self.lists(chunk) and not (words and all(map(self.lists, words))) else words
        )

    def _pieces(self, part: str) -> Iterator[str]:
        """A word with the punctuation around it. Punctuation that the lexicon lacks is dropped."""
        start, end = 0, len(part)
        while start < end and _is_punctuation(part[end - 1]) and not self._keeps(part[start:end]):
            end -= 1
        while start < end and _is_punctuation(part[start]) and not self.lists(part[start:end]):
            start += 1
        yield from self._marks(part[:start])
        if start < end:
            yield from self._uncontracted(part[start:end])
        yield from self._marks(part[end:])

    def _keeps(self, word: str) -> bool:
        """Whether a final full stop or apostrophe belongs to the word, as in `mr.`."""
        return self.lists(word) and not (self.dialogue and self.lists(word[:-1]))

    def _marks(self, marks: str) -> Iterator[str]:
        for mark in dict.fromkeys(marks):
            yield from [m for m in (mark, _BRACKETS.get(mark)) if m and self.lists(m)][:1]

    def _uncontracted(self, word: str) -> list[str]:
        """`don't` as `do n't`, or as `do not`, whichever the lexicon has."""
        apostrophe = word.rfind("'")
        cuts = [cut for cut in (apostrophe - 1, apostrophe, apostrophe + 1) if 0 < cut < len(word)]
        options = [[word[:cut], word[cut:]] for cut in cuts] if apostrophe > 0 else []
        if self.lists(word):
            return next((parts for parts in options if all(map(self.lists, parts))), [word])
        for parts in [*options, [word]]:
            words = [spelled for part in parts for spelled in self._spelled_out(part)]
            if all(map(self.lists, words)):
                return words
        return [word]

    def _spelled_out(self, word: str) -> list[str]:
        return (
            [word]
            if self.lists(word)
            else self.conventions.spelled_out.get(word.lower(), word).split()
        )


def _is_punctuation(character: str) -> bool:
    return unicodedata.category(character).startswith("P")
