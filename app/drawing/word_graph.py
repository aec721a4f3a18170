"""The picture of a word graph, with one path through it picked out."""

from dataclasses import dataclass

from app.drawing.graphs import LABEL_HEIGHT, GraphEdge, label, label_width
from app.drawing.layout import Rectangle, lay_out, new_graph, room_for_label, sized
from engine.speech.graph import WordGraph
from engine.speech.search import Path

_STATE = 12


@dataclass(frozen=True, slots=True)
class WordGraphPicture:
    width: float
    height: float
    states: list[tuple[Rectangle, bool]]
    """Each with whether it is final."""
    edges: list[GraphEdge]


def draw_word_graph(graph: WordGraph, path: Path, *, parsed: bool) -> WordGraphPicture:
    """If the path has not been parsed, its words are not shown as skips."""
    on_path = {
        step: "skipped" if parsed and not edge.phrase else "heard"
        for edge in path.edges
        for step in edge.path
    }
    edges = [
        (step.start, step.end, label(step.word), on_path.get(step, "passed"))
        for step in graph.transitions
    ]
    edges += [(p.path[0].start, p.path[-1].end, label(p.category), "phrase") for p in path.phrases]
    dot = new_graph(rankdir="LR", nodesep="0.1", ranksep="0.1")
    for state in graph.leaving:
        dot.node(f"s{state}", shape="circle", **sized(_STATE, _STATE))
    for number, (start, end, text, kind) in enumerate(edges):
        room = room_for_label(label_width(text), LABEL_HEIGHT)
        # Heavy edges are kept straight, so that the path reads as a line.
        weight = "20" if kind in ("heard", "skipped") else "1"
        dot.edge(f"s{start}", f"s{end}", id=f"e{number}", label=room, weight=weight)
    layout = lay_out(dot)
    return WordGraphPicture(
        layout.width,
        layout.height,
        [(layout.boxes[f"s{state}"], state in graph.finals) for state in graph.leaving],
        [GraphEdge(layout.curves[f"e{n}"], text, kind) for n, (*_, text, kind) in enumerate(edges)],
    )
