"""Lines of a grammar file: comments, paragraphs, and the filling in of parameters."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from engine.errors import Diagnostic, NotationError, Place
from engine.notation.decoding import MAX_LINES, count_lines, split_lines
from engine.notation.limits import LINE_TOO_LONG, MAX_LINE_LENGTH

_LONGEST_MISSPELLING = 40
_MOST_SPELLINGS_COMPARED = 2_000
# The `L` of `\/L` is a step, whatever the parameters are called.
_IDENTIFIER = re.compile(r"(?<![\w/\\↑↓])\w+")


@dataclass(frozen=True, slots=True)
class Line:
    """Trimmed text, and the place of its first character."""

    text: str
    place: Place
    written: "Line | None" = None
    """The line as it stands in the file, if parameters have been filled in since."""
    arguments: Mapping[str, str] | None = None

    def place_at(self, offset: int) -> Place:
        """Where in the file the character at `offset` came from."""
        if self.written and self.arguments:
            for name in _IDENTIFIER.finditer(self.written.text):
                filled = self.arguments.get(name[0], name[0])
                if offset <= name.start():
                    break
                if name[0] in self.arguments:
                    offset = max(name.start(), offset - len(filled) + len(name[0]))
        return Place(self.place.file, self.place.line, self.place.column + offset)

    def after(self, length: int) -> "Line":
        rest = self.text[length:].lstrip()
        return Line(rest, self.place_at(len(self.text) - len(rest)))

    def filled(self, arguments: Mapping[str, str]) -> "Line":
        """Replace whole identifiers, all at once."""
        for parameter in arguments:
            if parameter in self.text:
                self._check_filled_length(arguments)
                text = _IDENTIFIER.sub(lambda name: arguments.get(name[0], name[0]), self.text)
                return Line(text, self.place, self, arguments)
        return self

    def _check_filled_length(self, arguments: Mapping[str, str]) -> None:
        """Before the text is made, since it could take gigabytes."""
        if len(self.text) * max(map(len, arguments.values())) > MAX_LINE_LENGTH:
            names = _IDENTIFIER.findall(self.text)
            if sum(len(arguments.get(name, name)) for name in names) > MAX_LINE_LENGTH:
                raise NotationError(self.place, LINE_TOO_LONG)


class SourceFile:
    """A file without its comments, which leave spaces behind so that columns stay true."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.diagnostics: list[Diagnostic] = []
        if count_lines(text) > MAX_LINES:
            message = f"This file has more than {MAX_LINES:,} lines, so it is left out."
            self.diagnostics.append(Diagnostic(Place(name), "error", message))
            text = ""
        self._written = split_lines(text)
        self._opened: Place | None = None
        self.code = [
            self._uncommented(line, number) if self._opened or "//" in line else line
            for number, line in enumerate(self._written, start=1)
        ]
        if max(map(len, self.code)) > MAX_LINE_LENGTH:
            self.code = [self._shortened(code, n) for n, code in enumerate(self.code, start=1)]
        if self._opened:
            message = "This comment is never closed, so it hides the rest of the file."
            hint = "Close it with *//, or write // * for a one-line comment."
            self.diagnostics.append(Diagnostic(self._opened, "warning", message, hint))

    def _shortened(self, code: str, number: int) -> str:
        """It stays too long, so that what it belongs to is refused and not misread."""
        text = code.strip()
        if len(text) <= MAX_LINE_LENGTH:
            return code if len(code) <= MAX_LINE_LENGTH else text
        self.diagnostics.append(Diagnostic(Place(self.name, number), "error", LINE_TOO_LONG))
        return text[: 2 * MAX_LINE_LENGTH]

    def _uncommented(self, line: str, number: int) -> str:
        line = _without_spans(line)
        if self._opened:
            end = line.find("*//")
            if end < 0:
                return ""
            self._opened, line = None, " " * (end + 3) + line[end + 3 :]
        if (start := line.find("//*")) >= 0:
            self._opened = Place(self.name, number, start + 1)
        return line.partition("//")[0]

    def line(self, number: int) -> Line:
        code = self.code[number - 1]
        return Line(code.strip(), Place(self.name, number, len(code) - len(code.lstrip()) + 1))

    def paragraphs(self) -> Iterator[list[Line]]:
        """A blank line ends a paragraph. A line that held only a comment does not."""
        paragraph: list[Line] = []
        for number, (written, code) in enumerate(zip(self._written, self.code, strict=True), 1):
            if code.strip():
                paragraph.append(self.line(number))
            elif paragraph and not written.strip():
                yield paragraph
                paragraph = []
        if paragraph:
            yield paragraph


def _without_spans(line: str) -> str:
    kept, done = [], 0
    while (start := line.find("//*", done)) >= 0 and (end := line.find("*//", start + 3)) >= 0:
        kept += [line[done:start], " " * (end + 3 - start)]
        done = end + 3
    return "".join([*kept, line[done:]])


def suggestion(name: str, known: Iterable[str]) -> str:
    """A hint that names the nearest spelling, or nothing."""
    if len(name) > _LONGEST_MISSPELLING:
        return ""
    words = list(known)
    if len(words) > _MOST_SPELLINGS_COMPARED:
        # One slip leaves either the start of a word or its end as it was.
        half = max(1, len(name) // 2 - 1)
        start, end = name[:half], name[-half:]
        words = [word for word in words if word.startswith(start) or word.endswith(end)]
    nearest = get_close_matches(name, words[:_MOST_SPELLINGS_COMPARED], n=1, cutoff=0.7)
    return f"Did you mean “{nearest[0]}”?" if nearest else ""
