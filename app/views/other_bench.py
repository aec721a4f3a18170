"""The bench for a grammar that is not DS, and the choice between the two benches."""

from dataclasses import replace
from typing import Any

from flask import Response, abort, render_template, request

from app.library import Edition, library
from app.store import Draft, Trace
from app.views.bench import Bench
from app.views.errors import wants_fragment
from app.views.finding import find_edition, newest_of
from app.views.location import Location
from app.views.offline import embedded, packed
from app.views.other_step import OtherStep
from engine import Budget, InputError
from engine.budget import pace
from engine.formalisms.interface import OtherGrammar, Outcome
from engine.notation.decoding import split_lines

TRACE_KIND = "other formalism"
_MOST_FRAMES = 200
_READINGS_RECORDED = 50


class OtherBench:
    def __init__(
        self, grammar: OtherGrammar, edition: Edition, asked: Location, draft: Draft | None = None
    ) -> None:
        self.edition, self.draft, self.loaded = edition, draft, library().load(edition)
        examples = [example.utterances for example in self.loaded.examples]
        text = next(map("\n".join, examples), "") if asked.text is None else asked.text
        lines = tuple(line.strip() for line in split_lines(text) if line.strip())
        self.is_example, self.error = lines in examples, ""
        try:
            outcome = library().computed(edition, lines, lambda _: grammar.parse(lines), _size)
        except InputError as refused:
            self.error, outcome = str(refused), grammar.analyse((), Budget())
        here = replace(
            asked,
            grammar=edition.version.name,
            version=edition.version.number,
            draft=draft.id if draft else None,
            text=text,
            part=1,
        )
        self.step = OtherStep(grammar, outcome, here, lines)

    def require_input(self) -> None:
        if self.error:
            raise InputError(self.error)

    def render(self, mode: str, **more: Any) -> str:
        is_whole, version = not wants_fragment(), self.edition.version
        return render_template(
            f"{mode}/page.html" if is_whole else "formalisms/update.html",
            mode=mode,
            step=self.step,
            version=version,
            newest=newest_of(version),
            draft=self.draft,
            loaded=self.loaded,
            grammars=library().store.grammars.newest_versions() if is_whole else [],
            is_example=self.is_example,
            error=self.error,
            **more,
        )

    def record(self) -> dict[str, Any]:
        """For a permanent link. It names its analysis by the meaning, and not by a number."""
        step = self.step
        return {
            "kind": TRACE_KIND,
            "lines": step.lines,
            "dialogue": False,
            "unfold": step.location.unfold,
            "status": step.outcome.status,
            "readings": step.outcome.readings[:_READINGS_RECORDED],
            "meaning": step.analysis.meaning,
            "step": step.number,
        }

    def offline_page(self, **about: Any) -> str:
        step, by = self.step, self.step.location.by
        if len(step.stops[by]) > _MOST_FRAMES:
            raise InputError(
                f"This has more than {_MOST_FRAMES} steps, too many to draw in advance."
            )
        lines: dict[str, int] = {}
        frames = []
        for number in step.stops[by]:
            pace()
            frame = render_template("formalisms/frame.html", step=step.at(number), mode="trace")
            frames.append(packed(frame, lines))
        reel = {"lines": list(lines), "frames": {by: frames}, "stops": step.stops, "by": by}
        return render_template(
            "formalisms/offline.html",
            step=step,
            mode="trace",
            version=self.edition.version,
            reel=reel | {"step": step.number},
            **embedded("formalisms.css"),
            **about,
        )


def _size(outcome: Outcome) -> int:
    return outcome.size


def bench_for(edition: Edition, asked: Location, draft: Draft | None = None) -> Bench | OtherBench:
    other = library().load(edition).other
    return OtherBench(other, edition, asked, draft) if other else Bench(edition, asked, draft)


def bench_at(asked: Location) -> Bench | OtherBench:
    edition, draft = find_edition(asked.grammar, asked.version, asked.draft)
    shown = request.headers.get("Bench-Shown")
    # The two benches have different parts, so neither can be updated into the other.
    if shown and shown != ("other" if library().load(edition).other else "ds"):
        abort(Response(headers={"HX-Redirect": request.script_root + request.full_path}))
    return bench_for(edition, asked, draft)


def opened_trace(trace: Trace) -> tuple[OtherBench, dict[str, Any]]:
    """At the pinned step, unless the address names another."""
    record, edition = trace.record, library().edition(trace.version, trace.changes)
    grammar = library().load(edition).other or abort(404)
    asked = replace(Location.read(request.args), is_pinned=True, text="\n".join(record["lines"]))
    outcome = OtherBench(grammar, edition, asked).step.outcome
    meanings = [analysis.meaning for analysis in outcome.analyses]
    is_exact = record["meaning"] in meanings
    if "by" not in request.args:
        rank = meanings.index(record["meaning"]) + 1 if is_exact else None
        asked = replace(asked, path=rank, step=record["step"], unfold=record["unfold"])
    is_same = outcome.status == record["status"] and set(record["readings"]) <= set(meanings)
    about = {"trace": trace, "is_same": is_same, "is_exact": is_exact}
    return OtherBench(grammar, edition, asked), about
