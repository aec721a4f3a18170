"""One sentence under two grammars, side by side."""

from dataclasses import dataclass, replace
from typing import Self

from flask import Blueprint, render_template, request
from werkzeug.datastructures import MultiDict

from app.library import library
from app.stepping.derivation import GRAINS
from app.views.bench import Bench
from app.views.errors import wants_fragment
from app.views.finding import find_edition
from app.views.location import Location
from app.views.other_bench import OtherBench, bench_for
from app.views.query import Query

blueprint = Blueprint("compare", __name__)


@dataclass(frozen=True, kw_only=True)
class Asked(Query):
    ALWAYS_WRITTEN = ("grammar", "other", "text", "by")

    grammar: str = "english"
    version: int | None = None
    draft: str | None = None
    other: str = "ddg-english"
    text: str = "john thought mary saw sue"
    path: int | None = None
    other_path: int | None = None
    """The analysis that is chosen on each side."""
    step: int | None = None
    """How many words have been heard."""
    by: str = "word"

    @classmethod
    def read(cls, query: MultiDict[str, str]) -> Self:
        return cls(
            grammar=query.get("grammar") or cls.grammar,
            version=query.get("version", type=int),
            draft=query.get("draft"),
            other=query.get("other") or cls.other,
            text=" ".join(query.get("text", cls.text).split()),
            path=query.get("path", type=int),
            other_path=query.get("other_path", type=int),
            step=query.get("step", type=int),
        )


class Side:
    """`words` has its words, each with the step that it ends at, if the analysis gets so far."""

    def __init__(self, asked: Location) -> None:
        edition, draft = find_edition(asked.grammar, asked.version, asked.draft)
        self.bench = bench_for(edition, asked, draft)
        self.words: list[tuple[str, int | None]] = []
        if isinstance(self.bench, Bench):
            step = self.bench.step
            reached = step.derivation.frame_of_stage
            heard = [word for turn in step.turns for word in turn.words]
            self.words = [(word.text, reached.get(word.stage)) for word in heard]
        elif self.bench.step.grammar.is_incremental:
            other = self.bench.step
            numbered = enumerate(other.outcome.words, start=1)
            self.words = [(word, other.step_of_word.get(n)) for n, word in numbered]

    def after(self, count: int) -> Bench | OtherBench:
        """A side that is not incremental stays at its result."""
        if not self.words:
            return self.bench
        step = max([number or 0 for _, number in self.words[:count]], default=0)
        asked = replace(self.bench.step.location, step=step, by="word")
        return bench_for(self.bench.edition, asked, self.bench.draft)


@blueprint.get("/compare")
def page() -> str:
    asked = Asked.read(request.args)
    first = Location(grammar=asked.grammar, version=asked.version, draft=asked.draft)
    sides = [
        Side(replace(first, text=asked.text, path=asked.path)),
        Side(Location(grammar=asked.other, text=asked.text, path=asked.other_path)),
    ]
    words = [word for word, _ in max((side.words for side in sides), key=len)]
    heard = len(words) if asked.step is None else min(max(asked.step, 0), len(words))
    is_whole = not wants_fragment()
    return render_template(
        "compare/page.html" if is_whole else "compare/update.html",
        asked=replace(asked, step=heard),
        words=words,
        benches=[side.after(heard) for side in sides],
        stops=dict.fromkeys(GRAINS, tuple(range(len(words) + 1))),
        grammars=library().store.grammars.newest_versions() if is_whole else [],
    )
