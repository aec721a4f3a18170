"""Comparing the files of two versions, and merging two edits of one."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from engine.notation.files import in_reading_order

_CONTEXT_LINES = 3
_MOST_LINES_SHOWN = 3000
_LONGEST_COMPARED_IN_DETAIL = 3000


@dataclass(frozen=True, slots=True)
class DiffLine:
    kind: str
    """same, removed or added."""
    old: int | None
    new: int | None
    text: str


@dataclass(frozen=True, slots=True)
class FileDiff:
    name: str
    hunks: list[list[DiffLine]]
    """Empty if only the ends of lines differ."""
    added: int
    removed: int
    is_cut: bool


@dataclass(frozen=True, order=True, slots=True)
class _Edit:
    """Old lines `start` to `stop` become `lines`."""

    start: int
    stop: int
    lines: tuple[str, ...]


def _lines(text: str) -> list[str]:
    return re.split(r"\r\n|\r|\n", text)


def _edits(old: Sequence[str], new: Sequence[str]) -> list[_Edit]:
    shortest = min(len(old), len(new))
    head = next((n for n in range(shortest) if old[n] != new[n]), shortest)
    tail = next((n for n in range(shortest - head) if old[~n] != new[~n]), shortest - head)
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    # Lines such as `ELSE abort` recur so often that matching them all takes quadratic time.
    matcher = SequenceMatcher(None, old, new, autojunk=len(new) > _LONGEST_COMPARED_IN_DETAIL)
    return [
        _Edit(head + start, head + stop, tuple(new[first:last]))
        for kind, start, stop, first, last in matcher.get_opcodes()
        if kind != "equal"
    ]


def _aligned(old: Sequence[str], new: Sequence[str]) -> Iterator[DiffLine]:
    at = shift = 0
    for edit in [*_edits(old, new), _Edit(len(old), len(old), ())]:
        yield from (DiffLine("same", n + 1, n + 1 + shift, old[n]) for n in range(at, edit.start))
        yield from (DiffLine("removed", n + 1, None, old[n]) for n in range(edit.start, edit.stop))
        for n, text in enumerate(edit.lines, start=edit.start + shift + 1):
            yield DiffLine("added", None, n, text)
        at, shift = edit.stop, shift + len(edit.lines) - (edit.stop - edit.start)


def _file_diff(name: str, old: str | None, new: str | None) -> FileDiff:
    lines = list(_aligned(*[[] if text is None else _lines(text) for text in (old, new)]))
    changed = [n for n, line in enumerate(lines) if line.kind != "same"]
    near = {m for n in changed for m in range(n - _CONTEXT_LINES, n + _CONTEXT_LINES + 1)}
    shown = sorted(n for n in near if 0 <= n < len(lines))
    hunks: list[list[DiffLine]] = []
    for n in shown[:_MOST_LINES_SHOWN]:
        if not hunks or n - 1 not in near:
            hunks.append([])
        hunks[-1].append(lines[n])
    added = sum(line.kind == "added" for line in lines)
    return FileDiff(name, hunks, added, len(changed) - added, len(shown) > _MOST_LINES_SHOWN)


def differences(old: Mapping[str, str], new: Mapping[str, str]) -> list[FileDiff]:
    names = [name for name in in_reading_order({*old, *new}) if old.get(name) != new.get(name)]
    return [_file_diff(name, old.get(name), new.get(name)) for name in names]


def merged(base: str, mine: str, theirs: str) -> tuple[str, bool]:
    """Both edits of `base`, and whether they clash. Where they do, mine is kept."""
    lines = _lines(base)
    own = _edits(lines, _lines(mine))
    others = [edit for edit in _edits(lines, _lines(theirs)) if edit not in own]
    apart = [e for e in others if not any(e.start < o.stop and o.start < e.stop for o in own)]
    for edit in sorted([*own, *apart], reverse=True):
        lines[edit.start : edit.stop] = edit.lines
    return "\n".join(lines), len(apart) < len(others)
