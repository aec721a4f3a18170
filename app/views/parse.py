"""The parse page."""

from dataclasses import replace

from flask import Blueprint, render_template, request

from app.library import library
from app.stepping.derivation import GRAINS
from app.views.errors import wants_fragment
from app.views.grammars import find_version
from app.views.location import Location
from app.views.step import Step
from app.wording import STATUS_WORDS
from engine import InputError
from engine.results import reason_for_dialogue, split_transcript

blueprint = Blueprint("parse", __name__)

_EMPTY = "There is nothing to parse yet. Type a sentence, or pick a first word below."


@blueprint.get("/")
def page() -> str:
    asked = Location.read(request.args)
    version, versions = find_version(asked.grammar, asked.version)
    loaded = library().load(version)
    text = asked.text
    if text is None:
        text = next((example.sentence for example in loaded.examples), "")
    parts = split_transcript(text)
    part = min(max(asked.part, 1), len(parts) or 1)
    lines = tuple(parts[part - 1] if parts else ())
    why_dialogue = reason_for_dialogue(loaded.grammar, lines) if asked.parser == "auto" else ""
    dialogue = asked.parser == "dialogue" or bool(why_dialogue)

    error = _EMPTY if asked.text is not None and not parts else ""
    try:
        pictures = library().explore(version, lines, dialogue)
    except InputError as refused:
        error, pictures = str(refused), library().explore(version, (), dialogue)
    return render_template(
        "parse/update.html" if wants_fragment() else "parse/page.html",
        step=Step(pictures, replace(asked, version=version.number, text=text, part=part)),
        version=version,
        newest=versions[0],
        loaded=loaded,
        grammars=[] if wants_fragment() else library().store.newest_versions(),
        parts=len(parts),
        error=error,
        why_dialogue=why_dialogue,
        is_imported="imported" in request.args,
        grains=GRAINS,
        status_words=STATUS_WORDS,
    )
