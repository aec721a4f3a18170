"""Setting labels and formulae on a grid of character cells, with record types as tall brackets."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len

from engine.formulae import terms
from engine.formulae.records import in_reading_order
from engine.formulae.subtyping import Route
from engine.formulae.terms import Formula
from engine.notation.printing import UNICODE
from engine.trees.labels import Exists, Fo, Label, Modal, Requirement, Ty
from engine.trees.nodes import Node

CELL_EMS = 0.602
"""The width of a character of DejaVu Mono, which the pages bring with them."""
CELL_WIDTH = CELL_EMS * 13
ROW_HEIGHT = 17

_LINE_CELLS = 26
_UNFOLDED_LINE_CELLS = 44
_FOLDED_LINES = 3
_FOLDED_FIELDS = 4
_FOLDED_FIELD_CELLS = 34
_MOST_LINES = 200
_LABELS_KEPT, _LARGEST_KEPT = 2000, 200


class Span(NamedTuple):
    column: float
    row: int
    text: str
    classes: str = ""

    @property
    def cells(self) -> int:
        return cell_len(self.text)


class Brackets(NamedTuple):
    column: float
    row: int
    columns: float
    rows: int


@dataclass(frozen=True, slots=True)
class Box:
    columns: float = 0
    rows: int = 0
    spans: tuple[Span, ...] = ()
    brackets: tuple[Brackets, ...] = ()
    is_folded: bool = False

    @property
    def width(self) -> float:
        return round(self.columns * CELL_WIDTH, 1)

    @property
    def height(self) -> float:
        return self.rows * ROW_HEIGHT


def placed(parts: Sequence[tuple[float, int, Box]]) -> Box:
    if len(parts) == 1 and parts[0][:2] == (0, 0):
        return parts[0][2]
    return Box(
        max([column + box.columns for column, _, box in parts], default=0),
        max([row + box.rows for _, row, box in parts], default=0),
        tuple([Span(s.column + c, s.row + r, *s[2:]) for c, r, b in parts for s in b.spans]),
        tuple([Brackets(s.column + c, s.row + r, *s[2:]) for c, r, b in parts for s in b.brackets]),
        any(box.is_folded for _, _, box in parts),
    )


def text_box(text: str, classes: str = "") -> Box:
    return Box(cell_len(text), 1, (Span(0, 0, text, classes),))


def beside(boxes: Sequence[Box]) -> Box:
    parts, column = [], 0.0
    for box in boxes:
        parts.append((column, 0, box))
        column += box.columns
    return placed(parts)


def stacked(boxes: Sequence[Box], *, centred: bool = True) -> Box:
    widest = max((box.columns for box in boxes), default=0)
    parts, row = [], 0
    for box in boxes:
        parts.append(((widest - box.columns) / 2 if centred else 0, row, box))
        row += box.rows
    return placed(parts)


def shortened(text: str, cells: int) -> str:
    return text if len(text) <= cells else text[: cells - 1] + "…"


@dataclass(frozen=True, slots=True)
class Typesetter:
    folding: bool = True
    """Cut long formulae and records short."""
    new: frozenset[Route] = frozenset()
    """Fields to mark as added."""
    fields_shown: int = _FOLDED_FIELDS
    brief: bool = False
    """For a projector: only types, formulae, the main requirements, and what has just changed."""

    def formula(self, formula: Formula, classes: str = "", route: Route = ()) -> Box:
        """Text, with each record type set as a table under the text that leads up to it."""
        boxes, text = [], ""
        pieces = list(pieces_of(formula))
        records = [piece for piece in pieces if not isinstance(piece, str)]
        for piece in pieces:
            if isinstance(piece, str):
                text += piece
            elif self.folding and piece is not records[-1]:
                # What a function has been given so far can be read on its daughters.
                text += "[…]"
            else:
                boxes += [self._wrapped(text.strip(), classes), self._record(piece, classes, route)]
                text = ""
        whole = stacked([*boxes, self._wrapped(text.strip(), classes)])
        return replace(whole, is_folded=True) if self.folding and len(records) > 1 else whole

    def _wrapped(self, text: str, classes: str) -> Box:
        cells, most = (
            (_LINE_CELLS, _FOLDED_LINES) if self.folding else (_UNFOLDED_LINE_CELLS, _MOST_LINES)
        )
        lines = textwrap.wrap(text[: cells * (most + 1)], cells, break_on_hyphens=False)
        is_folded = len(lines) > most
        if is_folded:
            lines[most - 1 :] = [lines[most - 1][: cells - 2] + " …"]
        return replace(stacked([text_box(line, classes) for line in lines]), is_folded=is_folded)

    def _record(self, record: terms.Record | terms.OldRecord, classes: str, route: Route) -> Box:
        if isinstance(record, terms.OldRecord):
            rows = [
                (left, text_box(right, classes), classes)
                for left, right in UNICODE.old_record_rows(record)
            ]
        else:
            rows = [self._field(field, classes, route) for field in in_reading_order(record)]
        most = (1 if route else self.fields_shown) if self.folding else _MOST_LINES
        hidden = len(rows) - most if len(rows) > most + 1 else 0
        shown = [
            (shortened(left, _FOLDED_FIELD_CELLS) if self.folding else left, right, marks)
            for left, right, marks in rows[: len(rows) - hidden]
        ]
        # The colons line up, except before a nested record, which is wide enough already.
        widest = max((cell_len(left) for left, _, _ in shown), default=0)
        lines = []
        for left, right, marks in shown:
            padding = "" if right.brackets else " " * (widest - cell_len(left))
            lines.append(beside([text_box(f"{left}{padding} : ", marks), right]))
        lines += [replace(text_box(f"⋮ {hidden} more", "faint"), is_folded=True)] if hidden else []
        table = stacked(lines or [text_box(" ")], centred=False)
        frame = Box(
            table.columns + 2, table.rows, (), (Brackets(0, 0, table.columns + 2, table.rows),)
        )
        is_cut = any(left.endswith("…") for left, _, _ in shown)
        return placed([(0, 0, replace(frame, is_folded=is_cut)), (1, 0, table)])

    def _field(self, field: terms.Field, classes: str, route: Route) -> tuple[str, Box, str]:
        route = (*route, field.label)
        marks = f"{classes} added" if route in self.new else classes
        if field.content and field.type is None:
            inner = classes if isinstance(field.content, terms.Record) else marks
            return field.label, self.formula(field.content, inner, route), marks
        left, right = UNICODE.field_parts(field)
        return left, text_box(right, marks), marks

    def _label(self, label: Label, classes: str) -> Box:
        if isinstance(label, Fo) and (self.brief or has_record(label.formula)):
            return self.formula(label.formula, classes)
        return self._wrapped(UNICODE(label), classes)

    def node(self, node: Node, before: Node | None) -> Box:
        """The type and requirements, other labels, the formula, and last what was just removed."""
        old = before.held if before else frozenset()
        small: list[Box] = []
        large: list[Box] = []
        for label in sorted(node.labels, key=label_rank):
            if self.brief and not _is_essential(label) and (label in old or before is None):
                continue
            classes = ("requirement" if isinstance(label, Requirement) else "") + (
                "" if label in old else " added"
            )
            set_label = _kept_label if label.size < _LARGEST_KEPT else Typesetter._label
            (large if isinstance(label, Fo) else small).append(set_label(self, label, classes))
        gone = [label for label in (before.labels if before else ()) if label not in node.held]
        if self.brief:
            gone = [label for label in gone if not isinstance(label, Fo)]
        if self.brief and all(box.rows == 1 and not box.brackets for box in large):
            small, large = [*small, *large], []
        removed = [
            text_box(shortened(UNICODE(label), _LINE_CELLS - 6), "removed") for label in gone
        ]
        return stacked([*_flowed(small), *large, *_flowed(removed)] or [text_box(" ")])


# The same labels recur on every tree of a path, and after every edit.
_kept_label = lru_cache(_LABELS_KEPT)(Typesetter._label)


def has_record(formula: Formula) -> bool:
    return any(not isinstance(piece, str) for piece in pieces_of(formula))


def _is_essential(label: Label) -> bool:
    if isinstance(label, Requirement):
        return isinstance(label.label, Ty | Exists | Modal)
    return isinstance(label, Ty | Fo)


def label_rank(label: Label) -> tuple[bool, bool]:
    core = label.label if isinstance(label, Requirement) else label
    return not isinstance(core, Ty), not isinstance(label, Requirement)


def _flowed(boxes: Sequence[Box]) -> list[Box]:
    """As many labels to a line as fit, with commas between."""
    lines: list[Box] = []
    for box in boxes:
        if (
            lines
            and box.rows == lines[-1].rows == 1
            and lines[-1].columns + box.columns < _LINE_CELLS - 2
        ):
            lines[-1] = beside([lines[-1], text_box(", ", "faint"), box])
        else:
            lines.append(box)
    return lines


def pieces_of(formula: Formula) -> Iterator[str | terms.Record | terms.OldRecord]:
    if isinstance(formula, terms.Record | terms.OldRecord):
        yield formula
    elif isinstance(formula, terms.Lambda):
        yield f"λ{formula.variable}."
        yield from pieces_of(formula.body)
    elif isinstance(formula, terms.Merge):
        yield from pieces_of(formula.left)
        yield " ++ "
        yield from pieces_of(formula.right)
    else:
        yield UNICODE(formula)
