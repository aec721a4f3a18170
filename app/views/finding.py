"""From the names and numbers in a request to what they stand for."""

from flask import abort

from app.library import Edition, library
from app.store import Draft, Version


def find_version(name: str, number: int | None = None) -> Version:
    """By default the newest."""
    grammars = library().store.grammars
    version = grammars.find(name, number)
    if version is None:
        if newest := grammars.find(name):
            abort(404, f"{name} has no version {number}. Its newest is {newest.number}.")
        abort(404, f"There is no grammar called “{name}” in this workbench.")
    return version


def find_edition(
    name: str, number: int | None, draft_id: str | None
) -> tuple[Edition, Draft | None]:
    """A draft that has been saved or discarded since is passed over."""
    store = library().store
    draft = store.drafts.find(draft_id) if draft_id else None
    # The files of a permanent link can be used like a draft that belongs to nobody.
    if draft_id and draft is None and (trace := store.traces.find(draft_id)):
        draft = Draft(trace.id, trace.version, "", 0, trace.changes, trace.created)
    if draft:
        return library().edition(draft.base, draft.changes), draft
    return library().edition(find_version(name, number)), None


def newest_of(version: Version) -> Version:
    """As it was when the version was read, or later."""
    if version.is_newest:
        return version
    return library().store.grammars.newest(version.grammar_id) or version
