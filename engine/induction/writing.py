"""Entries with probabilities, in the format of DyLan's learned lexicons."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

_PREAMBLE = """\
// A learned lexicon. Each entry is [probability,rank], a word, and its action.
// The probability is that of the entry, given the word.
"""


class Entry(NamedTuple):
    probability: float
    text: str


def lexicon_text(lexicon: Mapping[str, Sequence[Entry]]) -> str:
    """A word's entries are to be given best first."""
    paragraphs = [
        f"[{probability:.4g},{rank}]\n{word}\n{text}\n"
        for word in sorted(lexicon)
        for rank, (probability, text) in enumerate(lexicon[word])
    ]
    return "\n".join([_PREAMBLE, *paragraphs])


def is_learned_here(text: str) -> bool:
    return text.startswith(_PREAMBLE.partition("\n")[0])


def entries_of(files: Mapping[str, str]) -> dict[str, list[Entry]]:
    """What `lexicon_text` was given, from the files of a grammar that has just been learned."""
    lexicon: dict[str, list[Entry]] = {}
    for paragraph in next(filter(is_learned_here, files.values())).split("\n\n")[1:]:
        header, word, text = paragraph.rstrip().split("\n", 2)
        lexicon.setdefault(word, []).append(Entry(float(header[1:].partition(",")[0]), text))
    return lexicon
