"""The list of grammars; importing, reading, exporting, forking, renaming and archiving one."""

from flask import Blueprint, flash, render_template, request, url_for
from werkzeug import Response

from app import saving
from app.access import access
from app.importing import import_uploads
from app.library import description_of, library
from app.resources import FIRST_GRAMMAR
from app.store import Version
from app.views.downloads import attachment, safe_name
from app.views.errors import see_other
from app.views.finding import find_version, newest_of
from engine import Diagnostic
from engine.notation.decoding import split_lines
from engine.notation.files import as_zip, formalism_of

blueprint = Blueprint("grammars", __name__, url_prefix="/grammars")


def version_asked_for(name: str) -> Version:
    return find_version(name, request.values.get("version", type=int))


@blueprint.get("")
def index() -> str:
    versions = library().store.grammars.newest_versions()
    listed = [version for version in versions if not version.archived]
    files = {version.name: library().files(version) for version in listed if version.bundled}
    bundled = [version for version in listed if version.bundled]
    bundled.sort(key=lambda v: (v.name != FIRST_GRAMMAR, bool(formalism_of(files[v.name]))))
    added = [version for version in listed if not version.bundled]
    return render_template(
        "grammars/index.html",
        own=[version for version in added if access().may_change(version)],
        bundled=bundled,
        others=[version for version in added if not access().may_change(version)],
        descriptions={name: description_of(texts) for name, texts in files.items()},
        first=FIRST_GRAMMAR,
        archived=[version for version in versions if version.archived],
    )


@blueprint.post("")
def add() -> Response:
    uploads = [upload for upload in request.files.getlist("files") if upload.filename]
    version = import_uploads(uploads, request.form.get("name", ""))
    return see_other(url_for("parse.page", grammar=version.name, imported=version.number))


@blueprint.get("/<name>")
def show(name: str) -> str:
    version = version_asked_for(name)
    loaded = library().load(library().edition(version))
    file = request.args.get("file", "")
    file = file if file in loaded.files else next(iter(loaded.files))
    faults_by_line: dict[int, list[Diagnostic]] = {}
    for fault in loaded.any_grammar.diagnostics:
        if fault.place.file == file:
            faults_by_line.setdefault(fault.place.line, []).append(fault)
    return render_template(
        "grammars/show.html",
        version=version,
        newest=newest_of(version),
        loaded=loaded,
        file=file,
        lines=split_lines(loaded.files[file]),
        faults_by_line=faults_by_line,
    )


@blueprint.get("/<name>/export")
def export(name: str) -> Response:
    version = version_asked_for(name)
    folder = safe_name(version.name)
    return attachment(as_zip(folder, library().files(version)), f"{folder}.zip")


@blueprint.post("/<name>/fork")
def fork(name: str) -> Response:
    version = saving.fork(version_asked_for(name), request.form.get("name", ""))
    advice = " Keep its secret edit link, which is under History." * access().is_shared
    flash(f"{version.name} is your own copy.{advice}")
    return see_other(url_for("edit.page", grammar=version.name))


@blueprint.post("/<name>/rename")
def rename(name: str) -> Response:
    version = find_version(name)
    access().require(version)
    wanted = request.form.get("name", "")
    name = library().store.grammars.rename(version, wanted, payer=access().payer)
    flash(f"{version.name} is now called {name}. Its links still work.")
    return see_other(url_for("history.page", name=name))


@blueprint.post("/<name>/archive")
def archive(name: str) -> Response:
    version, is_undoing = find_version(name), "undo" in request.form
    access().require(version)
    library().store.grammars.set_archived(version, not is_undoing)
    if is_undoing:
        flash(f"{version.name} is back in the list.")
    return see_other(url_for(".index", archived=None if is_undoing else version.name))
