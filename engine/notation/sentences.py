"""Text to train n-grams on: a sentence on each line, or patterns that stand for many.

$city = paris | rome
30: {from $city|} to $city
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from engine.errors import Diagnostic, NotationError, Place
from engine.notation.decoding import split_lines
from engine.notation.source import suggestion

MOST_DRAWN = 5_000_000
"""Words and choices, over all the lines of a file."""
_TOO_MUCH = "The lines up to here give too much text.", "Use less, or give an ARPA model."
_DEEPEST = 20
_DEFINITION = re.compile(r"\s*(\$\w+)\s*=")
_TIMES = re.compile(r"\s*(\d{1,9}):(?=\s)")
_TOKEN = re.compile(r"[{|}]|[^\s{|}]+")
_WORD = re.compile(r"[^\s.,;:!?\"“”()#]+(?:[.:][^\s.,;:!?\"“”()#]+)*")
_BOUNDARIES = ("<s>", "</s>")

Choice = Sequence[Sequence["str | Choice"]]


def plain_words(text: str) -> list[str]:
    """As a recogniser spells them: in lower case, with no punctuation."""
    words = _WORD.findall(text.lower().replace("’", "'"))
    return [word for word in words if word not in _BOUNDARIES]


def read_sentences(text: str, name: str) -> list[list[str]]:
    """A line `N: pattern` gives N sentences, drawn with a fixed seed."""
    faults: list[Diagnostic] = []
    lines = list(_lines(text, name, faults))
    if faults:
        raise NotationError(faults[0].place, faults[0].message, faults[0].hint)
    drawer = _Drawer()
    drawn = (drawer.draw(choice, place) for times, choice, place in lines for _ in range(times))
    sentences = [sentence for sentence in drawn if sentence]
    if not sentences:
        raise NotationError(Place(name), "There are no sentences to train n-grams on.")
    return sentences


def sentence_faults(text: str, name: str) -> list[Diagnostic]:
    """The faults in the patterns, found without drawing from them."""
    faults: list[Diagnostic] = []
    total = 0
    for times, _, place in _lines(text, name, faults):
        total += times
        if total - times <= MOST_DRAWN < total:
            faults.append(Diagnostic(place, "error", *_TOO_MUCH))
    return faults


def _lines(text: str, name: str, faults: list[Diagnostic]) -> Iterator[tuple[int, Choice, Place]]:
    named: dict[str, Choice] = {}
    for number, written in enumerate(split_lines(text), start=1):
        line, place = written.partition("//")[0], Place(name, number)
        definition = _DEFINITION.match(line)
        try:
            if definition:
                named[definition[1]] = _pattern(line, definition.end(), named, place)
            elif times := _TIMES.match(line):
                yield int(times[1]), _pattern(line, times.end(), named, place), place
            elif words := plain_words(line):
                yield 1, [words], place
        except NotationError as error:
            faults.append(error.diagnostic)
            if definition:
                # Its users are not at fault as well.
                named[definition[1]] = [[]]


def _pattern(line: str, start: int, named: Mapping[str, Choice], place: Place) -> Choice:
    open_choices: list[tuple[list[list[str | Choice]], Place]] = [([[]], place)]
    for token in _TOKEN.finditer(line, start):
        here = Place(place.file, place.line, token.start() + 1)
        options = open_choices[-1][0]
        if token[0] == "{":
            open_choices.append(([[]], here))
        elif token[0] == "|":
            options.append([])
        elif token[0] == "}":
            if len(open_choices) == 1:
                raise NotationError(here, "This } closes nothing.")
            open_choices.pop()
            open_choices[-1][0][-1].append(options)
        elif not token[0].startswith("$"):
            options[-1] += plain_words(token[0])
        elif token[0] in named:
            options[-1].append(named[token[0]])
        else:
            message = f"{token[0][:40]} is not defined above this line."
            raise NotationError(here, message, suggestion(token[0], named))
    if len(open_choices) > 1:
        raise NotationError(open_choices[-1][1], "This { is never closed.")
    return open_choices[0][0]


class _Drawer:
    def __init__(self) -> None:
        # Only random() is promised to give the same numbers in every version of Python.
        self.random = Random(0).random
        self.drawn = 0

    def draw(self, choice: Choice, place: Place) -> list[str]:
        return list(self._words(choice, place, 0))

    def _words(self, choice: Choice, place: Place, depth: int) -> Iterator[str]:
        option = choice[int(self.random() * len(choice))]
        self.drawn += 1 + len(option)
        if self.drawn > MOST_DRAWN:
            raise NotationError(place, *_TOO_MUCH)
        if depth > _DEEPEST:
            raise NotationError(place, f"This pattern is nested more than {_DEEPEST} deep.")
        for part in option:
            if isinstance(part, str):
                yield part
            else:
                yield from self._words(part, place, depth + 1)
