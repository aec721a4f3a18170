"""The lessons, and the manual as pages of the workbench."""

import re
from itertools import pairwise

from flask import Blueprint, abort, render_template, url_for
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from app.lessons import lessons
from app.resources import MANUAL

blueprint = Blueprint("learn", __name__)

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_PAGE = re.compile(r"([\w-]+)\.md(#.*)?")
_GRAMMAR = re.compile(r"\.\./grammars/([\w-]+)/?(.*)")


def _retarget(link: Token) -> None:
    """The manual is also read in the repository, so its links are to files."""
    target = str(link.attrGet("href"))
    if page := _PAGE.fullmatch(target):
        target = url_for("learn.manual", page=page[1]) + (page[2] or "")
    elif grammar := _GRAMMAR.fullmatch(target):
        target = url_for("grammars.show", name=grammar[1], file=grammar[2] or None)
    link.attrSet("href", target)


def rendered(markdown: str) -> Markup:
    tokens = _MARKDOWN.parse(markdown)
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet("id", re.sub(r"[^\w -]", "", following.content.lower()).replace(" ", "-"))
        for link in token.children or ():
            if link.type == "link_open":
                _retarget(link)
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    # These can scroll sideways, so the keyboard must be able to reach them.
    return Markup(re.sub("<(pre|table)>", r'<\1 tabindex="0">', html))


def _pages() -> dict[str, str]:
    return {path.stem: path.read_text("utf-8") for path in sorted(MANUAL.glob("*.md"))}


def _title(markdown: str) -> str:
    return markdown.partition("\n")[0].lstrip("# ").replace("`", "")


@blueprint.get("/learn")
def index() -> str:
    titles = {name: _title(text) for name, text in _pages().items()}
    return render_template("lessons/index.html", lessons=lessons().values(), titles=titles)


@blueprint.get("/manual/<page>")
def manual(page: str) -> str:
    text = _pages().get(page) or abort(404)
    return render_template("lessons/manual.html", title=_title(text), text=text)
