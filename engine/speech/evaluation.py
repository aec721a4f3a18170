"""String and semantic accuracy, as van Noord et al. (1999, section 4) define them."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from engine.errors import NotationError, Place
from engine.notation.decoding import split_lines
from engine.notation.sentences import plain_words
from engine.speech.updates import Unit, unit_errors

_ROW = 'A line is like {"file": "a.slf", "said": "no", "units": [["assert", "answer", "no"]]}.'


@dataclass(frozen=True, slots=True)
class Reference:
    """What was really said in the word graph of a file, and what that means."""

    file: str
    words: tuple[str, ...]
    units: tuple[Unit, ...]


def read_references(text: str, name: str) -> list[Reference]:
    lines = enumerate(split_lines(text), start=1)
    found = [_reference(line, Place(name, number)) for number, line in lines if line.strip()]
    if not found:
        raise NotationError(Place(name), "This file lists no word graph.", _ROW)
    return found


def _reference(line: str, place: Place) -> Reference:
    try:
        row = json.loads(line)
    except (ValueError, RecursionError):
        raise NotationError(place, "This line is not JSON.", _ROW) from None
    match row:
        case {"file": str(file), "said": str(said), "units": list(units)} if all(
            isinstance(unit, list) and [type(part) for part in unit] == [str] * 3 for unit in units
        ):
            return Reference(file, tuple(plain_words(said)), tuple(map(tuple, units)))
    raise NotationError(place, "This line needs file, said, and units of three strings.", _ROW)


def edit_distance(first: Sequence[str], second: Sequence[str]) -> int:
    above = list(range(len(second) + 1))
    for count, word in enumerate(first, start=1):
        row = [count]
        for at, other in enumerate(second):
            row.append(min(above[at] + (word != other), above[at + 1] + 1, row[at] + 1))
        above = row
    return above[-1]


class Tally:
    """Counts over a test set."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def add(self, reference: Reference, words: Sequence[str], units: Sequence[Unit]) -> None:
        distance = edit_distance(reference.words, words)
        correct = (Counter(reference.units) & Counter(units)).total()
        errors = unit_errors(reference.units, units)
        self.counts.update(
            utterances=1,
            words=len(reference.words),
            word_errors=distance,
            same_words=int(distance == 0),
            units=len(reference.units),
            produced=len(units),
            correct=correct,
            unit_errors=errors,
            same_units=int(errors == 0),
        )

    def scores(self) -> dict[str, float | None]:
        """Percentages. One is None if there was nothing to divide by."""
        n = self.counts
        shares = {
            "word_accuracy": (n["words"] - n["word_errors"], n["words"]),
            "sentence_accuracy": (n["same_words"], n["utterances"]),
            "match": (n["same_units"], n["utterances"]),
            "precision": (n["correct"], n["produced"]),
            "recall": (n["correct"], n["units"]),
            "concept_accuracy": (n["units"] - n["unit_errors"], n["units"]),
        }
        return {
            name: round(100 * part / whole, 1) if whole else None
            for name, (part, whole) in shares.items()
        }
