"""Putting the app together."""

from flask import Flask
from jinja2 import StrictUndefined

from app import resources, security
from app.drawing.typesetting import CELL_WIDTH, ROW_HEIGHT
from app.library import Library
from app.store import Store
from app.views import errors, grammars, health, parse
from app.wording import counted
from engine.notation.files import MAX_GRAMMAR_BYTES, read_path


def build_app(database: str | None, host: str) -> Flask:
    app = Flask(__name__, template_folder=resources.TEMPLATES, static_folder=resources.STATIC)
    # A DyLan folder is uploaded whole, with the binary dumps that lie beside the grammar.
    app.config["MAX_CONTENT_LENGTH"] = 2 * MAX_GRAMMAR_BYTES
    app.jinja_env.undefined = StrictUndefined
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(CELL=CELL_WIDTH, ROW=ROW_HEIGHT)
    app.add_template_filter(counted)

    store = Store(database)
    for name, folder in resources.bundled_grammars().items():
        store.install_bundled(name, read_path(folder))
    app.extensions["library"] = Library(store)

    security.protect(app, host)
    for page in (parse, grammars, health, errors):
        app.register_blueprint(page.blueprint)
    return app
