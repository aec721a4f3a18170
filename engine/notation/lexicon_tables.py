"""Lexicons that a spreadsheet has saved, turned into plain rows on the same lines."""

import re
from collections.abc import Sequence
from itertools import islice

from engine.notation.decoding import MAX_LINES, count_lines, split_lines
from engine.notation.limits import MAX_LINE_LENGTH

_LINES_SAMPLED = 200
_LINES_ABOVE_THE_HEADER = 10
_CODE_LINE = re.compile(r"[^\r\n]+")
# Not the csv module, for which a word `"` would open a cell that swallows the rows below.
_CELLS = {d: re.compile(rf' *"((?:[^"]|"")*+)" *(?={d}|$)|([^{d}]+)') for d in "\t;,"}
_WORD_AND_TEMPLATE = re.compile(r"\S+\t[\w-]+")
_HEADER = re.compile(
    r"(?:word|form|word[ _]?form|lexeme|token)s?\s+"
    r"(?:(?:template|lexical[ _-]?action|category)s?\b"
    r"|(?:action|type|class|pos)\s+(?:arg|param))",
    re.IGNORECASE,
)
_TRUTH_VALUES = ("TRUE", "FALSE")


def as_plain_rows(text: str) -> str:
    """A lexicon that shows no sign of a spreadsheet comes back untouched."""
    top = (found[0][:MAX_LINE_LENGTH] for found in _CODE_LINE.finditer(text))
    sample = list(islice(filter(_is_row, top), _LINES_SAMPLED))
    delimiter = next((d for d in ";," if _separates(d, sample)), "\t")
    has_header = any(_is_header(line, delimiter) for line in sample[:1]) or (
        _title_lines(sample, delimiter) > 0
    )
    is_sheet = delimiter != "\t" or has_header or _is_padded(sample)
    has_signs = "\t" in text and any(sign in text for sign in ('"', *_TRUTH_VALUES))
    if not (is_sheet or has_signs) or count_lines(text) > MAX_LINES:
        return text
    lines = split_lines(text)
    rows = [_plain(line, delimiter, is_sheet) for line in lines]
    if has_header:
        numbers = (number for number, line in enumerate(lines) if _is_row(line))
        for number in islice(numbers, _title_lines(sample, delimiter) + 1):
            rows[number] = f"// {rows[number]}"
    return text if rows == lines else "\n".join(rows)


def _is_row(line: str) -> bool:
    return bool(line.strip(" \t,;")) and not line.lstrip(' \t"\ufeff').startswith(("//", "sep="))


def _cells(line: str, delimiter: str) -> list[str]:
    """Empty cells only line the columns up, as runs of tabs do."""
    found = _CELLS[delimiter].findall(line)
    return [cell for quoted, bare in found if (cell := (bare or quoted.replace('""', '"')).strip())]


def _separates(delimiter: str, sample: Sequence[str]) -> bool:
    """Whether most lines are a word and a template, or a whole row and then empty cells."""
    rows = [(line, _cells(line, delimiter)) for line in sample if delimiter in line]
    fitting = sum(
        bool(_WORD_AND_TEMPLATE.fullmatch("\t".join(cells[:2])))
        if cells[1:]
        else line.endswith(delimiter)
        for line, cells in rows
        if "\t" not in line.strip()
    )
    return fitting > len(sample) / 2


def _is_header(line: str, delimiter: str) -> bool:
    return bool(_HEADER.match(" ".join(_cells(line, delimiter))))


def _title_lines(sample: Sequence[str], delimiter: str) -> int:
    """How many lines of one cell stand above a header of several."""
    for number, line in enumerate(sample[:_LINES_ABOVE_THE_HEADER]):
        if _cells(line, delimiter)[1:]:
            return number if _is_header(line, delimiter) else 0
    return 0


def _is_padded(sample: Sequence[str]) -> bool:
    widths = {line.count("\t") for line in sample}
    return len(widths) == 1 and any(line.endswith("\t") for line in sample)


def _plain(line: str, delimiter: str, is_sheet: bool) -> str:
    if line.lstrip().startswith("//") or len(line) > MAX_LINE_LENGTH:
        return line
    if is_sheet and line.startswith("sep="):
        return f"// {line}"
    if not (is_sheet or line.startswith(_TRUTH_VALUES) or _needed_quotes(line)):
        return line
    return "\t".join(map(_as_typed, _cells(line, delimiter)))


def _needed_quotes(line: str) -> bool:
    """Someone who writes `"x"` in a plain lexicon may mean the quotes. A spreadsheet does not."""
    if '"' not in line:
        return False
    found = _CELLS["\t"].findall(line)
    quotes_template = any(quoted for quoted, _ in found[1:2])
    return quotes_template or any(re.search('[,;" ]', quoted) for quoted, _ in found)


def _as_typed(cell: str) -> str:
    if cell in _TRUTH_VALUES:
        return cell.lower()
    # A space would cut `f(x, y)` or `e > t` into several arguments.
    return cell if "//" in cell else re.sub(r"(?<=[^\s][,>→^])\s+| ([>→]) ", r"\1", cell)
