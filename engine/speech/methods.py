"""Weights, and the methods that order them (van Noord et al. 1999, sections 3.6, 3.8, 3.10)."""

from dataclasses import dataclass, replace
from math import inf
from typing import Literal, NamedTuple, Self

from engine.errors import InputError
from engine.speech.consensus import Consensus

_HEAVIEST = 1_000_000


class Weight(NamedTuple):
    """What a path has cost so far."""

    skips: int = 0
    phrases: int = 0
    acoustic: float = 0.0
    ngram: float = 0.0
    words: int = 0


@dataclass(frozen=True)
class Method:
    """To weigh paths in another way, override `rank`."""

    name: str
    parses: Literal["never", "graph", "best path"]
    order: int = 0
    """Of its n-grams; 0 if it has none."""
    k_wg: float = 0.14
    """The weight of the acoustic cost, against 1 for the n-gram cost."""
    k_nlp: float = 6.0
    """The cost of a skip or a phrase."""
    k_word: float = 0.0
    """The cost of a word. Below zero, it offsets the n-grams' liking for short paths."""
    k_lost: float = inf
    """The cost of supposing that the recogniser has lost the last word."""
    word_costs: tuple[tuple[str, float], ...] = ()
    """Added to the n-gram cost of these words."""
    consensus: Consensus | None = None
    """How its best paths are put in order again, by their units."""
    classes: tuple[tuple[str, ...], ...] = ()
    """The words of each class share their n-grams."""

    def with_word_costs(self, costs: tuple[tuple[str, float], ...]) -> Self:
        """Only the integrated methods take them. The others stay as the paper's baselines."""
        return replace(self, word_costs=costs) if self.parses == "graph" else self

    def with_classes(self, classes: tuple[tuple[str, ...], ...]) -> Self:
        """The paper's methods keep their n-grams of words."""
        return replace(self, classes=classes) if self.consensus else self

    def weighted(self, k_wg: float | None, k_nlp: float | None) -> Self:
        """With those of the weights that are given."""
        k_wg, k_nlp = self.k_wg if k_wg is None else k_wg, self.k_nlp if k_nlp is None else k_nlp
        if not (0 <= k_wg <= _HEAVIEST and 0 <= k_nlp <= _HEAVIEST):
            raise InputError(f"A weight is a number from 0 to {_HEAVIEST:,}.")
        return replace(self, k_wg=k_wg, k_nlp=k_nlp)

    def total(self, weight: Weight) -> float:
        """The paper's formula (49). A method with no n-grams has just the acoustic cost."""
        if not self.order:
            return weight.acoustic
        pieces = weight.skips + weight.phrases if self.parses == "graph" else 0
        heard = self.k_wg * weight.acoustic + self.k_word * weight.words
        return weight.ngram + self.k_nlp * pieces + heard

    def rank(self, weight: Weight) -> tuple[float, ...]:
        """Lower is better."""
        if self.parses == "graph" and not self.order:
            return weight.skips, weight.phrases, weight.acoustic
        # Sums taken in another order differ in their last digits, which must not break a tie.
        return round(self.total(weight), 7), weight.skips


METHODS = {
    method.name: method
    for method in (
        Method("consensus", "graph", 3, k_wg=0.12, k_word=-2.5, k_lost=1.0, consensus=Consensus()),
        Method("nlp_speech_trigram", "graph", 3, k_word=-1.0, k_lost=1.0),
        Method("nlp_speech_bigram", "graph", 2, k_word=-1.0, k_lost=1.0),
        Method("nlp_speech", "graph"),
        Method("best_1_trigram", "best path", 3),
        Method("best_1_bigram", "best path", 2),
        Method("speech_trigram", "never", 3),
        Method("speech_bigram", "never", 2),
        Method("speech", "never"),
        Method("trigram", "never", 3, k_wg=0.0),
        Method("bigram", "never", 2, k_wg=0.0),
    )
}
DEFAULT_METHOD = METHODS["consensus"]


def default_method(has_ngrams: bool) -> Method:
    return DEFAULT_METHOD if has_ngrams else METHODS["nlp_speech"]
