"""Pictures as SVG. Whatever a user or a grammar may have written goes through `escape`.

These are not templates because a picture has thousands of numbers, and Jinja would escape each.
"""

from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import Any, Protocol

from markupsafe import Markup

from app.drawing.boxes import CELL_WIDTH, ROW_HEIGHT, Box
from app.drawing.graphs import GraphEdge, GraphNode
from app.drawing.state_graph import StateGraphPicture
from app.drawing.tree import DrawnEdge, DrawnNode, TreePicture
from app.drawing.tree_graph import TreeGraphPicture
from app.stepping.explorer import Explorer
from engine import State
from engine.parsing.tuples import ParserTuple
from engine.trees.addresses import Address


class Links(Protocol):
    """Where the nodes of the two graphs lead."""

    @property
    def explorer(self) -> Explorer: ...
    def link_to_tree(self, made: ParserTuple) -> str: ...
    def link_opening(self, made: ParserTuple) -> str: ...
    def link_to_state(self, state: State) -> str: ...
    def number_of_state(self, state: State) -> int: ...


def typeset(box: Box) -> Markup:
    """With its top left corner at the origin."""
    return Markup(_typeset(box))


def _typeset(whole: Box) -> str:
    highlights, brackets, texts = [], [], []
    for column, row, box in whole.contents():
        x, y, width = column * CELL_WIDTH, row * ROW_HEIGHT, box.columns * CELL_WIDTH
        if box.text is None:
            tall = box.height - 3
            left, right = f"M{x + 7:.1f},{y + 1.5}", f"M{x + width - 7:.1f},{y + 1.5}"
            brackets.append(f'<path class="bracket" d="{left}h-4v{tall}h4{right}h4v{tall}h-4"/>')
            continue
        if "added" in box.classes:
            sides = f'x="{x - 1:.1f}" y="{y}" width="{width + 2:.1f}" height="{ROW_HEIGHT}"'
            highlights.append(f'<rect class="highlight" {sides}/>')
        place = f'x="{x:.1f}" y="{y + 13}"'
        texts.append(f'<text class="{box.classes}" {place}>{escape(box.text, False)}</text>')
    return "\n".join([*highlights, *brackets, *texts])


def formula(box: Box, text: str) -> Markup:
    size = f'width="{box.width}" height="{box.height}" viewBox="0 0 {box.width} {box.height}"'
    about = f'class="picture formula" role="img" aria-label="{escape(text)}"'
    return Markup(f"<svg {about} {size}>{_typeset(box)}</svg>")


def tree(
    picture: TreePicture,
    marks: Mapping[Address, str] | None = None,
    link: Callable[[Address], str] | None = None,
) -> Markup:
    """`marks` gives nodes a class and a sign, and `link` an address to each."""
    parts = [_tree_edge(edge) for edge in picture.edges]
    for node in picture.nodes:
        painted = _tree_node(node, (marks or {}).get(node.address, ""), picture.is_brief)
        if link:
            name = escape(f"Edit node {node.address}: {node.description}")
            about = f'href="{escape(link(node.address))}" data-go aria-label="{name}"'
            painted = f"<a {about}>{painted}</a>"
        parts.append(painted)
    return _svg(
        "tree", "The tree", f'width="{picture.width:.1f}" height="{picture.height:.1f}"', parts
    )


def _svg(kind: str, name: str, size: str, parts: Iterable[str]) -> Markup:
    start = f'<svg class="picture {kind}" role="group" aria-label="{name}" {size}>'
    return Markup("\n".join([start, *parts, "</svg>"]))


def _tree_edge(edge: DrawnEdge) -> str:
    path, arrow, label = edge.curve
    start = f'<g class="edge {edge.classes}" data-to="{escape(edge.address)}"><path d="{path}"/>'
    if not label:
        return f"{start}</g>"
    letter = f'<text aria-hidden="true" x="{label[0]}" y="{label[1]}">L</text>'
    return f'{start}<path class="arrow" d="{arrow}"/>{letter}</g>'


