"""What the word-graph page shows: the best paths, and the frames after each word of one."""

from dataclasses import dataclass

from app.stepping.fragments import Piece, pieces_of
from engine import Budget
from engine.formalisms.analysers import adapted, analyser_for, slots_of
from engine.formalisms.loading import AnyGrammar
from engine.speech.graph import WordGraph
from engine.speech.interpreter import Interpreter
from engine.speech.methods import Method
from engine.speech.ngrams import Ngrams
from engine.speech.pruning import pruned
from engine.speech.robust import STRINGS_PARSED, understand
from engine.speech.updates import Slot
from engine.values import cached

PATHS_LISTED = 5
MOST_MOMENTS = 60
_MOST_DRAWN = 45
_BUDGET = Budget(total_seconds=10.0)


@dataclass(frozen=True, slots=True)
class Moment:
    """The information state after one word. Each slot comes with whether it has just changed."""

    word: str
    frames: dict[str, list[tuple[Slot, bool]]]


class Listening:
    def __init__(
        self,
        grammar: AnyGrammar,
        graph: WordGraph,
        method: Method,
        ngrams: Ngrams | None,
        rank: int,
    ) -> None:
        method = adapted(method, grammar)
        self.grammar, self.graph, self.method = grammar, graph, method
        self.analyser, self.slots = analyser_for(grammar, _BUDGET), slots_of(grammar)
        self._likeliest = pruned(graph, method, ngrams, STRINGS_PARSED)
        self.readings = understand(
            self._likeliest, self.analyser, method, ngrams, count=PATHS_LISTED, strings=0
        )
        self.rank = min(max(rank, 1), len(self.readings))
        self.chosen = self.readings[self.rank - 1]
        self.moments = self._moments() if self.slots and method.parses != "never" else []

    def pieces(self, rank: int) -> list[Piece]:
        return pieces_of(self.readings[rank - 1].path, self.analyser)

    @cached
    def drawn(self) -> WordGraph:
        """As much of the graph as can be taken in at a glance."""
        for graph in (self.graph, self._likeliest):
            if len(graph.transitions) <= _MOST_DRAWN:
                return graph
        paths = [reading.path.transitions for reading in self.readings]
        ends = [path[-1].end if path else 0 for path in paths]
        steps = sorted({step for path in paths for step in path})
        return WordGraph(tuple(steps), {end: self.graph.finals[end] for end in ends})

    def _moments(self) -> list[Moment]:
        states = [Interpreter(self.analyser)]
        for word in self.chosen.path.words[:MOST_MOMENTS]:
            states.append(states[-1].add(word))
        return [
            self._moment(state, before)
            for state, before in zip(states, [states[0], *states], strict=False)
        ]

    def _moment(self, state: Interpreter, before: Interpreter) -> Moment:
        now, earlier = (
            {(frame.name, slot.name): slot for frame in at.frames for slot in frame.slots}
            for at in (state, before)
        )
        frames: dict[str, list[tuple[Slot, bool]]] = {}
        for key in self.slots:
            slot = now.get(key, Slot(key[1]))
            frames.setdefault(key[0], []).append((slot, now.get(key) != earlier.get(key)))
        return Moment(state.words[-1] if state.words else "", frames)
