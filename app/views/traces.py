"""Permanent links: making one, showing it, downloading it, and forking its grammar."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, abort, render_template, request, url_for
from werkzeug import Response

from app import saving
from app.access import access
from app.library import library
from app.stepping.pinning import has_same_result, locate, pin
from app.store import Trace
from app.views.bench import Bench
from app.views.downloads import attachment, exported
from app.views.errors import see_other
from app.views.location import Location, PinnedLocation
from app.views.offline import offline_page, reel
from app.workers.slow_lane import repeatable

blueprint = Blueprint("traces", __name__, url_prefix="/t")


def share(bench: Bench) -> str:
    """Gives the id of the permanent link to what the bench shows."""
    bench.require_input()
    step, edition = bench.step, bench.edition
    record = {
        "kind": "parse",
        "lines": step.lines,
        "dialogue": step.explorer.is_dialogue,
        "by": step.location.by,
        "unfold": step.location.unfold,
        **pin(step.explorer.state, step.derivation, step.number),
    }
    saved = library().files(edition.version)
    traces = library().store.traces
    return traces.add(edition.version, saved, edition.changes, record, payer=access().payer)


def find_trace(trace_id: str) -> Trace:
    trace = library().store.traces.find(trace_id)
    if trace is None:
        abort(404, "This workbench has no such trace. Was the link cut short, or made on another?")
    return trace


def _opened(trace: Trace) -> tuple[Bench, dict[str, Any]]:
    """At the pinned step, unless the address names another."""
    record, edition = trace.record, library().edition(trace.version, trace.changes)
    asked = replace(
        PinnedLocation.read(request.args),
        text="\n".join(record["lines"]),
        parser="dialogue" if record["dialogue"] else "sentences",
    )
    explorer = Bench(edition, asked).step.explorer
    found = locate(explorer, record)
    if "by" not in request.args:
        is_result = found.step == len(explorer.derivation(found.end).frames) - 1
        asked = replace(
            asked,
            path=explorer.numbers[found.end],
            step=None if is_result else found.step,
            by=record["by"],
            unfold=record["unfold"],
        )
    is_same = has_same_result(explorer.state, record)
    return Bench(edition, asked), {"trace": trace, "is_same": is_same, "is_exact": found.is_exact}


@blueprint.post("")
@repeatable
def add() -> str | Response:
    trace_id = share(Bench.at(Location.read(request.form)))
    if "present" in request.args:
        return see_other(url_for(".present", trace_id=trace_id))
    return render_template("trace/share.html", trace_id=trace_id)


@blueprint.get("/<trace_id>")
def page(trace_id: str) -> str:
    bench, about = _opened(find_trace(trace_id))
    return bench.render("trace", **about)


@blueprint.get("/<trace_id>/download")
def download(trace_id: str) -> Response:
    bench, about = _opened(find_trace(trace_id))
    return attachment(offline_page(bench, **about), f"{bench.step.lines[-1]}.html")


@blueprint.get("/<trace_id>/export")
def export(trace_id: str) -> Response:
    return exported(_opened(find_trace(trace_id))[0].step)


@blueprint.get("/<trace_id>/present")
def present(trace_id: str) -> str:
    bench, about = _opened(find_trace(trace_id))
    frames = reel(bench.step, "present/frame.html")
    # A lecturer who presents a result wants to see it grow.
    if frames["step"] == len(bench.step.derivation.frames) - 1:
        frames["step"] = 0
    return render_template("present/page.html", step=bench.step, reel=frames, **about)


@blueprint.post("/<trace_id>/fork")
@repeatable
def fork(trace_id: str) -> Response:
    trace = find_trace(trace_id)
    bench, _ = _opened(trace)
    message = f"Forked from a trace of {trace.version.name}, version {trace.version.number}"
    name = saving.name_for_fork(trace.version)
    version = saving.create(name, bench.edition.files, message, or_numbered=True)
    query = bench.step.location.elsewhere() | {"grammar": version.name, "version": "1"}
    return see_other(f"{url_for('edit.page')}?{urlencode(query)}")
