"""The picture of the tree graph: the chosen path, with the other branches folded behind counts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, islice

from app.drawing.graphs import GraphEdge, GraphNode, label, label_size, label_width
from app.drawing.layout import Point, Rectangle, lay_out
from app.drawing.skeleton import Skeleton
from app.stepping.explorer import Explorer
from app.wording import counted
from engine.parsing.tuples import ParserTuple, TreeEdge

_NODE_SIZE = 17
_HEADING_HEIGHT = 20
_BAND_MARGIN = 10
_OPENED_AT_ONCE = 12
_READINGS_SHOWN = 3
_LONGEST_SIDE_PATH = 40


@dataclass(frozen=True, slots=True)
class TreeGraphPicture:
    width: float
    height: float
    origin: Point
    bands: list[tuple[str, Rectangle]]
    """The trees of each word, with the word."""
    nodes: list[GraphNode[ParserTuple]]
    folds: list[GraphNode[ParserTuple]]
    """The subject of a fold is the tree that its branches start from."""
    edges: list[GraphEdge]


class _Drawing:
    def __init__(
        self, explorer: Explorer, path: Sequence[ParserTuple], part: range, opened: Iterable[int]
    ) -> None:
        self.explorer = explorer
        self.chosen = set(path)
        self.shown = set(path[part.start : part.stop])
        for end in self._landmarks():
            self._show_way_to(end)
        self.revealed: set[ParserTuple] = set()
        for number in opened:
            if (made := explorer.find(number)) in self.shown and made:
                self._open(made)
        self.order = sorted(
            self.shown, key=lambda m: (_stage(m), m not in self.chosen, self._number(m))
        )
        self.hidden = {
            made: hidden for made in self.order if (hidden := self._hidden_children(made))
        }

    def _number(self, made: ParserTuple) -> int:
        return self.explorer.numbers[made]

    def _landmarks(self) -> list[ParserTuple]:
        """Other readings, and the words that a repair replaced."""
        readings = self.explorer.state.reading_tuples[:_READINGS_SHOWN]
        graph = self.explorer.state.state_graph()
        repaired = [edge.target.previous for edge in graph.edges if edge.is_repair]
        return [*readings, *[state.tuples[0] for state in repaired if state]]

    def _show_way_to(self, end: ParserTuple) -> None:
        way: list[ParserTuple] = []
        for made in islice(end.lineage(), _LONGEST_SIDE_PATH):
            if made in self.shown:
                self.shown.update(way)
            if made in self.shown or made in self.chosen:
                return
            way.append(made)

    def _hidden_children(self, made: ParserTuple) -> list[ParserTuple]:
        children = self.explorer.children[made]
        return [child for child in children if child not in self.shown and child not in self.chosen]

    def _open(self, made: ParserTuple) -> None:
        """Show every hidden child, and a few of the trees beyond them."""
        found = self._hidden_children(made)
        for current in found:
            children = self.explorer.children[current]
            found += children if len(found) + len(children) <= _OPENED_AT_ONCE else []
        self.shown.update(found)
        self.revealed.update(found)

    def _edges(self) -> list[tuple[TreeEdge, str]]:
        edges = []
        for made in self.order:
            if made.previous in self.shown and made.previous:
                edge = TreeEdge(made.previous, made, made.action)
                edges.append((edge, "chosen" if made in self.chosen else ""))
            if made in self.revealed:
                rejoinings = self.explorer.rejoinings.get(made, ())
                edges += [(edge, "rejoining") for edge in rejoinings if edge.target in self.shown]
        return edges

    def _columns(self) -> dict[ParserTuple, int]:
        """Each word's trees come after all those of the word before, so that they form a band."""
        columns: dict[ParserTuple, int] = {}
        for _, group in groupby(self.order, key=_stage):
            first = max(columns.values(), default=-1) + 1
            for made in sorted(group, key=self._number):
                before = columns.get(made.previous, -1) if made.previous else -1
                columns[made] = max(first, before + 1)
        return columns

    def _skeleton(self, edges: list[tuple[TreeEdge, str]]) -> Skeleton:
        skeleton = Skeleton(rankdir="LR", nodesep=0.2, ranksep=0.14)
        for made in self.order:
            tree, fold = f"t{self._number(made)}", f"f{self._number(made)}"
            line = "chosen" if made in self.chosen else ""
            skeleton.node(tree, (_NODE_SIZE, _NODE_SIZE), shape="circle", group=line)
            if made in self.hidden:
                skeleton.node(fold, (label_width(self._fold_text(self.hidden[made])) + 10, 20))
                skeleton.align(tree, fold)
                skeleton.edge(tree, fold, fold)
        columns = self._columns()
        for number, (edge, kind) in enumerate(edges):
            skeleton.edge(
                f"t{self._number(edge.source)}",
                f"t{self._number(edge.target)}",
                f"e{number}",
                label_size(_edge_text(edge)),
                weight=50 if kind == "chosen" else 2,
                minlen=max(1, columns[edge.target] - columns[edge.source]),
                constraint="false" if kind == "rejoining" else "true",
            )
        return skeleton

    def picture(self) -> TreeGraphPicture:
        edges = self._edges()
        layout = lay_out(self._skeleton(edges))
        curves = layout.curves
        drawn = [
            GraphEdge(curves[f"e{n}"], _edge_text(edge), f"{_edge_kind(edge)} {kind}")
            for n, (edge, kind) in enumerate(edges)
            if f"e{n}" in curves
        ]
        drawn += [GraphEdge(curves[f"f{self._number(m)}"], "", "folded") for m in self.hidden]
        nodes = [self._node(made, layout.boxes[f"t{self._number(made)}"]) for made in self.order]
        folds = [self._fold(made, layout.boxes[f"f{self._number(made)}"]) for made in self.hidden]
        height = layout.height + _HEADING_HEIGHT + _BAND_MARGIN
        bands = self._bands([*nodes, *folds], height)
        width = bands[-1][1].left + bands[-1][1].width + _BAND_MARGIN
        return TreeGraphPicture(
            round(width, 1), height, (_BAND_MARGIN, _HEADING_HEIGHT), bands, nodes, folds, drawn
        )

    def _bands(
        self, nodes: list[GraphNode[ParserTuple]], height: float
    ) -> list[tuple[str, Rectangle]]:
        """A band runs from the end of the one before, so that it holds its word's edge."""
        ends: dict[int, float] = {}
        for node in nodes:
            right = node.place.left + node.place.width + _BAND_MARGIN / 2
            ends[_stage(node.subject)] = max(right, ends.get(_stage(node.subject), 0))
        bands, left = [], -float(_BAND_MARGIN)
        for stage, right in ends.items():
            name = label(self.explorer.states[stage].word or "start")
            place = Rectangle(round(left, 1), -_HEADING_HEIGHT, round(right - left, 1), height)
            bands.append((name if label_width(name) + 7 < place.width else "", place))
            left = right
        return bands

    def _fold_size(self, hidden: list[ParserTuple]) -> int:
        return sum(self.explorer.branch_sizes[child] for child in hidden)

    def _is_dead(self, hidden: list[ParserTuple]) -> bool:
        return not any(child in self.explorer.best_ends for child in hidden)

    def _fold_text(self, hidden: list[ParserTuple]) -> str:
        return f"+{self._fold_size(hidden)}{' ×' * self._is_dead(hidden)}"

    def _fold(self, made: ParserTuple, place: Rectangle) -> GraphNode[ParserTuple]:
        hidden = self.hidden[made]
        is_dead = self._is_dead(hidden)
        description = f"Show {counted(self._fold_size(hidden), 'more tree')}"
        description += ", on dead branches" if is_dead else ""
        return GraphNode(made, place, self._fold_text(hidden), "dead" * is_dead, description)

    def _node(self, made: ParserTuple, place: Rectangle) -> GraphNode[ParserTuple]:
        explorer = self.explorer
        leads_on = explorer.children[made] or made in explorer.rejoinings
        mark, classes, note = "", "", ""
        if made.tree.is_complete:
            mark, classes, note = "✓", "complete", ", complete"
        elif not leads_on and (made not in explorer.best_ends or explorer.state.status == "failed"):
            mark, classes, note = "×", "dead", ", a dead end"
        origin = f"after {made.action.word or made.action.name}" if made.action else "the axiom"
        classes += " chosen" * (made in self.chosen)
        return GraphNode(made, place, mark, classes, f"Tree {self._number(made)}, {origin}{note}")


def _stage(made: ParserTuple) -> int:
    return made.setting.stage


def _edge_text(edge: TreeEdge) -> str:
    return label((edge.action.word or edge.action.name) if edge.action else "new utterance")


def _edge_kind(edge: TreeEdge) -> str:
    return "boundary" if edge.action is None else "lexical" if edge.action.word else "computational"


def draw_tree_graph(
    explorer: Explorer, path: Sequence[ParserTuple], part: range, opened: Iterable[int]
) -> TreeGraphPicture:
    """Draw a part of the path, and the branches of the trees whose numbers are `opened`."""
    return _Drawing(explorer, path, part, opened).picture()
