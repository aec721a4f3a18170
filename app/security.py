"""Keeping other web sites away from a workbench that runs on the user's own computer."""

from ipaddress import ip_address
from urllib.parse import urlsplit

from flask import Flask, Response, abort, request

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; object-src 'none'; base-uri 'none'; "
        "form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    # An address can hold a whole transcript, which need not travel twice.
    "Referrer-Policy": "strict-origin",
}


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _host_name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""


def protect(app: Flask, host: str) -> None:
    @app.before_request
    def refuse_other_sites() -> None:
        # A foreign name that resolves to loopback would let its pages read ours.
        if is_loopback(host) and not is_loopback(_host_name(request.host)):
            abort(403, "This workbench answers only to localhost.")
        origin = request.headers.get("Origin")
        if request.method == "POST" and origin and origin.partition("://")[2] != request.host:
            abort(403, "A page of another site tried to change this workbench.")

    @app.after_request
    def add_headers(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response
