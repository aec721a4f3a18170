"""The parse page."""

from flask import Blueprint, Response, render_template, request

from app.views.bench import Bench
from app.views.downloads import exported
from app.views.location import Location
from app.views.other_bench import bench_at
from app.workers.slow_lane import repeatable

blueprint = Blueprint("parse", __name__)

_WORDS_OFFERED_PER_TEMPLATE = 8


@blueprint.get("/")
def page() -> str:
    return bench_at(Location.read(request.args)).render("parse")


@blueprint.post("/next-words")
@repeatable
def next_words() -> str:
    step = Bench.at(Location.read(request.form)).step
    prediction = step.explorer.prediction(step.frame.stage, _WORDS_OFFERED_PER_TEMPLATE)
    return render_template("parse/next_words.html", step=step, prediction=prediction)


@blueprint.post("/fragments")
@repeatable
def fragments() -> str:
    return render_template("parse/fragments.html", step=Bench.at(Location.read(request.form)).step)


@blueprint.get("/export")
def export() -> Response:
    return exported(Bench.at(Location.read(request.args)).step)
