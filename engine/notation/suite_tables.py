"""Test suites that a spreadsheet has saved as CSV or TSV."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import PurePath

from engine.errors import InputError, Place
from engine.notation.decoding import check_lines, split_lines
from engine.notation.limits import MAX_SUITE_ITEMS
from engine.notation.source import Line
from engine.notation.suites import Item, looks_like_formula, read_suite, without_star

_HEADINGS = {
    "sentence": r"sentences?|input|i-input|utterances?|text|examples?|string",
    "judgement": r"judge?ments?|grammatical(ity)?|acceptab(le|ility)|good|ok|i-wf|well-?formed",
    "starred": r"star(red)?|ungrammatical|bad",
    "readings": r"(expected\W*)?(readings?|formulae?|formulas|meanings?|semantics)\W*\d*|expected",
    "context": r"context\W*\d*",
    "parser": r"parser|mode",
}
_GOOD = {"1", "1.0", "y", "yes", "true", "ok", "good", "grammatical", "accept", "✓", "+"}
_BAD = {"0", "0.0", "n", "no", "false", "*", "bad", "ungrammatical", "reject", "✗", "-"}
_DELIMITERS = "\t;,"
_ROWS_ABOVE_THE_HEADER = 10
_MOST_COLUMNS = 200

Row = tuple[int, list[str]]


def read_any_suite(text: str, name: str) -> list[Item]:
    """A test set, a plain list or a table. Raises `InputError` if there is no item in it."""
    check_lines(text, name)
    lines = split_lines(text)
    tables = [_rows(lines, delimiter, name) for delimiter in _DELIMITERS]
    headed = [rows for rows in map(_from_header, tables) if rows]
    is_table = PurePath(name).suffix.lower() in (".csv", ".tsv")
    if headed and (is_table or any(len(rows[0][1]) > 1 for rows in headed)):
        (_, header), *rows = max(headed, key=lambda rows: len(rows[0][1]))
        columns = list(map(_column, header))
        items = [item for row in _not_too_many(rows, name) for item in _item(row, columns, name)]
    elif is_table or any("\t" in line.partition("//")[0].strip() for line in lines[:1]):
        rows = _not_too_many(max(tables, key=_evenness), name)
        if any(len(cells) > 1 and all(map(_column, cells)) for _, cells in rows[:1]):
            raise InputError(f"{name}, line {rows[0][0]}, is a header with no column “sentence”.")
        items = [item for row in rows for item in _item(row, _guessed(row[1]), name)]
    else:
        items = read_suite(text, name)
    if not items:
        raise InputError(f"{name} has no sentences.")
    return items


def _not_too_many(rows: list[Row], name: str) -> list[Row]:
    if len(rows) > MAX_SUITE_ITEMS:
        raise InputError(f"{name} has more than {MAX_SUITE_ITEMS:,} rows.")
    return rows


def _rows(lines: Sequence[str], delimiter: str, name: str) -> list[Row]:
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True)
    rows = ((reader.line_num, [cell.strip() for cell in row[:_MOST_COLUMNS]]) for row in reader)
    filled = (
        (number, cells)
        for number, cells in rows
        if any(cells) and not cells[0].lower().startswith(("sep=", "//", "#", "```"))
    )
    try:
        # Enough to tell that there are too many.
        return list(islice(filled, _ROWS_ABOVE_THE_HEADER + MAX_SUITE_ITEMS + 1))
    except csv.Error:
        size = f"{csv.field_size_limit():,} characters"
        raise InputError(f"{name}, line {reader.line_num}, has a cell of over {size}.") from None


def _evenness(rows: Sequence[Row]) -> tuple[int, bool]:
    """The right delimiter cuts through no formula, and gives each row several cells."""
    cut = sum(cell.count("(") != cell.count(")") for _, cells in rows for cell in cells)
    return -cut, all(len(cells) > 1 for _, cells in rows)


def _column(heading: str) -> str:
    heading = heading.lower().strip(" ?:")
    return next((name for name, known in _HEADINGS.items() if re.fullmatch(known, heading)), "")


def _from_header(rows: list[Row]) -> list[Row]:
    """The header and the rows under it. A title may stand above."""
    for number, (_, cells) in enumerate(rows[:_ROWS_ABOVE_THE_HEADER]):
        if "sentence" in map(_column, cells):
            return rows[number:]
    return []


def _guessed(cells: Sequence[str]) -> list[str]:
    """Without a header, each cell is taken for what it looks like."""
    columns: list[str] = []
    for cell in cells:
        is_number = cell.isdecimal() and "sentence" not in columns
        if not cell or is_number:
            columns.append("")
        elif cell == "*" or ("sentence" in columns and cell.lower() in _GOOD | _BAD):
            columns.append("judgement")
        elif "sentence" not in columns:
            columns.append("sentence")
        else:
            columns.append("readings" if looks_like_formula(cell) else "")
    return columns


def _item(row: Row, columns: Sequence[str], name: str) -> Iterator[Item]:
    number, cells = row
    place = Place(name, number)
    if any(cells[len(columns) :]):
        message = f"{name}, line {number}, has more cells than the header."
        raise InputError(f"{message} Put a formula that holds commas in quotes.")

    def lines(column: str) -> list[str]:
        own = [cell for kind, cell in zip(columns, cells, strict=False) if kind == column]
        return [line.strip() for cell in own for line in cell.split("\n") if line.strip()]

    if not lines("sentence") or _column(lines("sentence")[0]) == "sentence":
        return
    *earlier, last = lines("sentence")
    sentence, starred = without_star(last)
    for column, bad in (("judgement", _BAD), ("starred", _GOOD | {"*", "x"})):
        for mark in map(str.lower, lines(column)):
            if mark not in bad | _GOOD | _BAD:
                message = f"{name}, line {number}: “{mark}” is not a judgement."
                raise InputError(f"{message} Write yes or no, 1 or 0, or *.")
            starred = starred or mark in bad
    parser = "".join(lines("parser")).lower()
    yield Item(
        sentence=sentence,
        place=place,
        context=(*lines("context"), *earlier),
        starred=starred,
        expected=() if starred else tuple(Line(text, place) for text in lines("readings")),
        dialogue=True if "dialog" in parser else False if "sentence" in parser else None,
    )
