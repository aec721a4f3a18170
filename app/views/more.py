"""The tools that sit one level down from parsing, editing and generating."""

from flask import Blueprint, render_template

blueprint = Blueprint("more", __name__)


@blueprint.get("/more")
def page() -> str:
    return render_template("more.html")
