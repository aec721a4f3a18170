"""The address of the parse page, which holds all of its state."""

from dataclasses import dataclass, fields
from typing import Any, Self
from urllib.parse import quote_plus

from werkzeug.datastructures import MultiDict

from app.resources import FIRST_GRAMMAR
from app.stepping.derivation import GRAINS, Grain
from engine.values import cached

PARSERS = ("auto", "sentences", "dialogue")
_MOST_OPEN_FOLDS = 60
_LONGEST_REPEATED_TEXT = 600
_LONGEST_CARRIED_TEXT = 20_000


@dataclass(frozen=True, kw_only=True)
class Location:
    grammar: str = FIRST_GRAMMAR
    version: int | None = None
    draft: str | None = None
    text: str | None = None
    parser: str = "auto"
    part: int = 1
    """Which of the dialogues in the text, where blank lines separate several."""
    path: int | None = None
    """The number of the tree at which the chosen path ends."""
    tree: int | None = None
    """A tree to show. It picks a path and a step, which then take its place."""
    step: int | None = None
    at: str | None = None
    """A word or rule to stop after, for addresses that are written by hand."""
    by: Grain = "action"
    open: tuple[int, ...] = ()
    unfold: bool = False
    why: bool = False
    """Whether every rule and entry is tried on the tree."""
    lesson: str | None = None
    """The lesson to show above the parse, and which of its stops: `link.3`."""

    @classmethod
    def read(cls, query: MultiDict[str, str]) -> Self:
        """Anything that makes no sense falls back to its default."""
        opened = [part for part in query.get("open", "").split(".") if part.isdecimal()]
        return cls(
            grammar=query.get("grammar") or cls.grammar,
            version=query.get("version", type=int),
            draft=query.get("draft"),
            text=query.get("text"),
            parser=next((p for p in PARSERS if p == query.get("parser")), cls.parser),
            part=query.get("part", 1, type=int),
            path=query.get("path", type=int),
            tree=query.get("tree", type=int),
            step=query.get("step", type=int),
            by=next((grain for grain in GRAINS if grain == query.get("by")), cls.by),
            open=tuple(int(part[:9]) for part in opened[:_MOST_OPEN_FOLDS]),
            unfold=query.get("unfold") == "1",
            at=query.get("at"),
            lesson=query.get("lesson"),
            why=query.get("why") == "1",
        )

    def _is_written(self, name: str, value: object) -> bool:
        return name == "grammar" or value != _DEFAULTS[name]

    def query(self) -> dict[str, str]:
        values = {name: getattr(self, name) for name in _DEFAULTS}
        return {name: _written(v) for name, v in values.items() if self._is_written(name, v)}

    def _pair(self, name: str, value: object) -> str:
        return f"{name}={quote_plus(_written(value))}" if self._is_written(name, value) else ""

    @cached
    def _pairs(self) -> dict[str, str]:
        """A page has hundreds of links, which differ in a value or two."""
        return {name: self._pair(name, getattr(self, name)) for name in _DEFAULTS}

    def link(self, **changes: Any) -> str:
        """A long text is not repeated in every link. After `#?`, the script supplies it."""
        pairs = self._pairs | {name: self._pair(name, value) for name, value in changes.items()}
        is_long = "text" not in changes and len(pairs["text"]) > _LONGEST_REPEATED_TEXT
        if is_long:
            del pairs["text"]
        return "#" * is_long + "?" + "&".join(filter(None, pairs.values()))

    def elsewhere(self) -> dict[str, str]:
        """What another page needs in order to show the same input."""
        query = Location(**{name: getattr(self, name) for name in _DEFAULTS}).query()
        is_short = len(query.get("text", "")) <= _LONGEST_CARRIED_TEXT
        kept = ("grammar", "version", "draft", "parser", *["text", "part"] * is_short)
        return {name: value for name, value in query.items() if name in kept}

    def afresh(self, **changes: Any) -> str:
        """A link to another parse, of which no path or step has been chosen."""
        return self.link(**{"part": 1, "path": None, "step": None, "open": (), **changes})


@dataclass(frozen=True, kw_only=True)
class PinnedLocation(Location):
    """Within a permanent link, which fixes the grammar and the input."""

    def _is_written(self, name: str, value: object) -> bool:
        # An empty query means the pinned step, so `by` is always written.
        is_fixed = name in ("grammar", "version", "text", "parser")
        return name == "by" or (not is_fixed and super()._is_written(name, value))


_DEFAULTS = {field.name: field.default for field in fields(Location)}


def _written(value: object) -> str:
    if isinstance(value, tuple):
        return ".".join(map(str, value))
    return "1" if value is True else str(value)
