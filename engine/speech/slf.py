"""HTK's Standard Lattice Format, with words on the nodes or on the links."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from math import e, isfinite, log

from engine.errors import NotationError, Place
from engine.speech.graph import Link, WordGraph, normalised

# A quote opens a string only if it is closed: PocketSphinx writes 'em as it is.
_FIELD = re.compile(r"""([^\s=]+)=("(?:\\.|[^"\\])*"(?!\S)|'(?:\\.|[^'\\=])*'(?!\S)|\S*)|\S+""")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)")
_NO_WORD = re.compile(r"!\w+|</?s>|<sil>|<eps>|sil|sp|\[\w+\]|\+\+?\w+\+\+?|#|", re.IGNORECASE)
_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_LONG_NAMES = {"NODES": "N", "LINKS": "L", "WORD": "W", "START": "S", "END": "E", "acoustic": "a"}
_LARGEST_SCORE = 1e30


@dataclass(frozen=True, slots=True)
class _Entry:
    """The fields of a line, each with its value and its column."""

    fields: dict[str, tuple[str, int]]
    file: str
    line: int

    def place(self, name: str | None = None) -> Place:
        return Place(self.file, self.line, self.fields[name][1] if name else 1)

    def number(self, name: str) -> float:
        text = self.fields[name][0]
        try:
            value = float(text)
        except ValueError:
            value = float("nan")
        if not (isfinite(value) and abs(value) <= _LARGEST_SCORE):
            raise NotationError(self.place(name), f"{name}= needs a number, not “{text[:20]}”.")
        return value

    def node(self, name: str) -> int:
        if name not in self.fields:
            raise NotationError(self.place(), f"This link has no {name}=.", "It needs S= and E=.")
        text = self.fields[name][0]
        if not (text.isdecimal() and len(text) < 16):
            message = f"{name}= needs a whole number, not “{text[:20]}”."
            raise NotationError(self.place(name), message)
        return int(text)

    @property
    def word(self) -> str | None:
        text = self.fields.get("W", ("",))[0]
        if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'":
            text = text[1:-1]
        if "\\" in text:
            text = _ESCAPE.sub(_unescaped, text.encode()).decode(errors="replace")
        return None if _NO_WORD.fullmatch(text) else _VARIANT.sub("", text).lower()


def _unescaped(escape: re.Match[bytes]) -> bytes:
    return bytes([int(escape[1], 8)]) if len(escape[1]) == 3 else escape[1]


def is_slf(lines: Sequence[str]) -> bool:
    first = next((line for line in map(str.strip, lines) if line and line[0] != "#"), "")
    return bool(re.match(r"\w+=", first))


def read_slf(lines: Sequence[str], name: str) -> WordGraph:
    header: dict[str, _Entry] = {}
    nodes: dict[int, _Entry] = {}
    entries = []
    for entry in _entries(lines, name):
        if "J" in entry.fields:
            entries.append(entry)
        elif "SUBLAT" in entry.fields or {"I", "L"} <= entry.fields.keys():
            raise NotationError(entry.place(), "Sub-lattices are not read.", "Expand them first.")
        elif "I" not in entry.fields:
            header |= dict.fromkeys(entry.fields, entry)
        elif nodes.setdefault(entry.node("I"), entry) is not entry:
            raise NotationError(entry.place("I"), f"Node {entry.node('I')} is defined twice.")
    if not entries:
        raise NotationError(Place(name), "The graph is empty: it has no links (J=).")
    # A node's word is scored by the links that enter it in HTK, and that leave it in PocketSphinx.
    on_source = any(line.startswith("#") and "pocketsphinx" in line.lower() for line in lines[:5])
    words = {number: node.word for number, node in nodes.items()}
    base = _base(header)
    links = []
    for entry in entries:
        source, target = _known(entry, "S", nodes), _known(entry, "E", nodes)
        word = entry.word if "W" in entry.fields else words[source if on_source else target]
        links.append(Link(source, target, word, _cost(entry, base), entry.place()))
    _check_count(header, "N", len(nodes), "nodes")
    _check_count(header, "L", len(links), "links")
    start, end = (_terminal(which, header, nodes, links) for which in ("start", "end"))
    links.append(Link("start", start, None if on_source else words[start], 0.0, Place(name)))
    links.append(Link(end, "end", words[end] if on_source else None, 0.0, Place(name)))
    return normalised(links, "start", {"end": 0.0}, nodes[start].place())


def _entries(lines: Sequence[str], name: str) -> Iterator[_Entry]:
    for number, line in enumerate(lines, start=1):
        fields = {}
        for found in _FIELD.finditer(line):
            if found[0].startswith("#"):
                break
            if found[1] is None:
                message = f"Expected a field such as W=paris, but found “{found[0][:20]}”."
                raise NotationError(Place(name, number, found.start() + 1), message)
            fields[_LONG_NAMES.get(found[1], found[1])] = found[2], found.start() + 1
        if fields:
            yield _Entry(fields, name, number)


def _known(entry: _Entry, field: str, nodes: dict[int, _Entry]) -> int:
    node = entry.node(field)
    if node not in nodes:
        message = f"{field}={node} dangles: no line defines a node I={node}."
        raise NotationError(entry.place(field), message)
    return node


def _base(header: dict[str, _Entry]) -> float:
    base = header["base"].number("base") if "base" in header else e
    if base < 0 or base == 1:
        raise NotationError(header["base"].place("base"), f"{base:g} is no base for logarithms.")
    return base


def _cost(entry: _Entry, base: float) -> float:
    if "a" not in entry.fields:
        return 0.0
    score = entry.number("a")
    if base:
        return -score * log(base)
    if score <= 0:
        raise NotationError(entry.place("a"), "With base=0, a= is a likelihood above zero.")
    return -log(score)


def _check_count(header: dict[str, _Entry], field: str, found: int, what: str) -> None:
    if field in header and (promised := header[field].node(field)) != found:
        message = f"The header promises {promised} {what}, but the file has {found}."
        raise NotationError(header[field].place(field), message, "Is it cut short?")


def _terminal(
    which: str, header: dict[str, _Entry], nodes: dict[int, _Entry], links: Sequence[Link]
) -> int:
    """The node that the header names, or else the only one that no link enters, or leaves."""
    if which in header:
        return _known(header[which], which, nodes)
    sources: set[Hashable] = {link.start for link in links}
    targets: set[Hashable] = {link.end for link in links}
    outer = sources - targets if which == "start" else targets - sources
    found = [node for node in nodes if node in outer]
    if len(found) > 1:
        message = f"Nodes {found[0]} and {found[1]} could both be the {which}, so one dangles."
        raise NotationError(nodes[found[1]].place(), message, f"Link it, or give {which}=.")
    # With no such node there is a cycle, which normalising reports.
    return found[0] if found else next(iter(nodes))
