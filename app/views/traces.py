"""Permanent links: making one, showing it, downloading it, and forking its grammar."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, render_template, request, url_for
from werkzeug import Response

from app import saving
from app.library import library
from app.stepping.pinning import has_same_result, locate, pin
from app.store import Trace
from app.views.bench import Bench
from app.views.downloads import attachment, exported
from app.views.errors import see_other
from app.views.generate import generation_page
from app.views.location import Location
from app.views.offline import offline_page, reel
from app.views.other_bench import TRACE_KIND, OtherBench, bench_at, opened_trace
from app.workers.pacing import repeatable

blueprint = Blueprint("traces", __name__, url_prefix="/t")


def share(bench: Bench | OtherBench) -> str:
    """Gives the id of the permanent link to what the bench shows."""
    bench.require_input()
    if isinstance(bench, OtherBench):
        return saving.pin(bench.edition, bench.record())
    step, edition = bench.step, bench.edition
    record = {
        "kind": "parse",
        "lines": step.lines,
        "dialogue": step.explorer.is_dialogue,
        "by": step.location.by,
        "unfold": step.location.unfold,
        **pin(step.explorer.state, step.derivation, step.number),
    }
    return saving.pin(edition, record)


def find_trace(trace_id: str) -> Trace:
    trace = library().store.traces.find(trace_id)
    if trace is None:
        abort(404, "This workbench has no such trace. Was the link cut short, or made on another?")
    return trace


def _input(record: dict[str, Any]) -> tuple[str, str]:
    return "\n".join(record["lines"]), "dialogue" if record["dialogue"] else "sentences"


def _opened(trace: Trace) -> tuple[Bench, dict[str, Any]]:
    """At the pinned step, unless the address names another."""
    if trace.record["kind"] != "parse":
        abort(404, "Only the trace of a DS parse can be shown in this way.")
    record, edition = trace.record, library().edition(trace.version, trace.changes)
    text, parser = _input(record)
    asked = replace(Location.read(request.args), is_pinned=True, text=text, parser=parser)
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
    trace_id = share(bench_at(Location.read(request.form)))
    if "present" in request.args:
        return see_other(url_for(".present", trace_id=trace_id))
    return render_template("trace/share.html", trace_id=trace_id, has_file=True)


@blueprint.get("/<trace_id>")
def page(trace_id: str) -> str:
    trace = find_trace(trace_id)
    if trace.record["kind"] == "generation":
        return generation_page(trace)
    bench, about = opened_trace(trace) if trace.record["kind"] == TRACE_KIND else _opened(trace)
    return bench.render("trace", **about)


@blueprint.get("/<trace_id>/download")
def download(trace_id: str) -> Response:
    trace = find_trace(trace_id)
    if trace.record["kind"] == TRACE_KIND:
        other, about = opened_trace(trace)
        return attachment(other.offline_page(**about), f"{other.step.lines[-1]}.html")
    bench, about = _opened(trace)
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
    files = library().edition(trace.version, trace.changes).files
    message = f"Forked from a trace of {trace.version.name}, version {trace.version.number}"
    name = saving.name_for_fork(trace.version)
    version = saving.create(name, files, message, or_numbered=True)
    if trace.record["kind"] not in ("parse", TRACE_KIND):
        return see_other(url_for("edit.page", grammar=version.name))
    text, parser = _input(trace.record)
    return see_other(url_for("edit.page", grammar=version.name, text=text, parser=parser))
