"""The list of grammars, importing one, and reading its files."""

from flask import Blueprint, abort, redirect, render_template, request, url_for
from werkzeug import Response

from app.importing import import_uploads
from app.library import library
from app.store import Version
from app.views.errors import refusal, wants_fragment
from engine import Diagnostic, InputError
from engine.notation.decoding import split_lines

blueprint = Blueprint("grammars", __name__, url_prefix="/grammars")


def find_version(name: str, number: int | None) -> tuple[Version, list[Version]]:
    """The version asked for, by default the newest, and all the versions of its grammar."""
    versions = library().store.versions(name)
    if not versions:
        abort(404, f"There is no grammar called “{name}” in this workbench.")
    wanted = [version for version in versions if number in (None, version.number)]
    if not wanted:
        abort(404, f"{name} has no version {number}. Its newest is {versions[0].number}.")
    return wanted[0], versions


@blueprint.get("")
def index() -> str:
    return render_template("grammars/index.html", versions=library().store.newest_versions())


@blueprint.post("")
def add() -> Response:
    uploads = [upload for upload in request.files.getlist("files") if upload.filename]
    try:
        version = import_uploads(library().store, uploads, request.form.get("name", ""))
    except InputError as error:
        return refusal(str(error), 422)
    address = url_for("parse.page", grammar=version.name, imported=version.number)
    return (
        Response(headers={"HX-Redirect": address}) if wants_fragment() else redirect(address, 303)
    )


@blueprint.get("/<name>")
def show(name: str) -> str:
    version, versions = find_version(name, request.args.get("version", type=int))
    loaded = library().load(version)
    file = request.args.get("file", "")
    file = file if file in loaded.files else next(iter(loaded.files))
    faults_by_line: dict[int, list[Diagnostic]] = {}
    for fault in loaded.grammar.diagnostics:
        if fault.place.file == file:
            faults_by_line.setdefault(fault.place.line, []).append(fault)
    return render_template(
        "grammars/show.html",
        version=version,
        versions=versions,
        loaded=loaded,
        file=file,
        lines=split_lines(loaded.files[file]),
        faults_by_line=faults_by_line,
    )
