"""A path through words as fragments and skips, for the parse page and the word-graph page."""

from dataclasses import dataclass

from engine import Budget, ParseResult
from engine.errors import LimitError
from engine.notation.goals import with_goal
from engine.speech.analyser import Analyser
from engine.speech.ds_analyser import DSAnalyser
from engine.speech.robust import understand_words
from engine.speech.search import Path

_MOST_WORDS = 60
_BUDGET = Budget(seconds=1.0, total_seconds=1.5)
"""Fragments are an extra, and must not hold up the page."""


@dataclass(frozen=True, slots=True)
class Piece:
    words: str
    category: str = ""
    """Empty for a word that is skipped."""
    meaning: str = ""

    @property
    def input(self) -> str:
        """What to type on the parse page in order to step through it."""
        return with_goal(self.category, self.words)


def pieces_of(path: Path, analyser: Analyser) -> list[Piece]:
    return [
        Piece(" ".join(edge.words), edge.phrase.category, analyser.describe(edge.phrase))
        if edge.phrase
        else Piece(edge.words[0])
        for edge in path.edges
        if edge.words
    ]


def best_fragments(result: ParseResult) -> list[Piece] | str:
    """Of the utterance at which a parse failed; or a sentence on why there are none."""
    if result.status in ("complete", "limit"):
        return []
    heard = sum(1 for state in result.state.history if state.word and not state.halt)
    for utterance in result.utterances:
        heard -= len(utterance.words)
        if heard < 0:
            break
    if len(utterance.words) > _MOST_WORDS:
        return f"They are sought in utterances of up to {_MOST_WORDS} words."
    analyser = DSAnalyser(result.state.grammar, _BUDGET)
    try:
        path = understand_words(utterance.words, analyser).path
    except LimitError:
        return "There was not time to find them."
    return pieces_of(path, analyser) if path.phrases else []
