"""Word graphs and n-grams from files, and the two short forms of a graph that people type."""

import gzip
import io
import re
import zlib
from collections.abc import Hashable, Sequence

from engine.errors import InputError, NotationError, Place
from engine.notation.decoding import decode, split_lines
from engine.notation.sentences import plain_words, read_sentences
from engine.speech.graph import Link, WordGraph, normalised
from engine.speech.ngrams import Ngrams, is_arpa, read_arpa, train
from engine.speech.slf import is_slf, read_slf

MAX_BYTES = 40_000_000
_PAUSE = "#"
_COST = re.compile(r"[-+]?(?:\d{1,20}\.?\d{0,20}|\.\d{1,20})(?:[eE][-+]?\d)?")
_LISTED = re.compile(r"\s*(?:\d+\s+\d+|final\s+\d+)(?:\s|$)")
_FORMS = "A line is FROM TO WORD COST or final STATE COST, and the cost may be left out."


def unpacked(data: bytes, name: str, most: int = MAX_BYTES) -> str:
    """The text of a file, which may be gzipped."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(most + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError(f"{name} is a damaged gzip file.") from None
    if len(data) > most:
        raise InputError(f"{name} holds more than {most // 10**6} MB.")
    return decode(data, name)


def read_ngrams(text: str, name: str) -> Ngrams:
    """An ARPA model, or one trained on a text with a sentence on each line."""
    return read_arpa(text, name) if is_arpa(text) else train(read_sentences(text, name))


def read_graph(text: str, name: str = "graph") -> WordGraph:
    """SLF, a list of transitions, or a line of words with alternatives."""
    lines = split_lines(text)
    if is_slf(lines):
        return read_slf(lines, name)
    lines = [line.partition("//")[0] for line in lines]
    rows = [
        [(found[0], Place(name, number, found.start() + 1)) for found in re.finditer(r"\S+", line)]
        for number, line in enumerate(lines, start=1)
        if line.strip() and line.split()[0] != "#"
    ]
    if not rows:
        raise NotationError(Place(name), "The graph is empty.")
    return _listed(rows) if any(map(_LISTED.match, lines)) else _in_a_row(rows)


Token = tuple[str, Place]


def _listed(rows: Sequence[Sequence[Token]]) -> WordGraph:
    links = []
    finals: dict[Hashable, float] = {}
    named = []
    for row in rows:
        is_final = row[0][0] == "final"
        needed = 2 if is_final else 3
        if len(row) not in (needed, needed + 1):
            raise NotationError(row[0][1], f"This line has {len(row)} fields.", _FORMS)
        cost = _cost(*row[needed]) if len(row) > needed else 0.0
        if is_final:
            finals[_state(*row[1])] = cost
            named.append(row[1])
        else:
            word = None if row[2][0] == _PAUSE else row[2][0].lower().replace("’", "'")
            links.append(Link(_state(*row[0]), _state(*row[1]), word, cost, row[0][1]))
    if not links:
        raise NotationError(rows[0][0][1], "The graph is empty: it has no transitions.", _FORMS)
    sources, targets = {link.start for link in links}, {link.end for link in links}
    for text, place in named:
        if int(text) not in sources | targets:
            raise NotationError(place, f"No transition reaches the final state {text}.")
    start = min((link.start for link in links), key=lambda s: (s in targets, int(str(s))))
    last = max((link.end for link in links), key=lambda s: (s not in sources, int(str(s))))
    finals = finals or {last: 0.0}
    for link in links:
        if link.start != start and link.start not in targets:
            message = f"This link dangles: nothing leads to state {link.start}."
            raise NotationError(link.place, message)
        if link.end not in finals and link.end not in sources:
            message = f"This link dangles: nothing leaves state {link.end}."
            raise NotationError(link.place, message, f"To end there, add: final {link.end}")
    return normalised(links, start, finals, links[0].place)


def _in_a_row(rows: Sequence[Sequence[Token]]) -> WordGraph:
    """`to paris/2|berlin/3 please|#`: one choice after another."""
    choices = [token for row in rows for token in row]
    links = []
    for at, (choice, place) in enumerate(choices):
        for option in choice.split("|"):
            written, slash, cost = option.partition("/")
            if not written:
                hint = "Write paris/2|berlin/3 with no spaces, and # for a pause."
                raise NotationError(place, f"A word is missing in “{choice[:40]}”.", hint)
            word = "".join(plain_words(written)) or None
            links.append(Link(at, at + 1, word, _cost(cost, place) if slash else 0.0, place))
    return normalised(links, 0, {len(choices): 0.0}, choices[0][1])


def _state(text: str, place: Place) -> int:
    if not (text.isdecimal() and len(text) < 16):
        raise NotationError(place, f"A state is a whole number, not “{text[:20]}”.", _FORMS)
    return int(text)


def _cost(text: str, place: Place) -> float:
    if not _COST.fullmatch(text):
        raise NotationError(place, f"A cost is a number such as 2.5, not “{text[:20]}”.")
    return float(text)
