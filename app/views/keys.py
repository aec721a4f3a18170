"""The secret links of a shared server. Opening one leaves its key out of the address bar."""

from flask import Blueprint, abort, flash, url_for
from werkzeug import Response

from app.access import access
from app.library import library
from app.views.errors import see_other
from app.views.finding import find_version

blueprint = Blueprint("keys", __name__)


@blueprint.get("/key/<key>")
def use(key: str) -> Response:
    if access().is_admin_key(key):
        access().grant_admin()
        flash("This browser may now change every grammar here.")
        return see_other(url_for("grammars.index"))
    version = access().opened_by(key)
    if version is None:
        abort(404, "This link opens nothing. It may have been cut short, or replaced by a new one.")
    access().grant(version)
    flash(f"This browser may now change {version.name}.")
    return see_other(url_for("edit.page", grammar=version.name))


@blueprint.post("/grammars/<name>/new-key")
def replace(name: str) -> Response:
    version = find_version(name)
    access().require(version)
    library().store.grammars.void_edit_link(version)
    access().grant(find_version(name))
    flash("The old edit link no longer works.")
    return see_other(url_for("history.page", name=version.name))
