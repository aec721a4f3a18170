"""Everything that the generation page shows for one step of a search."""

from dataclasses import dataclass, replace
from typing import Self, get_args

from werkzeug.datastructures import MultiDict

from app.drawing.state_graph import StateGraphPicture, draw_states
from app.drawing.tree import TreePicture, draw_tree
from app.drawing.tree_graph import TreeGraphPicture, draw_tree_graph
from app.resources import FIRST_GRAMMAR
from app.stepping.explorer import Explorer
from app.views.location import opened_folds
from app.views.query import Query
from app.views.step import drawn
from engine import GenerationResult, State
from engine.generation.search import Output, Strategy
from engine.generation.steps import Step
from engine.parsing.graphs import StateGraph
from engine.parsing.tuples import ParserTuple
from engine.values import cached

GRAINS = ("string", "word", "attempt")
_MOST_STEPS = 3_000
_MOST_STATES_DRAWN = 60
_MOST_ACTIONS_DRAWN = 100


@dataclass(frozen=True, kw_only=True)
class GenerationLocation(Query):
    ALWAYS_WRITTEN = ("grammar", "by")
    PINNED = (
        *("grammar", "version", "draft", "text", "source", "reading", "context", "begun"),
        *("speaker", "search", "unambiguous", "dialogue"),
    )

    grammar: str = FIRST_GRAMMAR
    version: int | None = None
    draft: str | None = None
    text: str | None = None
    """The goal. Without it, the goal is a reading of `source`."""
    source: str | None = None
    reading: int = 1
    context: str = ""
    begun: str = ""
    speaker: str = ""
    search: str = "first"
    """`none` only draws the goal."""
    unambiguous: bool = False
    dialogue: bool = False
    step: int | None = None
    by: str = "word"
    tree: int | None = None
    open: tuple[int, ...] = ()
    node: str | None = None
    """The node of the goal that is being edited."""

    @classmethod
    def read(cls, query: MultiDict[str, str]) -> Self:
        """Anything that makes no sense falls back to its default."""
        searches = (*get_args(Strategy), "none")
        return cls(
            grammar=query.get("grammar") or cls.grammar,
            version=query.get("version", type=int),
            draft=query.get("draft"),
            text=query.get("text"),
            source=query.get("source"),
            reading=query.get("reading", 1, type=int),
            context=query.get("context", ""),
            begun=query.get("begun", ""),
            speaker=query.get("speaker", ""),
            search=next((s for s in searches if s == query.get("search")), cls.search),
            unambiguous=query.get("unambiguous") == "1",
            dialogue=query.get("dialogue") == "1",
            step=query.get("step", type=int),
            by=next((grain for grain in GRAINS if grain == query.get("by")), cls.by),
            tree=query.get("tree", type=int),
            open=opened_folds(query),
            node=query.get("node"),
        )

    def subject(self) -> dict[str, str]:
        """What decides the search, apart from the grammar."""
        query = replace(self, is_pinned=False).query()
        return {name: query[name] for name in self.PINNED[3:] if name in query}


def steps_shown(result: GenerationResult) -> list[Step]:
    """The start of a long search, and every string that it found."""
    return [s for n, s in enumerate(result.steps) if n < _MOST_STEPS or s.outcome == "found"]


