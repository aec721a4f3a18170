"""The JSON API. Its routes and keys are permanent: see docs/http.md."""

from typing import Any

from flask import Blueprint, abort, request, url_for

import engine
from app import saving
from app.access import access
from app.library import Edition, library
from app.store import Version
from app.views.bodies import Body
from app.views.finding import find_version
from app.views.location import Location
from app.views.other_bench import bench_for
from app.views.traces import share
from app.workers.pacing import repeatable
from engine.formalisms.loading import parse_any
from engine.notation.decoding import split_lines
from engine.notation.files import standard_name

blueprint = Blueprint("api", __name__, url_prefix="/api/v1")

Json = dict[str, Any]


def _named(version: Version) -> Json:
    return {"name": version.name, "version": version.number}


def edition_in(body: Body) -> Edition:
    return library().edition(find_version(body.one("grammar", str), body.optional("version", int)))


@blueprint.get("/grammars")
def grammars() -> Json:
    versions = library().store.grammars.newest_versions()
    return {"grammars": [_named(version) for version in versions if not version.archived]}


@blueprint.post("/grammars")
def create() -> tuple[Json, int]:
    body = Body()
    message = body.one("message", str, "Created")
    version = saving.create(body.one("name", str), body.files(), message)
    key = {"key": access().edit_key(version)} if access().is_shared else {}
    return _named(version) | key, 201


@blueprint.get("/grammars/<name>")
def grammar(name: str) -> Json:
    number = request.args.get("version", type=int)
    if number is None and "version" in request.args:
        abort(400, "“version” must be a whole number.")
    version = find_version(name, number)
    return _named(version) | {"files": library().files(version)}


@blueprint.post("/grammars/<name>/versions")
def save(name: str) -> tuple[Json, int]:
    body, newest = Body(), find_version(name)
    access().require(newest)
    number, message = body.one("base", int), body.one("message", str, "")
    base = library().store.grammars.find(name, number)
    if base is None:
        abort(409, f"{name} has no version {number}. Its newest is {newest.number}.")
    changes = {standard_name(n) or n: text for n, text in body.files(may_delete=True).items()}
    files = {n: t for n, t in (library().files(base) | changes).items() if t is not None}
    return _named(saving.save(base, files, message)), 201


@blueprint.post("/parse")
@repeatable
def parse() -> Json:
    body = Body()
    utterances, dialogue = body.texts("utterances"), body.one("dialogue", bool, False)
    grammar = library().load(edition_in(body)).any_grammar
    return parse_any(grammar, utterances, dialogue=dialogue).as_json()


@blueprint.post("/generate")
@repeatable
def generate() -> Json:
    body = Body()
    result = engine.generate(
        library().load(edition_in(body)).grammar,
        body.optional("goal", str),
        utterance=body.optional("from", str),
        context=body.texts("context", []),
        begun=body.optional("begun", str),
        subtree=body.optional("subtree", str),
        speaker=body.optional("speaker", str),
        search="all" if body.one("all", bool, False) else "first",
        unambiguous=body.one("unambiguous", bool, False),
        dialogue=body.one("dialogue", bool, False),
    )
    return result.as_json()


@blueprint.post("/traces")
@repeatable
def trace() -> tuple[Json, int]:
    body = Body()
    lines = [line for text in body.texts("utterances") for line in split_lines(text)]
    parser = "dialogue" if body.one("dialogue", bool, False) else "sentences"
    asked = Location(text="\n".join(filter(str.strip, lines)), parser=parser)
    return {"url": url_for("traces.page", trace_id=share(bench_for(edition_in(body), asked)))}, 201
