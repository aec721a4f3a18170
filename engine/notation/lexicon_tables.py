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
_CELLS = {d: re.compile(rf'(?: *"((?:[^"]|"")*+)" *|([^{d}]*)){d}') for d in "\t;,"}
_WORD_AND_TEMPLATE = re.compile(r"\S+\t[\w-]+")
_WORD_HEADING = re.compile(r"(?:word|form|word[ _]?form|lexeme|token)s?")
_TEMPLATE_HEADING = re.compile(r"(?:template(?:[ _]name)?|lexical[ _-]?action|category)s?")
_ASIDE_HEADING = re.compile(r"(?:note|comment|remark|gloss|example|source|id|no\.?|#)s?")
_TRUTH_VALUES = ("TRUE", "FALSE")


def as_plain_rows(text: str) -> str:
    """A lexicon that shows no sign of a spreadsheet comes back untouched."""
    top = (found[0][:MAX_LINE_LENGTH] for found in _CODE_LINE.finditer(text))
    sample = list(islice(filter(_is_row, top), _LINES_SAMPLED))
    delimiter = next((d for d in ";," if _separates(d, sample)), "\t")
    above, header = _header(sample, delimiter)
    is_sheet = delimiter != "\t" or bool(header) or _is_padded(sample)
    has_signs = "\t" in text and any(sign in text for sign in ('"', *_TRUTH_VALUES))
    if not (is_sheet or has_signs) or count_lines(text) > MAX_LINES:
        return text
    lines = split_lines(text)
    order = _column_order(header)
    rows = [_plain(line, delimiter, order, len(header), is_sheet) for line in lines]
    if header:
        numbers = (number for number, line in enumerate(lines) if _is_row(line))
        for number in islice(numbers, above + 1):
            rows[number] = f"// {rows[number]}"
    return text if rows == lines else "\n".join(rows)


def _is_row(line: str) -> bool:
    return bool(line.strip(" \t,;")) and not line.lstrip(' \t"\ufeff').startswith(("//", "sep="))


def _columns(line: str, delimiter: str) -> list[str]:
    found = _CELLS[delimiter].findall(line + delimiter)
    return [(bare or quoted.replace('""', '"')).strip() for quoted, bare in found]


def _cells(line: str, delimiter: str) -> list[str]:
    """Empty cells only line the columns up, as runs of tabs do."""
    return list(filter(None, _columns(line, delimiter)))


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
    return fitting > len(sample) / 2 or bool(_header(sample, delimiter)[1])


def _header(sample: Sequence[str], delimiter: str) -> tuple[int, list[str]]:
    """The number of title lines above the header, and its headings, if there is one."""
    for number, line in enumerate(sample[:_LINES_ABOVE_THE_HEADER]):
        if _cells(line, delimiter)[1:]:
            headings = _columns(line.lower(), delimiter)
            if all(any(map(h.fullmatch, headings)) for h in (_WORD_HEADING, _TEMPLATE_HEADING)):
                return number, headings
            break
    return 0, []


def _column_order(headings: Sequence[str]) -> list[int]:
    """Word, template, arguments. Empty if there is no header, or it is only lined up with tabs."""
    if not headings or "\t\t" in "\t".join(headings).rstrip("\t"):
        return []
    first = [
        next(n for n, heading in enumerate(headings) if kind.fullmatch(heading))
        for kind in (_WORD_HEADING, _TEMPLATE_HEADING)
    ]
    return first + [
        n
        for n, heading in enumerate(headings)
        if n not in first and not _ASIDE_HEADING.fullmatch(heading) and (heading or n > min(first))
    ]


def _is_padded(sample: Sequence[str]) -> bool:
    widths = {line.count("\t") for line in sample}
    return len(widths) == 1 and any(line.endswith("\t") for line in sample)


def _plain(line: str, delimiter: str, order: Sequence[int], width: int, is_sheet: bool) -> str:
    if line.lstrip().startswith("//") or len(line) > MAX_LINE_LENGTH:
        return line
    if is_sheet and line.startswith("sep="):
        return f"// {line}"
    if not (is_sheet or line.startswith(_TRUTH_VALUES) or _needed_quotes(line)):
        return line
    cells = _columns(line, delimiter)
    if order and not cells[0].startswith("//"):
        cells = [cells[n] for n in order if n < len(cells)] + cells[width:]
    return "\t".join(map(_as_typed, filter(None, cells)))


def _needed_quotes(line: str) -> bool:
    """Someone who writes `"x"` in a plain lexicon may mean the quotes. A spreadsheet does not."""
    if '"' not in line:
        return False
    found = _CELLS["\t"].findall(line + "\t")
    quotes_template = any(quoted for quoted, _ in found[1:2])
    return quotes_template or any(re.search('[,;" ]', quoted) for quoted, _ in found)


def _as_typed(cell: str) -> str:
    if cell in _TRUTH_VALUES:
        return cell.lower()
    # A space would cut `f(x, y)` or `e > t` into several arguments.
    return cell if "//" in cell else re.sub(r"(?<=[^\s][,>→^])\s+| ([>→]) ", r"\1", cell)
