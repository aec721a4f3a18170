"""From a pair to the packed hypotheses about its words."""

import re
from collections.abc import Hashable, Sequence

from engine.induction.corpus import Pair
from engine.induction.estimation import Example, Model, Sense
from engine.induction.hypotheses import Hypothesis, HypothesisGraph, Trellis
from engine.induction.increments import Writer, total_size
from engine.induction.referents import NoHypothesisError, Referent, referents
from engine.induction.skeletons import Skeletons

_MOST_WORDS = 20
_MOST_FIELDS = 60
_LARGEST_INCREMENT = 8


class Examples:
    def __init__(self, skeletons: Skeletons, model: Model) -> None:
        self._skeletons = skeletons
        self._model = model
        self._trellises: dict[Hashable, Trellis | str] = {}

    def of(self, pair: Pair) -> Example:
        """Raises `NoHypothesisError` if the words cannot build the meaning."""
        if len(pair.words) > _MOST_WORDS or len(pair.meaning.fields) > _MOST_FIELDS:
            limits = f"{_MOST_WORDS} words and {_MOST_FIELDS} fields"
            raise NoHypothesisError(f"A pair may have {limits} at most.")
        things = referents(pair.meaning)
        trellis, writer = self._trellis(things, len(pair.words)), Writer(things)
        written: dict[Hashable, tuple[str, tuple[str, ...]]] = {}

        def number(word: str, hypothesis: Hypothesis) -> int:
            move, about, bits, holes, size = hypothesis
            key = about, bits, holes
            if key not in written:
                written[key] = (writer.formula(*key) if bits else ""), writer.gist(about, bits)
            formula, gist = written[key]
            return self._model.number(Sense(word, move, formula or _mark(word)), gist, size)

        senses = [
            [number(word, hypothesis) for hypothesis in hypotheses]
            for word, hypotheses in zip(pair.words, trellis.hypotheses, strict=True)
        ]
        return Example(pair.words, trellis.layers, senses)

    def _trellis(self, things: Sequence[Referent], length: int) -> Trellis:
        key = things[0].shape, length
        if key not in self._trellises:
            try:
                self._trellises[key] = self._searched(things, length)
            except NoHypothesisError as error:
                self._trellises[key] = str(error)
        found = self._trellises[key]
        if isinstance(found, str):
            raise NoHypothesisError(found)
        return found

    def _searched(self, things: Sequence[Referent], length: int) -> Trellis:
        """Words say little each, unless there are too few of them for that."""
        size = total_size(things)
        least = 3 if size >= length + 2 else 2
        for most in range(least, max(least, min(size + 1, _LARGEST_INCREMENT)) + 1):
            if trellis := HypothesisGraph(self._skeletons, things, most).trellis(length):
                return trellis
        raise NoHypothesisError("No tree that the rules allow gives this meaning in so many words.")


def _mark(word: str) -> str:
    return "said_" + re.sub(r"\W", "", word)