class GenerationStep:
    def __init__(self, result: GenerationResult, asked: GenerationLocation) -> None:
        self.result = result
        steps = self.steps = steps_shown(result)
        found = [number for number, step in enumerate(steps) if step.outcome == "found"]
        accepted = [number for number, step in enumerate(steps) if step.accepted]
        last = max(0, len(steps) - 1)
        self.stops = {
            "string": sorted({0, *found, last}),
            "word": sorted({0, *accepted, last}),
            "attempt": list(range(last + 1)),
        }
        # A search opens at its first string, or else where it got furthest.
        furthest = max(accepted, key=lambda number: len(steps[number].words), default=0)
        number = asked.step if asked.step is not None else found[0] if found else furthest
        self.number = min(max(number, 0), last)
        self.current = steps[self.number] if steps else None
        self.location = replace(asked, step=self.number)

    def link_to_node(self, address: str) -> str:
        return self.location.link(node=address)

    def link_to_step(self, number: int) -> str:
        return self.location.link(step=number, tree=None, open=())

    def number_of_output(self, output: Output) -> int | None:
        ends = (n for n in self.stops["string"] if self.steps[n].outcome == "found")
        return next((n for n in ends if _said(self.steps[n]) == output.words), None)

    def alternatives(self) -> list[tuple[int, Step]]:
        """The last word on each of the words that were tried at the same point."""
        words = self.current.words if self.current else ()
        tried = {step.word: (n, step) for n, step in enumerate(self.steps) if step.words == words}
        return sorted(tried.values(), key=lambda t: (not t[1].accepted, t[1].outcome == "no-tree"))

    @cached
    def explorer(self) -> Explorer:
        assert self.current
        return Explorer(self.current.state, None)

    @cached
    def shown(self) -> ParserTuple:
        assert self.current
        return self.explorer.find(self.location.tree) or self.current.end

    @cached
    def _matched(self) -> dict[str, str]:
        return dict(replace(self.current, end=self.shown).matched) if self.current else {}

    def tree_marks(self) -> dict[str, str]:
        is_own = self.current and self.shown is self.current.end
        mismatch = self.current.mismatch if self.current and is_own else None
        return dict.fromkeys(self._matched, "matched") | (
            {mismatch.address: "blamed"} if mismatch else {}
        )

    def goal_marks(self) -> dict[str, str]:
        blamed = dict.fromkeys(self.result.blamed, "blamed")
        return dict.fromkeys(self._matched.values(), "matched") | blamed

    def goal(self) -> TreePicture | str:
        goal = self.result.goal
        return drawn(lambda: draw_tree(goal.tree, "folded")) if goal else "There is no goal yet."

    def tree(self) -> TreePicture | str:
        return drawn(lambda: draw_tree(self.shown.tree, "folded"))

    @cached
    def tree_graph(self) -> TreeGraphPicture | str:
        path = list(self.shown.lineage())[::-1]
        if self.current and self.shown in self.current.end.lineage():
            path = list(self.current.end.lineage())[::-1]
        part = range(max(0, len(path) - _MOST_ACTIONS_DRAWN), len(path))
        return drawn(lambda: draw_tree_graph(self.explorer, path, part, self.location.open))

    def link_to_tree(self, made: ParserTuple) -> str:
        return self.location.link(tree=self.explorer.numbers[made])

    def link_opening(self, made: ParserTuple) -> str:
        return self.location.link(open=(*self.location.open, self.explorer.numbers[made]))

    @cached
    def _graph(self) -> StateGraph:
        return self.result.state_graph()

    @cached
    def _states(self) -> dict[State, int]:
        return {state: number for number, state in enumerate(self._graph.nodes)}

    def number_of_state(self, state: State | None) -> int:
        """A rejected word leads to no state of the graph, and counts as the one before."""
        while state and state not in self._states:
            state = state.previous
        return self._states[state] if state else 0

    def link_to_state(self, state: State) -> str:
        arrivals = (n for n, step in enumerate(self.steps) if step.state is state)
        return self.link_to_step(next(arrivals, 0))

    @cached
    def state_graph(self) -> StateGraphPicture | str:
        """The first states of a large search, and the way to the present one."""
        graph, way = self._graph, self.current.state.history if self.current else []
        shown = {*graph.nodes[:_MOST_STATES_DRAWN], *way}
        states = [state for state in graph.nodes if state in shown]
        edges = [edge for edge in graph.edges if edge.source in shown and edge.target in shown]
        complete = {state for state in states if state.complete}
        return drawn(lambda: draw_states(states, edges[: 3 * _MOST_STATES_DRAWN], complete))


def _said(step: Step) -> tuple[str, ...]:
    return *step.words, step.word
