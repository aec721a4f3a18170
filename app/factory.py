"""Putting the app together."""

from collections.abc import MutableMapping
from datetime import timedelta
from functools import partial
from hashlib import sha256
from typing import Any

from flask import Flask, request, url_for
from flask.templating import Environment
from jinja2 import StrictUndefined

from app import resources, security, wording
from app.access import Access
from app.drawing import painting
from app.drawing.boxes import ROW_HEIGHT
from app.drawing.qr import qr_code
from app.exports import FORMATS
from app.lessons import find_stop
from app.library import Library
from app.store import Store
from app.store.quota import MEGABYTE
from app.views import (
    api,
    compare,
    edit,
    errors,
    generate,
    grammars,
    health,
    history,
    induction,
    keys,
    learn,
    more,
    parse,
    speech,
    suites,
    traces,
)
from app.workers.jobs import JobRunner
from app.workers.slow_lane import SlowLane
from engine import as_unicode
from engine.notation.files import read_path

_PAGES = (
    parse,
    edit,
    generate,
    speech,
    grammars,
    history,
    suites,
    traces,
    compare,
    keys,
    learn,
    more,
    induction,
    api,
    health,
    errors,
)
_MAX_FORM_BYTES = 2_000_000


def build_app(store: Store, host: str, public_url: str | None, quota: int) -> Flask:
    app = _pages(store, host, public_url, quota)
    for name, folder in resources.bundled_grammars().items():
        store.grammars.install_bundled(name, read_path(folder))
    location = str(store.database.file or store.database.location)
    # A database in memory cannot be opened by another process.
    if not location.endswith((":memory:", "://")):
        SlowLane(app, partial(_workers_app, location, host, public_url, quota))
    return app


def _workers_app(location: str, host: str, public_url: str | None, quota: int) -> Flask:
    return _pages(Store(location, is_current=True), host, public_url, quota)


class _Templates(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> dict[str, Any]:
        """Every import of a template copies them, which is slow with Jinja's own chain of maps."""
        return {**self.globals, **(d or {})}


def _pages(store: Store, host: str, public_url: str | None, quota: int) -> Flask:
    app = Flask(__name__, template_folder=resources.TEMPLATES, static_folder=resources.STATIC)
    app.jinja_environment = _Templates
    is_shared = bool(public_url) or not security.is_loopback(host)
    secret = store.secret("signing")
    access = Access(store, is_shared, secret, store.secret("admin"), quota * MEGABYTE)
    app.extensions.update(library=Library(store), access=access, jobs=JobRunner(store))
    app.config.update(
        SECRET_KEY=secret,
        # Cookies ignore ports, so two workbenches on one computer need different names.
        SESSION_COOKIE_NAME=f"dsw-{sha256(secret.encode()).hexdigest()[:8]}",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=(public_url or "").startswith("https:"),
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=timedelta(days=400),
        MAX_CONTENT_LENGTH=errors.MAX_REQUEST_BYTES,
        MAX_FORM_MEMORY_SIZE=_MAX_FORM_BYTES,
    )
    _equip_templates(app, access, public_url)
    security.protect(app, host, public_url)
    for page in _PAGES:
        app.register_blueprint(page.blueprint)
    return app


def _equip_templates(app: Flask, access: Access, public_url: str | None) -> None:
    def full_url(endpoint: str, **values: Any) -> str:
        """For a link that is to be passed on."""
        path = url_for(endpoint, **values).removeprefix(request.script_root)
        return (public_url or request.url_root).rstrip("/") + path

    templates = app.jinja_env
    templates.undefined = StrictUndefined
    templates.trim_blocks = templates.lstrip_blocks = True
    templates.globals.update(
        paint=painting,
        ROW=ROW_HEIGHT,
        STATUS_WORDS=wording.STATUS_WORDS,
        CHANGE_WORDS=wording.CHANGE_WORDS,
        LEARNING_STAGES=wording.LEARNING_STAGES,
        EXPORT_FORMATS=FORMATS,
        lesson_stop=find_stop,
        qr_code=qr_code,
        access=access,
        full_url=full_url,
        style_nonce=security.style_nonce,
    )
    templates.filters.update(counted=wording.counted, notation=as_unicode, markdown=learn.rendered)
    templates.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
