"""Errors in plain words: a page of their own, a sentence for htmx to show in place, or JSON."""

from flask import Blueprint, Response, jsonify, redirect, render_template, request
from werkzeug.exceptions import HTTPException, NotFound, RequestEntityTooLarge
from werkzeug.http import HTTP_STATUS_CODES
from werkzeug.wrappers import Response as BaseResponse

from app.store import ConflictError, NameTakenError, QuotaError, StoreError
from app.workers.process import WorkerError
from engine import DSError
from engine.notation.files import MAX_GRAMMAR_BYTES

blueprint = Blueprint("errors", __name__)

MAX_REQUEST_BYTES = 2 * MAX_GRAMMAR_BYTES
"""A DyLan folder is uploaded whole, with the binary dumps that lie beside the grammar."""
_STATUSES: dict[type[DSError], int] = {
    ConflictError: 409,
    NameTakenError: 409,
    QuotaError: 413,
    StoreError: 503,
    WorkerError: 503,
}
_CODES = {413: "too-large", 422: "unusable-input"}
"""Where Python's name for a status differs between its versions."""
_TOO_LARGE = (
    f"That is too much to send at once: a request may have {MAX_REQUEST_BYTES // 10**6} MB, and "
    f"a grammar {MAX_GRAMMAR_BYTES // 10**6} MB. Of a grammar's folder, choose only the .txt files."
)


def wants_fragment() -> bool:
    return "HX-Request" in request.headers and "HX-History-Restore-Request" not in request.headers


def see_other(address: str) -> BaseResponse:
    """Where a form leads. htmx would put the page that it is redirected to inside the form."""
    return (
        Response(headers={"HX-Redirect": address}) if wants_fragment() else redirect(address, 303)
    )


def refusal(message: str, status: int) -> Response:
    if request.path.startswith("/api/") or request.is_json:
        code = HTTP_STATUS_CODES[status].lower().replace(" ", "-")
        response = jsonify(error={"code": _CODES.get(status, code), "message": message})
        response.status_code = status
        return response
    if wants_fragment():
        return Response(message, status, mimetype="text/plain")
    return Response(render_template("error.html", message=message), status)


@blueprint.app_errorhandler(HTTPException)
def http_error(error: HTTPException) -> Response:
    message = error.description or error.name
    if message == RequestEntityTooLarge.description:
        message = _TOO_LARGE
    elif message == NotFound.description:
        message = "There is no page at this address."
    return refusal(message, error.code or 500)


@blueprint.app_errorhandler(DSError)
def known_error(error: DSError) -> Response:
    return refusal(str(error), _STATUSES.get(type(error), 422))


@blueprint.app_errorhandler(OSError)
def system_error(error: OSError) -> Response:
    """As when the disk has no room for an upload."""
    return refusal(f"The server's system refused, and nothing was changed: {error.strerror}.", 503)


@blueprint.after_app_request
def vary(response: Response) -> Response:
    response.vary.update(("HX-Request", "Graphs-Shown"))
    return response
