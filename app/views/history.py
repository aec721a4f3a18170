"""A grammar's versions: listing, comparing and restoring them."""

from flask import Blueprint, flash, render_template, request, url_for
from werkzeug import Response

from app import saving
from app.access import access
from app.editing.differences import differences
from app.library import library
from app.views.errors import see_other
from app.views.finding import find_version, newest_of
from app.views.grammars import version_asked_for

blueprint = Blueprint("history", __name__, url_prefix="/grammars/<name>")


@blueprint.get("/history")
def page(name: str) -> str:
    newest, store = find_version(name), library().store
    return render_template(
        "grammars/history.html",
        version=newest,
        newest=newest,
        versions=store.grammars.versions(name),
        drafts=store.drafts.of(access().visitor(), newest),
    )


@blueprint.get("/diff")
def diff(name: str) -> str:
    new = find_version(name, request.args.get("to", type=int))
    old = find_version(name, request.args.get("from", max(1, new.number - 1), type=int))
    return render_template(
        "grammars/diff.html",
        version=new,
        newest=newest_of(new),
        old=old,
        versions=library().store.grammars.versions(name),
        files=differences(library().files(old), library().files(new)),
    )


@blueprint.post("/restore")
def restore(name: str) -> Response:
    old = version_asked_for(name)
    new = saving.save(newest_of(old), library().files(old), f"Restored version {old.number}")
    flash(f"Version {old.number} is restored as version {new.number}.")
    return see_other(url_for(".page", name=new.name))
