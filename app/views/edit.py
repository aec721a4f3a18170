"""The editor, and what it asks while it is open."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, render_template, request

from app import saving
from app.access import access
from app.editing.differences import merged
from app.editing.outline import LANGUAGE, analysis
from app.library import Edition, library
from app.stepping.listing import listing
from app.store import Draft, Version
from app.views.bodies import Body
from app.views.errors import wants_fragment
from app.views.finding import find_edition, find_version, newest_of
from app.views.location import Location
from app.views.other_bench import bench_at, bench_for
from engine.notation.files import checked_files
from engine.notation.suites import read_suite, with_items

blueprint = Blueprint("edit", __name__, url_prefix="/edit")

_ENTRIES_SHOWN = 12


def _standing(edition: Edition, draft: Draft | None) -> dict[str, Any]:
    """What the editor's script keeps track of."""
    version = edition.version
    return {
        "grammar": version.name,
        "version": version.number,
        "draft": draft.id if draft else "",
        "revision": draft.revision if draft else 0,
        "mayChange": access().may_change(version),
    }


def _analysis(edition: Edition) -> dict[str, Any]:
    loaded = library().load(edition)
    return analysis(loaded.files, loaded.any_grammar)


def _latest_draft(version: Version) -> Draft | None:
    """The one to go on with. Asking for an old version resumes only a draft of that version."""
    drafts = library().store.drafts.of(access().visitor(), version)
    is_newest = version.id == newest_of(version).id
    return next((draft for draft in drafts if is_newest or draft.base.id == version.id), None)


@blueprint.get("")
def page() -> str:
    asked = Location.read(request.args)
    if wants_fragment():
        return bench_at(asked).render("edit")
    edition, draft = find_edition(asked.grammar, asked.version, asked.draft)
    if draft is None and (draft := _latest_draft(edition.version)):
        edition = library().edition(draft.base, draft.changes)
        asked = replace(asked, path=None, tree=None, step=None, open=())
    other = library().load(edition).other
    start = _standing(edition, draft) | {
        "analysis": _analysis(edition),
        "tabs": list(other.tabs.items()) if other else None,
        "saved": library().files(edition.version),
        "changes": edition.changes,
        "language": LANGUAGE,
    }
    return bench_for(edition, asked, draft).render("edit", start=start)


@blueprint.post("/draft")
def keep_draft() -> dict[str, Any]:
    """Keep the changed files. A first edit forks if it must."""
    body, drafts = Body(), library().store.drafts
    version = find_version(body.one("grammar", str), body.one("version", int))
    over = body.one("draft", str, ""), body.one("revision", int, 0)
    edition = library().edition(version, checked_files(body.files()))
    if not edition.changes:
        drafts.discard(*over, access().visitor())
        return _standing(edition, None)
    checked_files(edition.files)
    base, owner = saving.changeable(version), access().visitor(enrol=True)
    draft = drafts.write(base, edition.changes, owner, over=over, payer=access().payer)
    return _standing(replace(edition, version=base), draft)


@blueprint.get("/analysis")
def analyse() -> dict[str, Any]:
    """Asked for after the parse, since checking a whole grammar takes longer than one sentence."""
    asked = Location.read(request.args)
    return _analysis(find_edition(asked.grammar, asked.version, asked.draft)[0])


@blueprint.post("/merge")
def merge() -> dict[str, Any]:
    """The changed files, carried over to the newest version."""
    body = Body()
    base = find_version(body.one("grammar", str), body.one("version", int))
    newest = newest_of(base)
    old, theirs = library().files(base), library().files(newest)
    files, both = checked_files(body.files()), {}
    for name, mine in files.items():
        if theirs.get(name) not in (old.get(name), mine):
            files[name], both[name] = merged(old.get(name, ""), mine, theirs.get(name, ""))
    return {
        "version": newest.number,
        "message": newest.message,
        "saved": theirs,
        "changes": files,
        "clashes": both,
        "theirOwn": [name for name in theirs if name not in both and theirs[name] != old.get(name)],
    }


@blueprint.post("/add-test")
def add_test() -> dict[str, str]:
    body = Body()
    return {"text": with_items(body.one("text", str), read_suite(body.one("item", str)))}


@blueprint.get("/entries")
def entries() -> str:
    """A word's entries, with their parameters filled in."""
    asked, word = Location.read(request.args), request.args.get("word") or abort(400)
    edition, _ = find_edition(asked.grammar, asked.version, asked.draft)
    lexicon = library().load(edition).grammar.lexicon
    found = lexicon.entries(word)[:_ENTRIES_SHOWN]
    return render_template(
        "edit/entries.html",
        word=word,
        entries=[(entry, listing(entry, ())) for entry in found],
        fault=lexicon.fault(word),
    )
