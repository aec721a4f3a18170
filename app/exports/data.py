"""JSON and DOT."""

import json
import re
import textwrap
from collections.abc import Sequence
from html import escape
from typing import Any

import graphviz

from app.drawing.typesetting import label_rank
from app.exports.figures import Figure
from engine import as_ascii, as_unicode
from engine.trees.addresses import ROOT, Address
from engine.trees.tree import Tree

_LINE_CELLS = 44
_EDGES: dict[str, dict[str, str]] = {
    "*": {"style": "dashed"},
    "U": {"style": "dotted"},
    # Graphviz sets a label hard against its edge.
    "L": {"label": "  L", "arrowhead": "normal"},
}


def as_json(figures: Sequence[Figure]) -> str:
    steps = [
        {
            "words": figure.words,
            "action": figure.action and {"name": figure.action.name, "word": figure.action.word},
            "caption": figure.caption,
            "pointer": figure.tree.pointer,
            "nodes": _nodes(figure.tree),
        }
        for figure in figures
    ]
    return json.dumps({"format": 1, "steps": steps}, ensure_ascii=False, indent=1)


def _nodes(tree: Tree) -> dict[Address, dict[str, Any]]:
    return {
        address: {
            "type": as_ascii(node.type) if node.type else None,
            "formula": as_ascii(node.formula) if node.formula else None,
            "labels": [*map(as_ascii, node.labels)],
        }
        for address, node in sorted(tree.nodes.items())
    }


def printable(text: str) -> str:
    """Without the control characters, which neither XML nor TeX can hold."""
    return re.sub("[\0-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]", "\ufffd", text)


def _html_label(lines: Sequence[str]) -> str:
    # Graphviz expands `\N` and the like even here, unless the backslash is doubled.
    return (
        "<" + "<br/>".join(escape(printable(x)).replace("\\", "\\\\") or " " for x in lines) + ">"
    )


def as_dot(figures: Sequence[Figure]) -> str:
    font = {"fontname": "DejaVu Sans Mono", "fontsize": "11"}
    graph = graphviz.Digraph(
        graph_attr=font, node_attr={"shape": "plaintext", **font}, edge_attr={"arrowhead": "none"}
    )
    for number, figure in enumerate(figures):
        with graph.subgraph(name=f"cluster_{number}" if figure.title else None) as part:
            if figure.title:
                part.attr(label=_html_label([figure.title]), color="gray")
            _add_tree(part, figure.tree, f"{number} ")
    return str(graph.source)


def _add_tree(graph: Any, tree: Tree, prefix: str) -> None:
    for address in sorted(tree.nodes, key=lambda a: [*map("*U01L".index, a)]):
        labels = sorted(tree.nodes[address].labels, key=label_rank)
        text = ", ".join([*map(as_unicode, labels), *"◇" * (address == tree.pointer)])
        graph.node(
            prefix + address, _html_label(textwrap.wrap(text, _LINE_CELLS) or [""]), ordering="out"
        )
        if address != ROOT:
            graph.edge(prefix + address[:-1], prefix + address, **_EDGES.get(address[-1], {}))
