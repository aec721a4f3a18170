"""The parse page."""

from flask import Blueprint, request

from app.views.bench import Bench
from app.views.location import Location

blueprint = Blueprint("parse", __name__)


@blueprint.get("/")
def page() -> str:
    return Bench.at(Location.read(request.args)).render("parse")
