"""A grammar's test suite: running it, comparing versions by it, and adding to it."""

from collections.abc import Sequence
from dataclasses import replace

from flask import Blueprint, abort, current_app, flash, render_template, request, url_for
from werkzeug import Response

from app import saving
from app.library import Edition, library
from app.store import Draft, Version
from app.views.errors import see_other, wants_fragment
from app.views.finding import find_edition, find_version, newest_of
from app.views.location import Location
from app.views.other_bench import bench_at
from app.wording import counted
from app.workers.jobs import JobRunner
from app.workers.pacing import repeatable
from app.workers.suites import run_suite
from engine import InputError
from engine.notation.decoding import decode
from engine.notation.files import MAX_FILE_BYTES, TEST_SET
from engine.notation.suite_tables import read_any_suite
from engine.notation.suites import Item, read_suite, with_items

blueprint = Blueprint("suites", __name__)


def job_runner() -> JobRunner:
    found: JobRunner = current_app.extensions["jobs"]
    return found


def _asked_for(name: str) -> tuple[Edition, Draft | None, Version | None]:
    """What to test, and the version to compare it with."""
    values = request.values
    edition, draft = find_edition(name, values.get("version", type=int), values.get("draft"))
    against = values.get("against", type=int)
    return edition, draft, find_version(edition.version.name, against) if against else None


@blueprint.get("/grammars/<name>/suite")
def page(name: str) -> str:
    edition, draft, against = _asked_for(name)
    store = library().store
    return render_template(
        "suites/results.html" if wants_fragment() else "suites/page.html",
        version=edition.version,
        newest=newest_of(edition.version),
        versions=store.grammars.versions(name),
        draft=draft,
        against=against,
        items=library().load(edition).suite,
        job=store.jobs.find(request.args.get("job", "")),
    )


@blueprint.post("/grammars/<name>/suite")
def run(name: str) -> Response:
    edition, draft, against = _asked_for(name)
    version, older = edition.version, library().files(against) if against else None
    return see_other(
        url_for(
            ".page",
            name=version.name,
            version=version.number,
            draft=draft.id if draft else None,
            against=against.number if against else None,
            job=job_runner().start(run_suite, edition.files, older),
        )
    )


@blueprint.post("/jobs/<job_id>/cancel")
def cancel(job_id: str) -> Response:
    library().store.jobs.update(job_id, "cancelled")
    return Response(status=204, headers={"HX-Refresh": "true"})


def _extended(version: Version, items: Sequence[Item], message: str) -> Version:
    """Saves the items in a new version, of a fork if need be."""
    # Asked afresh, since someone may have saved while the items were parsed or read.
    version = library().store.grammars.newest(version.grammar_id) or version
    files = library().files(version)
    old = files.get(TEST_SET, "")
    new = with_items(old, items)
    if new == old:
        flash(f"The suite of {version.name} has that already.")
        return version
    saved = saving.save(saving.changeable(version), files | {TEST_SET: new}, message)
    added = counted(len(read_suite(new)) - len(read_suite(old)), "item")
    whose = f"your copy, {saved.name}," if saved.name != version.name else f"{saved.name},"
    flash(f"Added {added} to the suite of {whose} in version {saved.number}.")
    return saved


@blueprint.post("/suite/add")
@repeatable
def add() -> Response:
    bench = bench_at(Location.read(request.form))
    bench.require_input()
    item = bench.step.suite_item(starred="starred" in request.form)
    saved = _extended(bench.edition.version, [item], f"Added a test: {item.sentence[:200]}")
    here = replace(bench.step.location, grammar=saved.name, version=saved.number, step=None)
    return see_other(url_for("parse.page") + here.link(text=here.text))


@blueprint.post("/grammars/<name>/suite/import")
def import_items(name: str) -> Response:
    upload = request.files.get("file")
    if upload is None or not upload.filename:
        raise InputError("Choose a file first.")
    data = upload.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        abort(413, f"{upload.filename} is larger than {MAX_FILE_BYTES // 10**6} MB.")
    items = read_any_suite(decode(data, upload.filename), upload.filename)
    if fault := next((item.fault for item in items if item.fault), None):
        raise InputError(f"{fault.place}: {fault.message} {fault.hint}")
    saved = _extended(find_version(name), items, f"Imported tests from {upload.filename[:200]}")
    return see_other(url_for(".page", name=saved.name))
