"""The word-graph page."""

from dataclasses import asdict, dataclass, replace
from typing import Any, Self
from urllib.parse import urlencode

from flask import Blueprint, Response, render_template, request, url_for
from werkzeug.datastructures import MultiDict

from app.drawing.word_graph import WordGraphPicture, draw_word_graph
from app.library import Edition, Loaded, library
from app.stepping.listening import MOST_MOMENTS, Listening
from app.views.errors import wants_fragment
from app.views.finding import find_edition, newest_of
from app.views.step import drawn
from app.workers.pacing import repeatable
from engine import DSError, InputError
from engine.formalisms.analysers import slots_file
from engine.notation.files import NGRAM_TEXT, OVIS
from engine.speech.methods import METHODS, Method, default_method
from engine.speech.ngrams import Ngrams
from engine.speech.reading import read_graph, read_ngrams, unpacked

blueprint = Blueprint("speech", __name__)

_MAX_UPLOAD_BYTES = 1_000_000
_LONGEST_ADDRESS = 6000
EXAMPLES = {
    "Misheard words": "i want two/2|to/4 go to paris/5|parish/3 on monday/6|sunday/7",
    "A restart": "i need uh/1|a/2 i need a train from/3|form/1 rome then/1|#/60 to milan/2|mile/1",
    "A correction": "no/2|know/1 not/3|at/5 to dublin/4|double/2 but lisbon/5|listen/3",
    "Listed transitions": (
        "// from, to, word, cost\n0 1 # 2\n1 2 arriving 30\n1 2 leaving 55\n2 3 at 9\n"
        "3 4 nine 21\n3 4 line 18\n4 6 o'clock 40\n4 5 uh 12\n5 6 clock 25\nfinal 6"
    ),
}


@dataclass(frozen=True)
class Asked:
    """The form, which is also the address."""

    grammar: str = "travel"
    version: int | None = None
    draft: str | None = None
    graph: str = next(iter(EXAMPLES.values()))
    method: str = ""
    k_wg: str = ""
    k_nlp: str = ""
    rank: int = 1

    @classmethod
    def read(cls, values: MultiDict[str, str]) -> Self:
        grammar = values.get("grammar") or cls.grammar
        # A version or a draft belongs to the grammar that was chosen when the form was made.
        is_same = values.get("of", grammar) == grammar
        return cls(
            grammar=grammar,
            version=values.get("version", type=int) if is_same else None,
            draft=values.get("draft") if is_same else None,
            graph=values.get("graph", cls.graph).replace("\r\n", "\n"),
            method=values.get("method", ""),
            k_wg=values.get("k_wg", "").strip(),
            k_nlp=values.get("k_nlp", "").strip(),
            rank=values.get("rank", 1, type=int),
        )

    def address(self, **changes: Any) -> str:
        given = asdict(replace(self, **changes)).items()
        query = {key: value for key, value in given if value != getattr(Asked, key)}
        return f"{url_for('speech.page')}?{urlencode(query)}".rstrip("?")


@blueprint.route("/speech", methods=["GET", "POST"])
@repeatable
def page() -> Response:
    asked = Asked.read(request.values)
    edition, draft = find_edition(asked.grammar, asked.version, asked.draft)
    loaded, upload = library().load(edition), request.files.get("file")
    name, listening, error = upload.filename if upload else None, None, ""
    try:
        if upload:
            data = upload.read(_MAX_UPLOAD_BYTES + 1)
            asked = replace(asked, graph=unpacked(data, name or "graph", _MAX_UPLOAD_BYTES))
        listening = _listen(asked, edition, name or "graph")
    except DSError as refused:
        if wants_fragment():
            raise
        error = str(refused)
    is_addressable = len(asked.address()) <= _LONGEST_ADDRESS
    response = Response(
        render_template(
            "speech/update.html" if wants_fragment() else "speech/page.html",
            asked=asked,
            version=edition.version,
            pinned=edition.version != newest_of(edition.version),
            draft=draft,
            loaded=loaded,
            grammars=[] if wants_fragment() else library().ds_versions(OVIS),
            listening=listening,
            picture=listening and _picture(listening),
            error=error,
            is_uploaded=bool(upload),
            is_addressable=is_addressable,
            methods=METHODS,
            examples=EXAMPLES,
            frames_file=slots_file(loaded.any_grammar),
            most_moments=MOST_MOMENTS,
        )
    )
    if wants_fragment():
        kept = asked if is_addressable else replace(asked, graph="", rank=1)
        response.headers["HX-Push-Url"] = kept.address()
    return response


def _listen(asked: Asked, edition: Edition, name: str) -> Listening:
    if not asked.graph.strip():
        raise InputError("There is no word graph yet. Type one, or upload a file.")
    graph = read_graph(asked.graph, name)
    method = _method(asked, has_ngrams=bool(edition.files.get(NGRAM_TEXT, "").strip()))
    ngrams = library().computed(edition, NGRAM_TEXT, _trained, _as_trees) if method.order else None
    return Listening(library().load(edition).any_grammar, graph, method, ngrams, asked.rank)


def _trained(loaded: Loaded) -> Ngrams:
    return read_ngrams(loaded.files[NGRAM_TEXT], NGRAM_TEXT)


def _as_trees(ngrams: Ngrams) -> int:
    """The cache reckons in trees, and five n-grams with their counts take as much memory as one."""
    return len(ngrams.costs) // 5


def _method(asked: Asked, *, has_ngrams: bool) -> Method:
    method = METHODS.get(asked.method) or default_method(has_ngrams)
    if method.order and not has_ngrams:
        raise InputError(
            f"{method.name} needs n-grams, and this grammar has no {NGRAM_TEXT}. "
            "Choose nlp_speech or speech."
        )
    return method.weighted(_number(asked.k_wg), _number(asked.k_nlp))


def _number(text: str) -> float | None:
    try:
        return float(text) if text else None
    except ValueError:
        raise InputError(f"A weight is a number such as 0.5, not “{text[:20]}”.") from None


def _picture(listening: Listening) -> WordGraphPicture | str:
    parsed = listening.method.parses != "never"
    return drawn(lambda: draw_word_graph(listening.drawn, listening.chosen.path, parsed=parsed))
