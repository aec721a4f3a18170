"""Errors in plain words: a page of their own, or a sentence for htmx to show in place."""

from flask import Blueprint, Response, render_template, request
from werkzeug.exceptions import HTTPException, NotFound, RequestEntityTooLarge

from app.store import StoreError
from engine.notation.files import MAX_GRAMMAR_BYTES

blueprint = Blueprint("errors", __name__)

_TOO_LARGE = (
    f"That is too much to upload at once: a grammar may have {MAX_GRAMMAR_BYTES // 10**6} MB. "
    "Choose only its .txt files."
)


def wants_fragment() -> bool:
    return "HX-Request" in request.headers and "HX-History-Restore-Request" not in request.headers


def refusal(message: str, status: int) -> Response:
    if wants_fragment():
        return Response(message, status, mimetype="text/plain")
    return Response(render_template("error.html", message=message), status)


@blueprint.app_errorhandler(HTTPException)
def http_error(error: HTTPException) -> Response:
    message = error.description or error.name
    if isinstance(error, RequestEntityTooLarge):
        message = _TOO_LARGE
    elif message == NotFound.description:
        message = "There is no page at this address."
    return refusal(message, error.code or 500)


@blueprint.app_errorhandler(StoreError)
def store_error(error: StoreError) -> Response:
    return refusal(str(error), 503)


@blueprint.after_app_request
def vary(response: Response) -> Response:
    response.vary.add("HX-Request")
    return response
