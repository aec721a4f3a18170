"""Incremental EM over packed hypotheses.

Each pair in turn is explained by forward-backward under the present estimate, and its expected
counts are added. On a later pass a pair's old counts are taken out first, so that no hypothesis is
believed on its own evidence.
"""

from array import array
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from engine.induction.hypotheses import Layer

_HELD_OUT = 1.0
"""The mass that a word keeps for new hypotheses, counted in occurrences."""
_NEW_GIST = 1.0
_SIZE_PENALTY = 0.1
"""A new hypothesis is this much less likely for each further thing that it says."""
_IDLE_PENALTY = 0.1
_MOVE_SMOOTHING = 5.0
_NEGLIGIBLE = 1e-9


class Pattern(Hashable, Protocol):
    """An entry with its content left out."""

    def entry(self, content: str, /) -> str: ...


class Sense(NamedTuple):
    """A hypothesis about a word, in the form of its entry."""

    word: str
    move: Pattern
    content: str

    @property
    def entry(self) -> str:
        return self.move.entry(self.content)


@dataclass(eq=False)
class Example:
    """A pair, ready for estimation."""

    words: tuple[str, ...]
    layers: Sequence[Layer]
    senses: Sequence[Sequence[int]]
    """For each word, the number of the sense that each of its hypotheses stands for."""
    fixed: dict[int, Sequence[float]] = field(default_factory=dict)
    """For the position of a word of the seed lexicon, the weights that it gives."""
    occurrences: int = 1
    shares: list[Sequence[float]] = field(default_factory=list)
    """The expected counts that it last gave to those senses."""


class Model:
    def __init__(self) -> None:
        self.senses: list[Sense] = []
        self.counts = array("d")
        self.constants: dict[Sense, str] = {}
        """Of the senses that say just one thing."""
        self._numbers: dict[Sense, int] = {}
        self._seen: dict[str, int] = {}
        self._priors = array("d")
        # Senses lend their counts to the others that have their move, or their word and gist.
        self._groups: dict[Hashable, int] = {}
        self._group_counts = array("d")
        self._moves = array("i")
        self._gists = array("i")
        self._tokens = 0

    def number(self, sense: Sense, gist: tuple[str, ...], size: int) -> int:
        if sense not in self._numbers:
            self._numbers[sense] = len(self.senses)
            self.senses.append(sense)
            self.counts.append(0)
            if len(said := [constant for constant in gist if constant]) == 1:
                self.constants[sense] = said[0]
            self._priors.append(_SIZE_PENALTY ** max(size, 1) if gist else _IDLE_PENALTY)
            self._moves.append(self._group(sense.move))
            self._gists.append(self._group((sense.word, gist)))
        return self._numbers[sense]

    def _group(self, key: Hashable) -> int:
        if key not in self._groups:
            self._groups[key] = len(self._group_counts)
            self._group_counts.append(0)
        return self._groups[key]

    def occurrences(self, word: str) -> int:
        return self._seen.get(word, 0)

    def weights(self, word: str, senses: Sequence[int]) -> list[float]:
        """In proportion to p(h|w), with the held-out mass going to what is likely a priori."""
        counts, groups, priors = self.counts, self._group_counts, self._priors
        moves, gists = self._moves, self._gists
        tokens = self._tokens + 100 * _MOVE_SMOOTHING
        scale = _HELD_OUT / (tokens * (self._seen.get(word, 0) + _NEW_GIST))
        # Taking counts out can leave them a rounding error below zero.
        return [
            abs(counts[n])
            + scale
            * (groups[moves[n]] + _MOVE_SMOOTHING)
            * (abs(groups[gists[n]]) + _NEW_GIST * priors[n])
            for n in senses
        ]

    def uniform_weights(self, word: str, senses: Sequence[int]) -> list[float]:
        """As in the paper: the new hypotheses share the held-out mass equally."""
        counts = [self.counts[number] for number in senses]
        share = _HELD_OUT / max(counts.count(0), 1)
        return [count or share for count in counts]

    def add(self, example: Example, sign: int = 1) -> None:
        counts, groups = self.counts, self._group_counts
        for word, senses, shares in zip(
            example.words, example.senses, example.shares, strict=False
        ):
            self._seen[word] = self._seen.get(word, 0) + sign
            self._tokens += sign
            for number, share in zip(senses, shares, strict=True):
                if share > _NEGLIGIBLE:
                    counts[number] += sign * share
                    groups[self._moves[number]] += sign * share
                    groups[self._gists[number]] += sign * share


def expected_counts(
    layers: Sequence[Layer], weights: Sequence[Sequence[float]]
) -> list[Sequence[float]]:
    """Forward-backward: for each word, the share of all paths' weight that each hypothesis has."""
    forward = [[1.0]]
    for layer, weight in zip(layers, weights, strict=True):
        before, after = forward[-1], [0.0] * layer.width
        for source, hypothesis, target in layer.edges:
            after[target] += before[source] * weight[hypothesis]
        forward.append(_normalised(after))
    later = [1.0] * len(forward.pop())
    shares: list[Sequence[float]] = []
    for layer, weight, before in zip(layers[::-1], weights[::-1], forward[::-1], strict=True):
        earlier, share = [0.0] * len(before), [0.0] * len(weight)
        for source, hypothesis, target in layer.edges:
            onward = weight[hypothesis] * later[target]
            earlier[source] += onward
            share[hypothesis] += before[source] * onward
        shares.append(array("d", _normalised(share)))
        later = _normalised(earlier)
    return shares[::-1]


def has_path(layers: Sequence[Layer], allowed: Sequence[Sequence[bool]]) -> bool:
    reached = {0}
    for layer, is_allowed in zip(layers, allowed, strict=True):
        reached = {end for start, h, end in layer.edges if is_allowed[h] and start in reached}
    return bool(reached)


def _normalised(values: list[float]) -> list[float]:
    total = sum(values)
    return [value / total for value in values] if total else values
