"""Setting labels and formulae on a grid of character cells, with record types as tall brackets."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.cells import cell_len

from app.drawing.boxes import Box, beside, bracketed, folded, stacked, text_box
from engine.formulae import terms
from engine.formulae.records import in_reading_order
from engine.formulae.subtyping import Route
from engine.formulae.terms import Formula
from engine.memo import Memo
from engine.notation.printing import UNICODE
from engine.trees.labels import Exists, Fo, Label, Modal, Requirement, Ty
from engine.trees.nodes import Node

_LINE_CELLS = 26
_UNFOLDED_LINE_CELLS = 44
_FOLDED_LINES = 3
_FOLDED_FIELDS = 4
_FOLDED_FIELD_CELLS = 34
_MOST_LINES = 200
_COMMA = text_box(", ", "faint")
_LABELS: Memo[tuple[object, ...], tuple[Box, Label]] = Memo(20_000)
"""The same labels recur on every tree of a path, and after every edit. Each weighs its size."""
_TEXTS: Memo[int, tuple[str, Label]] = Memo(20_000)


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
        return folded(whole, self.folding and len(records) > 1)

    def _wrapped(self, text: str, classes: str) -> Box:
        cells, most = (
            (_LINE_CELLS, _FOLDED_LINES) if self.folding else (_UNFOLDED_LINE_CELLS, _MOST_LINES)
        )
        if 0 < len(text) <= cells and text.isprintable() and not text.endswith(" "):
            return text_box(text, classes)
        lines = textwrap.wrap(text[: cells * (most + 1)], cells, break_on_hyphens=False)
        is_folded = len(lines) > most
        if is_folded:
            lines[most - 1 :] = [lines[most - 1][: cells - 2] + " …"]
        return folded(stacked([text_box(line, classes) for line in lines]), is_folded)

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
            padding = "" if right.has_brackets else " " * (widest - cell_len(left))
            lines.append(beside([text_box(f"{left}{padding} : ", marks), right]))
        lines += [folded(text_box(f"⋮ {hidden} more", "faint"))] if hidden else []
        table = stacked(lines or [text_box(" ")], centred=False)
        return folded(bracketed(table), any(left.endswith("…") for left, _, _ in shown))

    def _field(self, field: terms.Field, classes: str, route: Route) -> tuple[str, Box, str]:
        route = (*route, field.label)
        marks = f"{classes} added" if route in self.new else classes
        if field.content and field.type is None:
            inner = classes if isinstance(field.content, terms.Record) else marks
            return field.label, self.formula(field.content, inner, route), marks
        left, right = UNICODE.field_parts(field)
        return left, text_box(right, marks), marks

    def _label(self, label: Label, classes: str) -> Box:
        # By identity, since record types that are equal may order their fields differently.
        key = id(label), classes, self.folding, self.new, self.fields_shown, self.brief
        if kept := _LABELS.get(key):
            return kept[0]
        if classes == "removed":
            box = text_box(shortened(written(label), _LINE_CELLS - 6), classes)
        elif isinstance(label, Fo) and (self.brief or has_record(label.formula)):
            box = self.formula(label.formula, classes)
        else:
            box = self._wrapped(written(label), classes)
        return _LABELS.keep(key, (box, label), label.size)[0]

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
            (large if isinstance(label, Fo) else small).append(self._label(label, classes))
        gone = [label for label in (before.labels if before else ()) if label not in node.held]
        if self.brief:
            gone = [label for label in gone if not isinstance(label, Fo)]
        if self.brief and all(box.rows == 1 and not box.has_brackets for box in large):
            small, large = [*small, *large], []
        removed = [self._label(label, "removed") for label in gone]
        return stacked([*_flowed(small), *large, *_flowed(removed)] or [text_box(" ")])


def written(label: Label) -> str:
    """As `as_unicode`, but remembered."""
    key = id(label)
    return (_TEXTS.get(key) or _TEXTS.keep(key, (UNICODE(label), label), label.size))[0]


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
    lines: list[list[Box]] = []
    columns = 0.0
    for box in boxes:
        if lines and box.rows == lines[-1][0].rows == 1 and columns + box.columns < _LINE_CELLS - 2:
            lines[-1] += _COMMA, box
            columns += _COMMA.columns + box.columns
        else:
            lines.append([box])
            columns = box.columns
    return [beside(line) if line[1:] else line[0] for line in lines]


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
