"""The picture of the state graph: states with their numbers of trees, joined by words."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

from app.drawing.graphs import GraphEdge, GraphNode, label, label_size, label_width
from app.drawing.layout import Rectangle, lay_out
from app.drawing.skeleton import Skeleton
from app.stepping.explorer import Explorer
from app.wording import counted
from engine import State
from engine.parsing.graphs import StateEdge


@dataclass(frozen=True, slots=True)
class StateGraphPicture:
    width: float
    height: float
    nodes: list[GraphNode[State]]
    edges: list[GraphEdge]


def draw_state_graph(explorer: Explorer, stages: range) -> StateGraphPicture:
    whole = explorer.state.state_graph()
    # After a failure every state is empty, and the first of them says it all.
    states = [s for s in whole.nodes if s.stage in stages and not _follows_failure(s)]
    edges = [edge for edge in whole.edges if edge.target in states]
    edges = [edge if edge.source in states else _from_last_shown(edge, states) for edge in edges]
    edges = [edge for edge in edges if edge.source is not edge.target]

    # Whether a dialogue could have ended at a word takes a search of its own to find out.
    judged = [state for state in states if state is explorer.state or not explorer.is_dialogue]
    return draw_states(states, edges, {state for state in judged if state.complete})


def draw_states(
    states: Sequence[State], edges: Sequence[StateEdge], complete: Container[State]
) -> StateGraphPicture:
    names = {state: f"s{number}" for number, state in enumerate(states)}
    skeleton = Skeleton(rankdir="LR", nodesep=0.12, ranksep=0.22)
    for state, name in names.items():
        skeleton.node(name, (max(34, label_width(_count(state)) + 16), 26))
    for number, edge in enumerate(edges):
        skeleton.edge(names[edge.source], names[edge.target], f"e{number}", label_size(_text(edge)))
    layout = lay_out(skeleton)
    return StateGraphPicture(
        layout.width,
        layout.height,
        [_node(state, state in complete, layout.boxes[name]) for state, name in names.items()],
        [GraphEdge(layout.curves[f"e{n}"], _text(e), _kind(e)) for n, e in enumerate(edges)],
    )


def _follows_failure(state: State) -> bool:
    return bool(state.halt and state.previous and state.previous.halt)


def _from_last_shown(edge: StateEdge, states: list[State]) -> StateEdge:
    earlier = [state for state in states if state.stage <= edge.source.stage]
    return StateEdge(earlier[-1] if earlier else edge.target, edge.target, edge.words)


def _count(state: State) -> str:
    return "?" if state.halt and state.halt.status != "failed" else str(len(state.tuples))


def _text(edge: StateEdge) -> str:
    return label(" ".join(edge.words) or "new utterance")


def _kind(edge: StateEdge) -> str:
    return "repair" if edge.is_repair else "lexical" if edge.words else "boundary"


def _node(state: State, is_complete: bool, place: Rectangle) -> GraphNode[State]:
    where = f"after “{state.word}”" if state.word else "at the start"
    description = f"State {state.stage}, {where}: {counted(len(state.tuples), 'tree')}"
    classes = "complete" if is_complete else "dead" if state.halt else ""
    return GraphNode(
        state, place, _count(state), classes, description + ", with a complete one" * is_complete
    )
