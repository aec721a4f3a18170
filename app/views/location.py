"""The address of the parse page, which holds all of its state."""

from dataclasses import dataclass, replace
from typing import Any, Self

from werkzeug.datastructures import MultiDict

from app.resources import FIRST_GRAMMAR
from app.stepping.derivation import GRAINS, Grain
from app.views.query import Query

PARSERS = ("auto", "sentences", "dialogue")
_MOST_OPEN_FOLDS = 60
_LONGEST_CARRIED_TEXT = 20_000


def opened_folds(query: MultiDict[str, str]) -> tuple[int, ...]:
    parts = [part for part in query.get("open", "").split(".") if part.isdecimal()]
    return tuple(int(part[:9]) for part in parts[:_MOST_OPEN_FOLDS])


@dataclass(frozen=True, kw_only=True)
class Location(Query):
    PINNED = ("grammar", "version", "text", "parser")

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
            open=opened_folds(query),
            unfold=query.get("unfold") == "1",
            at=query.get("at"),
            lesson=query.get("lesson"),
            why=query.get("why") == "1",
        )

    def elsewhere(self) -> dict[str, str]:
        """What another page needs in order to show the same input."""
        query = (replace(self, is_pinned=False) if self.is_pinned else self).query()
        is_short = len(query.get("text", "")) <= _LONGEST_CARRIED_TEXT
        kept = ("grammar", "version", "draft", "parser", *["text", "part"] * is_short)
        return {name: value for name, value in query.items() if name in kept}

    def afresh(self, **changes: Any) -> str:
        """A link to another parse, of which no path or step has been chosen."""
        return self.link(**{"part": 1, "path": None, "step": None, "open": (), **changes})
