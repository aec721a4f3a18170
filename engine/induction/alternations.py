"""Alternations: a word that is used in one way can often be used in another.

If several words are both "you read" and "you read it", then one that was only met in the first
frame is given the second too, with some of its held-out mass. The corpus decides which these are.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from engine.induction.estimation import Pattern, Sense

_BLANK = "\0"
_HELD_OUT = 0.5
"""The most that a word gains for one other frame, counted in occurrences."""
_ATTESTED = 0.5
"""The expected count from which a word is taken to have an entry."""

_Frame = tuple[Pattern, str]
Counts = dict[Sense, float]


def with_alternations(
    lexicon: Mapping[str, Counts], constants: Mapping[Sense, str]
) -> dict[str, Counts]:
    """`constants` has the senses that say just one thing, each with that."""
    frames = {word: list(_frames(counts, constants)) for word, counts in lexicon.items()}
    users: Counter[_Frame] = Counter()
    shared: defaultdict[_Frame, Counter[_Frame]] = defaultdict(Counter)
    for own in frames.values():
        for frame, constant, _ in own:
            users[frame] += 1
            shared[frame].update(other for other, same, _ in own if same == constant)
    extended = {word: dict(counts) for word, counts in lexicon.items()}
    for word, own in frames.items():
        for frame, constant, share in own:
            for (move, content), both in shared[frame].items():
                sense = Sense(word, move, content.replace(_BLANK, constant))
                if (move, content) != frame:
                    more = _HELD_OUT * share * both / (users[frame] + 1)
                    extended[word][sense] = extended[word].get(sense, 0) + more
    return extended


def _frames(counts: Counts, constants: Mapping[Sense, str]) -> Iterator[tuple[_Frame, str, float]]:
    total = sum(counts.values())
    for sense, count in counts.items():
        if count >= _ATTESTED and (constant := constants.get(sense)):
            content = sense.content
            for after in "(:":
                content = content.replace(f"=={constant}{after}", f"=={_BLANK}{after}")
            if content.count(_BLANK) == 1:
                yield (sense.move, content), constant, count / total
