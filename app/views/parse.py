"""The parse page."""

from functools import partial

from flask import Blueprint, Response, render_template, request

from app.library import library
from app.views.bench import Bench
from app.views.downloads import exported
from app.views.location import Location
from app.views.other_bench import bench_at
from app.workers.pacing import deferrable

blueprint = Blueprint("parse", __name__)

_WORDS_OFFERED_PER_TEMPLATE = 6


@blueprint.get("/")
def page() -> str:
    return bench_at(Location.read(request.args)).render("parse")


@blueprint.post("/next-words")
@deferrable
def next_words() -> str:
    bench = Bench.at(Location.read(request.form))
    step, stage = bench.step, bench.step.frame.stage
    # Sentences that begin alike share the answer. In a dialogue, later speakers matter too, as
    # does a goal that is written before a line.
    said = tuple(state.word for state in step.explorer.states[: stage + 1])
    is_particular = step.explorer.is_dialogue or any(turn.goal != "t" for turn in step.turns)
    words = said, step.explorer.is_dialogue, step.lines if is_particular else ()
    predict = partial(step.explorer.prediction, stage, _WORDS_OFFERED_PER_TEMPLATE)
    prediction = library().prediction(bench.edition, words, predict)
    return render_template("parse/next_words.html", step=step, prediction=prediction)


@blueprint.post("/fragments")
@deferrable
def fragments() -> str:
    return render_template("parse/fragments.html", step=Bench.at(Location.read(request.form)).step)


@blueprint.get("/export")
def export() -> Response:
    return exported(Bench.at(Location.read(request.args)).step)
