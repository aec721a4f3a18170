"""Back-off n-gram models, trained from sentences or read from an ARPA file."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import exp, isnan, log

from engine.errors import NotationError, Place
from engine.notation.decoding import split_lines
from engine.speech.methods import Method
from engine.values import cached

START, END, UNKNOWN = "<s>", "</s>", "<unk>"
_HIGHEST_ORDER = 3
_DISCOUNT = 0.75
_UNHEARD_OF = 7 * log(10)
"""The cost of an unknown word in a model that lists no <unk>."""
_SECTION = re.compile(r"\\(\d{1,3})-grams:")
_DECLARED = re.compile(r"ngram\s+(\d{1,3})\s*=\s*(\d{1,12})")

Words = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Ngrams:
    """Costs are negative natural logarithms. Words are compared in lower case."""

    costs: Mapping[Words, float]
    backoffs: Mapping[Words, float] = field(default_factory=dict)
    """It has every history that a listed n-gram continues."""
    counts: Sequence[Counter[Words]] = ()
    """For each order, if it was trained from text."""
    members: Mapping[str, tuple[str, float]] = field(default_factory=dict)
    """For a word in a class: the word that stands for the class, and its own cost within it."""

    def pooled(self, classes: tuple[Words, ...]) -> "Ngrams":
        """The class-based model of the same text. One with no counts stays as it is."""
        if not (classes and self.counts):
            return self
        if classes not in self._pooled:
            self._pooled[classes] = _class_based(self.counts, classes)
        return self._pooled[classes]

    @cached
    def _pooled(self) -> dict[tuple[Words, ...], "Ngrams"]:
        return {}

    @cached
    def likeliest_after(self) -> Mapping[Words, str]:
        ranked = sorted(self.costs, key=self.costs.__getitem__, reverse=True)
        return {ngram[:-1]: ngram[-1] for ngram in ranked if ngram[-1] != END}

    def cost(self, history: Words, word: str) -> float:
        backed_off = 0.0
        while (found := self.costs.get((*history, word))) is None and history:
            backed_off += self.backoffs.get(history, 0.0)
            history = history[1:]
        return backed_off + (_UNHEARD_OF if found is None else found)

    def step(self, history: Words, word: str, order: int) -> tuple[float, Words]:
        """The cost of a word, and as much of the new history as can matter to the next."""
        word = word.lower()
        if (word,) not in self.costs:
            word = UNKNOWN
        following = (*history, word)[1 - order :]
        while following and following not in self.backoffs:
            following = following[1:]
        return self.cost(history, word), following


class Scorer:
    """A model as one method uses it, for one search. It remembers what it has worked out."""

    def __init__(self, ngrams: Ngrams | None, method: Method) -> None:
        self._ngrams = ngrams.pooled(method.classes) if ngrams and method.order else None
        self._order, self._k_lost = method.order, method.k_lost
        self._word_costs = dict(method.word_costs)
        self._known: dict[tuple[Words, str], tuple[float, Words]] = {}
        self.start: Words = (START,) if self._ngrams else ()

    def step(self, history: Words, word: str) -> tuple[float, Words]:
        if self._ngrams is None:
            return 0.0, ()
        found = self._known.get((history, word))
        if found is None:
            counted_as, within = self._ngrams.members.get(word, (word, 0.0))
            cost, following = self._ngrams.step(history, counted_as, self._order)
            cost += within + self._word_costs.get(word, 0.0)
            found = self._known[history, word] = cost, following
        return found

    def stop(self, history: Words) -> float:
        """The cost of ending here, at once or after a likely word that went unheard."""
        cost = self.step(history, END)[0]
        if self._ngrams and (word := self._ngrams.likeliest_after.get(history)):
            lost, following = self._ngrams.step(history, word, self._order)
            return min(cost, self._k_lost + lost + self.step(following, END)[0])
        return cost


def train(sentences: Iterable[Sequence[str]]) -> Ngrams:
    """Trigrams with interpolated absolute discounting, over add-one unigrams."""
    counts: list[Counter[Words]] = [Counter() for _ in range(_HIGHEST_ORDER)]
    for sentence in sentences:
        words = [START, *map(str.lower, sentence), END]
        for length, counter in enumerate(counts, start=1):
            counter.update(zip(*[words[at:] for at in range(length)], strict=False))
    return _estimated(counts)


def _class_based(counts: Sequence[Counter[Words]], classes: Sequence[Words]) -> Ngrams:
    """P(class | the classes before) times an add-one P(word | class)."""
    members: dict[str, tuple[str, float]] = {}
    for words in classes:
        total = sum([counts[0][word,] + 1 for word in words])
        members |= {word: (words[0], -log((counts[0][word,] + 1) / total)) for word in words}
    merged: list[Counter[Words]] = [Counter() for _ in counts]
    for counter, target in zip(counts, merged, strict=True):
        for ngram, count in counter.items():
            target[tuple([members[w][0] if w in members else w for w in ngram])] += count
    return replace(_estimated(merged), counts=(), members=members)


def _estimated(counts: Sequence[Counter[Words]]) -> Ngrams:
    unigrams = counts[0]
    del unigrams[START,]
    unigrams[UNKNOWN,] += 0
    total = unigrams.total() + len(unigrams)
    costs = {word: -log((count + 1) / total) for word, count in unigrams.items()}
    backoffs: dict[Words, float] = {}
    for counter in counts[1:]:
        seen: Counter[Words] = Counter()
        kinds = Counter(ngram[:-1] for ngram in counter)
        for ngram, count in counter.items():
            seen[ngram[:-1]] += count
        spare = {history: _DISCOUNT * kinds[history] / seen[history] for history in seen}
        backoffs |= {history: -log(share) for history, share in spare.items()}
        for ngram, count in counter.items():
            own = (count - _DISCOUNT) / seen[ngram[:-1]]
            costs[ngram] = -log(own + spare[ngram[:-1]] * exp(-costs[ngram[1:]]))
    return Ngrams(costs, backoffs, counts)


def is_arpa(text: str) -> bool:
    return bool(re.search(r"(?:^|[\r\n\ufeff])\s*\\(?:data\\|1-grams:)", text))


def read_arpa(text: str, name: str) -> Ngrams:
    """Orders above three are passed over, since no method uses them."""
    costs: dict[Words, float] = {}
    backoffs: dict[Words, float] = {}
    declared: dict[int, tuple[int, Place]] = {}
    listed: Counter[int] = Counter()
    order = 0
    for number, line in enumerate(map(str.strip, split_lines(text)), start=1):
        if line == "\\end\\":
            break
        if section := _SECTION.fullmatch(line):
            order = int(section[1])
        elif not order and (count := _DECLARED.fullmatch(line)):
            declared[int(count[1])] = int(count[2]), Place(name, number)
        elif order and line:
            listed[order] += 1
            if order <= _HIGHEST_ORDER:
                ngram, cost, backoff = _arpa_entry(line, order, Place(name, number))
                costs[ngram] = min(cost, costs.get(ngram, cost))
                backoffs.setdefault(ngram[:-1], 0.0)
                if backoff:
                    backoffs[ngram] = backoff
    for order, (promised, place) in declared.items():
        if listed[order] != promised:
            message = f"This promises {promised} {order}-grams, but {listed[order]} follow."
            raise NotationError(place, message, "Is the file cut short?")
    if not listed[1]:
        raise NotationError(Place(name), "This ARPA file has no \\1-grams: section with words.")
    return Ngrams(costs, backoffs)


def _arpa_entry(line: str, order: int, place: Place) -> tuple[Words, float, float]:
    first, *rest = line.lower().split()
    try:
        numbers = [-log(10) * max(float(n), -99.0) for n in (first, *rest[order:])]
    except ValueError:
        numbers = []
    if len(rest) < order or len(numbers) not in (1, 2) or any(map(isnan, numbers)):
        message = f"Expected a log probability, a {order}-gram, and perhaps a back-off weight."
        raise NotationError(place, message)
    return tuple(rest[:order]), numbers[0], sum(numbers[1:])
