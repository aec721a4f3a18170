"""`dsw serve`."""

import logging
import os
import socket
import threading
import webbrowser

import click

from app import create_app
from engine import InputError

_DEFAULT_PORT = 8750
_PORTS_TRIED = 20
_MAX_HEADER_BYTES = 2_000_000
"""The address of a page holds the text that it parses."""


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to serve on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help=f"By default {_DEFAULT_PORT}, or the next that is free. 0 takes any free port.",
)
@click.option(
    "--db",
    metavar="PATH_OR_URL",
    help="An SQLite file or a database URL. By default, a file in your data folder.",
)
@click.option("--no-browser", is_flag=True, help="Do not open the workbench in a browser.")
def serve(host: str, port: int | None, db: str | None, no_browser: bool) -> None:
    """Run the workbench until Ctrl+C is pressed."""
    from waitress.server import create_server

    from app.security import is_loopback

    app = create_app(db, host=host)
    listener = _listen(host, port)
    # Waitress warns whenever a request has to wait for a thread, which is no fault.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(app, sockets=[listener], max_request_header_size=_MAX_HEADER_BYTES)
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    url = f"http://{name}:{listener.getsockname()[1]}/"
    click.echo(f"DS Workbench is running at {url} (Ctrl+C stops it)")
    if not is_loopback(host):
        click.echo("Anyone who can reach this address can read and import grammars.", err=True)
    if not no_browser:
        # A text browser would keep this thread until it is closed.
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    server.run()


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