def _tree_node(node: DrawnNode, mark: str, is_brief: bool) -> str:
    address, half, is_pointed = escape(node.address), node.width / 2, "pointed" in node.classes
    parts = [
        f'<g class="node {node.classes}{" current" * is_pointed} {mark}" data-address="{address}" '
        f'role="img" transform="translate({node.x:.1f} {node.top:.1f})">'
        f"<title>{address}{', at the pointer' * is_pointed}: {escape(node.description, False)}"
        f'</title><rect class="frame" x="{-half}" width="{node.width}" height="{node.height}" '
        'rx="6"/>'
    ]
    if not is_brief:
        parts.append(f'<text class="address" y="12">{address}</text>')
    if mark:
        sign = "✓" if mark == "matched" else "✗"
        parts.append(f'<text class="sign" x="{5 - half:.1f}" y="13">{sign}</text>')
    if is_pointed:
        x, y = (half + 2, 19) if is_brief else (half - 16, 14)
        parts.append(f'<text class="pointer" x="{x:.1f}" y="{y}">◇</text>')
    corner = f"{-node.content.width / 2} {5 if is_brief else 15}"
    parts.append(f'<g transform="translate({corner})">{_typeset(node.content)}</g></g>')
    return "\n".join(parts)


def edges(drawn: Iterable[GraphEdge]) -> Markup:
    return Markup("\n".join(['<g aria-hidden="true">', *map(_graph_edge, drawn), "</g>"]))


def _graph_edge(edge: GraphEdge) -> str:
    path, arrow, at = edge.curve
    text = f'<text x="{at[0]}" y="{at[1] + 3:.1f}">{escape(edge.text, False)}</text>' if at else ""
    line = f'<path d="{path}"/><path class="arrow" d="{arrow}"/>'
    return f'<g class="edge {edge.classes}">{line}{text}</g>'


def _graph_node(node: GraphNode[Any], name: str, link: str, kind: str, radius: int) -> str:
    left, top, width, height = node.place
    return (
        f'<a id="{name}" class="{kind} {node.classes}" href="{escape(link)}" data-go tabindex="-1">'
        f"<title>{escape(node.description, False)}</title>"
        f'<rect class="halo" x="{left - 4:.1f}" y="{top - 4:.1f}" width="{width + 8:.1f}" '
        f'height="{height + 8:.1f}" rx="{radius + 4}"/>'
        f'<rect class="shape" x="{left}" y="{top}" width="{width}" height="{height}" '
        f'rx="{radius}"/><text x="{left + width / 2:.1f}" y="{top + height / 2 + 4:.1f}">'
        f"{escape(node.text, False)}</text></a>"
    )


def tree_graph(picture: TreeGraphPicture, links: Links) -> Markup:
    parts = [
        f'<g class="band {"" if number % 2 else "shaded"}">'
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="6"/>'
        f'<text x="{left + 7:.1f}" y="{top + 15}">{escape(word, False)}</text></g>'
        for number, (word, (left, top, width, height)) in enumerate(picture.bands)
    ]
    parts.append(edges(picture.edges))
    numbers = links.explorer.numbers
    for node in picture.nodes:
        link = links.link_to_tree(node.subject)
        parts.append(_graph_node(node, f"tree-{numbers[node.subject]}", link, "vertex", 9))
    for fold in picture.folds:
        link = links.link_opening(fold.subject)
        parts.append(_graph_node(fold, f"fold-{numbers[fold.subject]}", link, "fold", 4))
    (x, y), width, height = picture.origin, picture.width, picture.height
    size = f'width="{width}" height="{height}" viewBox="{-x} {-y} {width} {height}"'
    return _svg("graph", "The tree graph", size, parts)


def state_graph(picture: StateGraphPicture, links: Links) -> Markup:
    parts: list[str] = [edges(picture.edges)]
    for node in picture.nodes:
        name = f"state-{links.number_of_state(node.subject)}"
        parts.append(_graph_node(node, name, links.link_to_state(node.subject), "state", 13))
    size = f'width="{picture.width}" height="{picture.height}"'
    return _svg("graph", "The state graph", size, parts)
