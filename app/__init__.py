"""The workbench: a Flask app and the `dsw` command. Only `create_app` is public."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flask import Flask

__all__ = ["create_app"]

DEFAULT_QUOTA = 1000


def create_app(
    database: str | None = None,
    *,
    host: str = "127.0.0.1",
    public_url: str | None = None,
    quota: int = DEFAULT_QUOTA,
) -> "Flask":
    """The WSGI app.

    `database` is a file or an SQLAlchemy URL; by default, a file in the user's data folder.
    `host` is the address served on. On loopback, requests for any other host name are refused.
    On any other address, or with the `public_url` of a proxy, the workbench is shared: a grammar
    is changed only through its secret link, and visitors may store `quota` megabytes in all.
    """
    # Imported here so that `dsw parse` starts without Flask and SQLAlchemy.
    from app.factory import build_app
    from app.store import Store

    return build_app(Store(database), host, public_url, quota)
