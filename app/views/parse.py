"""The parse page."""

from flask import Blueprint, Response, request

from app.views.bench import Bench
from app.views.downloads import exported
from app.views.location import Location

blueprint = Blueprint("parse", __name__)


@blueprint.get("/")
def page() -> str:
    return Bench.at(Location.read(request.args)).render("parse")


@blueprint.get("/export")
def export() -> Response:
    return exported(Bench.at(Location.read(request.args)).step)
