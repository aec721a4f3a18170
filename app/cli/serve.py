"""`dsw serve`."""

import logging
import os
import re
import socket
import sys
import threading
import webbrowser
from typing import Any
from urllib.parse import urlsplit

import click

from app import DEFAULT_QUOTA
from app.cli.common import database_option
from engine import InputError

_DEFAULT_PORT = 8750
_PORTS_TRIED = 20
_THREADS_FOR_PAGES = 8
_SECONDS_TO_YIELD = 0.002
"""One thread reads and writes every socket, and each call waits this long for one that computes."""
_MOST_CONNECTIONS = 480
"""A browser keeps up to six open. Windows can wait on 512 at most."""
_MAX_HEADER_BYTES = 2_000_000
"""The address of a page holds the text that it parses."""


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to serve on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help=f"By default {_DEFAULT_PORT}, or the next that is free. 0 takes any free port.",
)
@database_option
@click.option("--no-browser", is_flag=True, help="Do not open the workbench in a browser.")
@click.option(
    "--public-url",
    metavar="URL",
    callback=lambda _context, _option, url: url and _checked_url(url),
    help="The address that visitors use, if that is a proxy's or a name of the server's own.",
)
@click.option(
    "--quota",
    metavar="MB",
    type=click.IntRange(min=0),
    default=DEFAULT_QUOTA,
    show_default=True,
    help="What the visitors of a shared server may store in all.",
)
@click.option("--new-admin-link", is_flag=True, help="Void the admin link, and print a new one.")
def serve(
    host: str,
    port: int | None,
    db: str | None,
    no_browser: bool,
    public_url: str | None,
    quota: int,
    new_admin_link: bool,
) -> None:
    """Run the workbench until Ctrl+C is pressed."""
    from waitress.server import create_server

    from app.factory import build_app
    from app.store import Store
    from app.views.errors import MAX_REQUEST_BYTES
    from app.workers.memory import CollectingBetweenRequests, use_one_heap
    from app.workers.pacing import MOST_EXTRAS
    from app.workers.slow_lane import MOST_WAITING

    use_one_heap()
    store = Store(db)
    if store.copy_before_upgrade:
        click.echo(
            f"The database is upgraded. The old one is {store.copy_before_upgrade}", err=True
        )
    if new_admin_link:
        store.secret("admin", renew=True)
    app = build_app(store, host, public_url, quota)
    listener = _listen(host, port)
    # Waitress warns whenever a request has to wait for a thread, which is no fault.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        CollectingBetweenRequests(app),
        sockets=[listener],
        max_request_header_size=_MAX_HEADER_BYTES,
        # More than the app takes, so that it is the app that says what the limit is.
        max_request_body_size=2 * MAX_REQUEST_BYTES,
        threads=MOST_WAITING + MOST_EXTRAS + _THREADS_FOR_PAGES,
        connection_limit=_MOST_CONNECTIONS,
        # This lets a request see that its browser has stopped waiting.
        channel_request_lookahead=1,
        url_prefix=urlsplit(public_url or "").path,
        **_proxy_settings(host, public_url),
    )
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    url = f"http://{name}:{listener.getsockname()[1]}/"
    click.echo(f"DS Workbench is running at {url} (Ctrl+C stops it)")
    access = app.extensions["access"]
    if access.is_shared:
        url = f"{public_url or url.rstrip('/')}/key/{access.admin_key}"
        click.echo("Anyone who can reach it may read, parse, share and fork.")
        click.echo(f"The admin link, which may change every grammar: {url}")
    if not no_browser:
        # A text browser would keep this thread until it is closed.
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    sys.setswitchinterval(_SECONDS_TO_YIELD)
    server.run()


def _checked_url(url: str) -> str:
    if not re.fullmatch(r"https?://[\w.:\[\]-]+(/[\w./~-]*)?", url):
        raise click.BadParameter("Give a whole address, such as https://example.org/ds.")
    return url.rstrip("/")


def _proxy_settings(host: str, public_url: str | None) -> dict[str, Any]:
    from app.security import is_loopback

    if public_url and is_loopback(host):
        # Only the proxy can connect, so what it says of a visitor's address can be believed.
        return {"trusted_proxy": "*", "trusted_proxy_headers": {"x-forwarded-for"}}
    # The app looks for these headers, to notice a proxy that it has not been told of.
    return {"clear_untrusted_proxy_headers": False}


def _listen(host: str, port: int | None) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    ports = range(_DEFAULT_PORT, _DEFAULT_PORT + _PORTS_TRIED) if port is None else [port]
    for candidate in ports:
        try:
            return socket.create_server((host, candidate), family=family)
        except (OSError, TypeError) as error:
            number = getattr(error, "errno", None) or 0
            reason = os.strerror(number) if number > 0 else "no such address"
    raise InputError(
        f"Cannot serve on {host}, port {ports[0]}: {reason}. Try another --host or --port."
    )
