"""What the robust search asks of a grammar, whatever its formalism."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from engine.speech.graph import Transition, WordGraph
from engine.speech.updates import Update


class Phrase(NamedTuple):
    """A stretch of a word graph that may stand alone: the paper's parsed(vi, vj, x, a, q)."""

    path: tuple[Transition, ...]
    category: str
    meaning: object
    """Only the analyser that made it looks inside."""

    @property
    def words(self) -> tuple[str, ...]:
        return tuple([transition.word for transition in self.path])


class Analyser(Protocol):
    def phrases(self, graph: WordGraph) -> Sequence[Phrase]:
        """The phrases anywhere in the graph. Of two with the same weight, the earlier is chosen.

        Raises LimitError if the work is too much.
        """

    def updates(self, phrases: Sequence[Phrase]) -> Sequence[Update]:
        """What the phrases of one utterance say, in order. Each is context for the next."""

    def describe(self, phrase: Phrase) -> str:
        """Its meaning, for people."""
