"""The picture of a word graph, with one path through it picked out."""

from dataclasses import dataclass

from app.drawing.graphs import GraphEdge, label, label_size
from app.drawing.layout import Rectangle, lay_out
from app.drawing.skeleton import Skeleton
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
    skeleton = Skeleton(rankdir="LR", nodesep=0.1, ranksep=0.1)
    for state in graph.leaving:
        skeleton.node(f"s{state}", (_STATE, _STATE), shape="circle")
    for number, (start, end, text, kind) in enumerate(edges):
        # Heavy edges are kept straight, so that the path reads as a line.
        weight = 20 if kind in ("heard", "skipped") else 1
        skeleton.edge(f"s{start}", f"s{end}", f"e{number}", label_size(text), weight=weight)
    layout = lay_out(skeleton)
    return WordGraphPicture(
        layout.width,
        layout.height,
        [(layout.boxes[f"s{state}"], state in graph.finals) for state in graph.leaving],
        [GraphEdge(layout.curves[f"e{n}"], text, kind) for n, (*_, text, kind) in enumerate(edges)],
    )
