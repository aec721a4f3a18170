"""Keeping other web sites away from the workbench: forged requests, rebound names, and scripts."""

import socket
from collections.abc import Collection
from ipaddress import ip_address
from secrets import token_urlsafe
from urllib.parse import urlsplit

from flask import Flask, Response, abort, g, request

_POLICY = (
    "default-src 'self'; style-src 'self'{nonce}; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    # An address can hold a whole transcript or a key, which should travel no further.
    "Referrer-Policy": "strict-origin",
}
_SIGNS_OF_A_PROXY = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")
_READING = ("GET", "HEAD", "OPTIONS")


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _is_address(host: str) -> bool:
    try:
        ip_address(host)
    except ValueError:
        return False
    return True


def host_name(url: str) -> str:
    """Of a URL, or of a host with its port."""
    try:
        return (urlsplit(url if "://" in url else f"//{url}").hostname or "").rstrip(".")
    except ValueError:
        return ""


def style_nonce() -> str:
    """For the editor, which writes style sheets of its own."""
    return str(g.setdefault("nonce", token_urlsafe(16)))


def protect(app: Flask, host: str, public_url: str | None) -> None:
    machine = socket.gethostname().lower()
    names = {"localhost", host.lower(), machine, f"{machine}.local", host_name(public_url or host)}
    public = urlsplit(public_url or "")

    @app.before_request
    def refuse_other_sites() -> None:
        if is_loopback(host) and not public_url:
            _admit_only_this_computer()
        elif not _is_health_check():
            _admit_only_known_names(names)
        if request.method not in _READING:
            _refuse_forgery({request.host, public.netloc or request.host})

    @app.after_request
    def add_headers(response: Response) -> Response:
        nonce = f" 'nonce-{g.nonce}'" if "nonce" in g else ""
        # An answer from a worker has its own, with the nonce that is in its page.
        response.headers.setdefault("Content-Security-Policy", _POLICY.format(nonce=nonce))
        response.headers.update(_HEADERS)
        return response


def _is_health_check() -> bool:
    """It tells nothing, and monitors ask for it through proxies and by names of their own."""
    return request.endpoint == "health.healthz"


def _admit_only_this_computer() -> None:
    # A foreign name that resolves to loopback would let its pages read ours.
    if not is_loopback(host_name(request.host)):
        abort(403, "This workbench answers only to localhost.")
    if any(header in request.headers for header in _SIGNS_OF_A_PROXY) and not _is_health_check():
        abort(403, "Behind a proxy, start the workbench with --public-url and its address.")


def _admit_only_known_names(names: Collection[str]) -> None:
    name = host_name(request.host)
    if name not in names and not _is_address(name):
        abort(
            403,
            "This workbench does not answer to that name. Use its numeric address, "
            "or start it with --public-url and the address that you used.",
        )


def _refuse_forgery(own_hosts: Collection[str]) -> None:
    """Browsers say where a request comes from, and a page cannot make them lie."""
    origin = request.headers.get("Origin")
    is_foreign = origin is not None and origin.partition("://")[2] not in own_hosts
    if is_foreign or request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        abort(403, "A page of another site tried to change this workbench.")
