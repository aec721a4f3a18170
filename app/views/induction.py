"""Learning a lexicon from a corpus, looking at it, and saving it as a grammar."""

from pathlib import PurePosixPath

from flask import Blueprint, abort, flash, render_template, request, url_for
from werkzeug import Response

from app import saving
from app.library import library
from app.resources import bundled_corpora
from app.store.jobs import Job
from app.views.errors import see_other, wants_fragment
from app.views.finding import find_version
from app.views.suites import job_runner
from app.workers.induction import Upload, run_learning
from engine import InputError
from engine.induction.corpus import folded, read_corpus
from engine.induction.learning import MOST_PASSES, PASSES, Settings
from engine.induction.writing import entries_of
from engine.notation.decoding import decode
from engine.notation.files import SENTENCES

blueprint = Blueprint("induction", __name__, url_prefix="/induce")

_MAX_UPLOAD_BYTES = 2_000_000
_GLANCE = 100_000


def _job(job_id: str) -> Job | None:
    """Unless it is some other kind of work."""
    job = library().store.jobs.find(job_id)
    return None if job and job.state == "done" and "files" not in job.report else job


@blueprint.get("")
def page() -> str | Response:
    job = _job(request.args.get("job", ""))
    lexicon = entries_of(job.report["files"]) if job and job.state == "done" else {}
    word = folded(request.args.get("word", "").strip())
    part = "word" if "word" in request.args else "run"
    if wants_fragment() and part == "run" and not (job and job.state == "running"):
        # The end of a run changes the whole page.
        return Response(status=204, headers={"HX-Refresh": "true"})
    return render_template(
        f"induction/{part if wants_fragment() else 'page'}.html",
        job=job,
        lexicon=lexicon,
        word=word or max(lexicon, key=lambda word: len(lexicon[word]), default=""),
        seeds=[] if wants_fragment() else [v for v in library().ds_versions() if not v.archived],
        passes=PASSES,
    )


def _upload(key: str) -> Upload | None:
    upload = request.files.get(key)
    if upload is None or not upload.filename:
        return None
    name, data = PurePosixPath(upload.filename).name[:100], upload.read(_MAX_UPLOAD_BYTES + 1)
    if len(data) > _MAX_UPLOAD_BYTES:
        raise InputError(f"{name} is larger than {_MAX_UPLOAD_BYTES // 10**6} MB. Use dsw learn.")
    return decode(data, name), name


def _bundled(name: str) -> Upload:
    return bundled_corpora()[name].read_text("utf-8"), name


@blueprint.post("")
def start() -> Response:
    is_demo = "demo" in request.form
    training = _bundled("demo") if is_demo else _upload("corpus")
    if training is None:
        raise InputError("Choose a corpus first, or try the demo.")
    passes = request.form.get("passes", str(PASSES))
    if passes not in ("paper", *map(str, range(1, MOST_PASSES + 1))):
        raise InputError(f"The number of passes is from 1 to {MOST_PASSES}.")
    seed, rules = request.form.get("seed"), _upload("rules")
    settings = Settings(
        passes=1 if passes == "paper" else int(passes),
        single_pass=passes == "paper",
        rules=rules[0] if rules else None,
        seed=dict(library().files(find_version(seed))) if seed else None,
    )
    test = _bundled("demo-test") if is_demo else _upload("test")
    # A file that is no corpus at all is refused here, beside the form. Its start will show that.
    for text, name in filter(None, (training, test)):
        read_corpus(text[:_GLANCE], name)
    job_id = job_runner().start(run_learning, training, test, settings)
    return see_other(url_for(".page", job=job_id))


@blueprint.post("/<job_id>/save")
def save(job_id: str) -> Response:
    job = _job(job_id)
    if job is None or job.state != "done":
        abort(404, "There is no learned lexicon here to save. Learn it again.")
    name, files = request.form.get("name", "").strip(), job.report["files"]
    message = f"Learned from {job.report['corpus']}"
    version = saving.create(name or "learned", files, message, or_numbered=not name)
    flash(f"Saved as {version.name}.")
    sentence = next(iter(files[SENTENCES].splitlines()), None)
    return see_other(url_for("parse.page", grammar=version.name, text=sentence))
