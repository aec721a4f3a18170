"""A parse at an address, as the parse page, the editor and permanent links all show it."""

from dataclasses import replace
from typing import Any

from flask import render_template, request

from app.library import Edition, library
from app.stepping.derivation import GRAINS
from app.store import Draft
from app.views.errors import wants_fragment
from app.views.finding import find_edition, newest_of
from app.views.location import Location
from app.views.step import Step
from app.workers.pacing import is_late
from engine import InputError
from engine.results import reason_for_dialogue, split_transcript

_EMPTY = "There is nothing to parse yet. Type a sentence, or pick a first word below."


class Bench:
    def __init__(self, edition: Edition, asked: Location, draft: Draft | None = None) -> None:
        self.edition, self.draft = edition, draft
        version, loaded = edition.version, library().load(edition)
        self.loaded = loaded
        text = asked.text
        if text is None:
            text = next(("\n".join(example.utterances) for example in loaded.examples), "")
        parts = split_transcript(text)
        part = min(max(asked.part, 1), len(parts) or 1)
        lines = tuple(parts[part - 1] if parts else ())
        self.parts = len(parts)
        self.is_example = lines in [example.utterances for example in loaded.examples]
        is_automatic = asked.parser == "auto"
        self.why_dialogue = reason_for_dialogue(loaded.grammar, lines) if is_automatic else ""
        dialogue = asked.parser == "dialogue" or bool(self.why_dialogue)

        self.error = _EMPTY if asked.text is not None and not parts else ""
        try:
            pictures = library().explore(edition, lines, dialogue)
        except InputError as refused:
            self.error, pictures = str(refused), library().explore(edition, (), dialogue)
        here = replace(
            asked,
            grammar=version.name,
            version=version.number,
            draft=draft.id if draft else None,
            text=text,
            part=part,
        )
        self.step = Step(pictures, here, lines)

    @classmethod
    def at(cls, asked: Location) -> "Bench":
        edition, draft = find_edition(asked.grammar, asked.version, asked.draft)
        return cls(edition, asked, draft)

    def require_input(self) -> None:
        if self.step.explorer.result is None:
            raise InputError(self.error or "Parse a sentence first.")

    def render(self, mode: str, **more: Any) -> str:
        """`mode` is parse, edit or trace, and names the folder of the whole page's template."""
        is_whole = not wants_fragment()
        shown = request.headers.get("Graphs-Shown")
        has_graphs = not is_whole and shown == self.step.graphs_key
        # They are a quarter of a new parse's cost. The script asks again, and is then not refused.
        may_follow = not (is_whole or has_graphs or shown == "awaited")
        defers_graphs = may_follow and is_late() and not self.step.has_drawn_graphs
        return render_template(
            f"{mode}/page.html" if is_whole else "parse/update.html",
            mode=mode,
            step=self.step,
            version=self.edition.version,
            newest=newest_of(self.edition.version),
            draft=self.draft,
            loaded=self.loaded,
            grammars=library().store.grammars.newest_versions() if is_whole else [],
            parts=self.parts,
            is_example=self.is_example,
            error=self.error,
            why_dialogue=self.why_dialogue,
            grains=GRAINS,
            has_graphs=has_graphs,
            defers_graphs=defers_graphs,
            **more,
        )
