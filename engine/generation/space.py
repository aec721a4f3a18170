"""The space that the search explores: generator states, joined by words.

Strings that leave the same trees share one state. So synonyms add edges and not states, and the
strings are the paths to a state that has reached the goal.
"""

import heapq
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from itertools import takewhile

from engine.actions.action import Action
from engine.budget import now
from engine.errors import LimitError
from engine.generation.content import constants_at_leaves, surplus
from engine.generation.mismatches import Mismatch
from engine.generation.selection import synonym_key
from engine.generation.shapes import markedness
from engine.generation.states import Attempt, GeneratorState
from engine.generation.steps import Outcome, Step
from engine.parsing.graphs import StateEdge, StateGraph
from engine.parsing.tuples import ParserTuple
from engine.trees.addresses import Address
from engine.trees.tree import Tree
from engine.values import cached

MOST_STATES = 3_000
MOST_WORDS = 60
MOST_STEPS_RECORDED = 20_000
_MOST_GIVEN_UP = 3

Entries = tuple[Action, ...]


@dataclass(eq=False)
class Point:
    """A state, with the first string that led to it and the words that lead on."""

    words: tuple[str, ...]
    before: GeneratorState
    attempt: Attempt | None
    markedness: int = 0
    """The fewest questions and dislocations with which its words can be read."""
    said: Counter[str] = field(default_factory=Counter)
    """The constants of the goal that its best tree has."""
    edges: dict[str, "Point"] = field(default_factory=dict)
    is_entered: bool = False

    @cached
    def state(self) -> GeneratorState:
        """Rules run only when the search comes here."""
        return self.before.following(self.attempt) if self.attempt else self.before

    @cached
    def trees(self) -> frozenset[Tree]:
        return frozenset(self.state.trees)


def _on_the_way(end: ParserTuple) -> int:
    """The markedness of a whole derivation, which its last tree no longer shows."""
    way = takewhile(lambda made: made.action and not made.action.starts_tree, end.lineage())
    return max((markedness(made.tree) for made in way), default=0)


def _most_said(seeds: Sequence[ParserTuple], wanted: Counter[str]) -> Counter[str]:
    found = [constants_at_leaves(seed.tree) for seed in seeds]
    best = max(found, key=lambda said: sum(said.values()) - surplus(said, wanted))
    return Counter(
        {name: min(times, wanted[name]) for name, times in best.items() if name in wanted}
    )


class Space:
    def __init__(
        self, start: GeneratorState, words: Mapping[str, Set[str]], *, record: bool
    ) -> None:
        """`words` are in the order in which to try them, each with its constants."""
        self.start = Point((), start, None)
        self.words = list(words)
        self._constants = words
        self._entries: dict[str, Entries] = {}
        self._kinds: dict[Hashable, Entries] = {}
        self.entered: list[Point] = []
        self.steps: list[Step] | None = [] if record else None
        self.near_misses: dict[Address, tuple[str, Mismatch]] = {}
        """For a node of the goal, a word that had its formula but was refused for another label."""
        self.cut: str | None = None
        """Why a part of the space was left out."""
        self._given_up: list[Point] = []
        self._points: dict[Hashable, Point] = {}
        self._deadline = now() + start.budget.total_seconds

    def check_time(self) -> None:
        if now() >= self._deadline:
            raise LimitError(f"more than {self.start.before.budget.total_seconds:g} seconds")

    def extend_time(self) -> None:
        """Once the search is cut, allow the time of one word for listing what it has found."""
        self._deadline = max(self._deadline, now() + self.start.before.budget.seconds)

    def enter(self, point: Point) -> bool:
        """Work out a point's state. False if the search has been here, or may not go so far."""
        if point.is_entered or point in self._given_up:
            return False
        if len(point.words) > MOST_WORDS:
            self.cut = f"a string of more than {MOST_WORDS} words"
            return False
        if len(self.entered) == MOST_STATES:
            raise LimitError(f"more than {MOST_STATES:,} states")
        self.check_time()
        try:
            state = point.state
        except LimitError as error:
            # One word that is too costly need not end the search, but an endless rule must.
            self._given_up.append(point)
            if len(self._given_up) == _MOST_GIVEN_UP:
                raise
            self.cut = f"{error} for one word"
            return False
        point.is_entered = True
        point.markedness = max(point.markedness, min(map(_on_the_way, state.arrived), default=0))
        self.entered.append(point)
        if point.attempt:
            end = state.arrived[0] if state.arrived else point.attempt.seeds[0]
            self.note(point.words, "accepted", state, end)
        return True

    def successors(self, point: Point) -> Iterator[Point]:
        """Try each word in turn, and give the points that are new."""
        # A word that would name something again gives way to "who" or "himself".
        again = {w for w, own in self._constants.items() if own and own <= point.said.keys()}
        tried: dict[Entries, str] = {}
        for word in sorted(self.words, key=again.__contains__):
            kind = self._kind(word)
            synonym = tried.setdefault(kind, word)
            if self._is_recording or (synonym == word and point.state.may_take(kind)):
                self.check_time()
                if following := self._try(point, word):
                    yield following
            elif synonym in point.edges:
                point.edges[word] = point.edges[synonym]

    def _kind(self, word: str) -> Entries:
        """The word's entries, or those of a synonym that was tried before it."""
        if word not in self._entries:
            grammar = self.start.before.grammar
            key = synonym_key(grammar, word)
            if key not in self._kinds:
                self._kinds[key] = grammar.lexicon.entries(word)
            self._entries[word] = self._kinds[key]
        return self._entries[word]

    def _try(self, point: Point, word: str) -> Point | None:
        """Add the word's edge, if it has one, and give the point at its end if that is new."""
        state = point.state
        attempt = state.attempt(word)
        seeds, words = attempt.seeds, (*point.words, word)
        if not seeds or all(seed.tree in point.trees for seed in seeds):
            self._refuse(point, attempt)
            return None
        key = frozenset((seed.tree, self._context(seed), seed.cost) for seed in seeds)
        if known := self._points.get(key):
            point.edges[word] = known
            if self._is_recording:
                self.note(words, "rejoined", state.following(attempt), seeds[0])
            return None
        marked = max(point.markedness, min(markedness(seed.tree) for seed in seeds))
        said = _most_said(seeds, state.check.goal.constants)
        point.edges[word] = self._points[key] = Point(words, state, attempt, marked, said)
        return point.edges[word]

    def _context(self, seed: ParserTuple) -> Hashable:
        """A dialogue makes an antecedent afresh on each path, so its tree stands for it."""
        earlier = seed.setting.earlier
        return earlier.tree if earlier and seed.setting.situation else earlier

    def _refuse(self, point: Point, attempt: Attempt) -> None:
        for _, fault in attempt.refused:
            if fault.kind == "extra-label":
                self.near_misses.setdefault(fault.address, (attempt.word, fault))
        if not self._is_recording:
            return
        words, state = (*point.words, attempt.word), point.state.after_refused(attempt)
        if attempt.kept:
            self.note(words, "idle", state, attempt.seeds[0])
        elif attempt.refused:
            # A fixed node gives the more exact reason.
            end, mismatch = min(attempt.refused, key=lambda pair: pair[1].kind == "no-landing")
            self.note(words, "mismatch", state, end, mismatch)
        else:
            ends = point.attempt.seeds if point.attempt else point.state.explored.tuples
            self.note(words, "no-tree", state, next(iter(point.state.tuples or ends)))

    @property
    def _is_recording(self) -> bool:
        return self.steps is not None and len(self.steps) < MOST_STEPS_RECORDED

    def note(
        self,
        words: Sequence[str],
        outcome: Outcome,
        state: GeneratorState,
        end: ParserTuple,
        mismatch: Mismatch | None = None,
    ) -> None:
        if self.steps is not None and self._is_recording and words:
            self.steps.append(Step(tuple(words[:-1]), words[-1], outcome, state, end, mismatch))

    def _distances(self) -> dict[Point, int]:
        """The fewest words from each point to the goal, for those that lead there."""
        sources: dict[Point, list[Point]] = {}
        for point in self.entered:
            for target in point.edges.values():
                sources.setdefault(target, []).append(point)
        waiting = [point for point in self.entered if point.state.arrived]
        distances = dict.fromkeys(waiting, 0)
        for point in waiting:
            for source in sources.get(point, ()):
                if source not in distances:
                    distances[source] = distances[point] + 1
                    waiting.append(source)
        return distances

    def paths(self, longest: int = MOST_WORDS) -> Iterator[tuple[tuple[str, ...], Point]]:
        """The strings that reach the goal, the shortest first. None passes a point twice."""
        distances = self._distances()
        ranks = {word: rank for rank, word in enumerate(self.words)}
        waiting: list[tuple[int, int, tuple[int, ...], tuple[Point, ...]]] = []
        if self.start in distances:
            waiting.append((distances[self.start], 0, (), (self.start,)))
        while waiting and waiting[0][0] <= longest:
            _, before, chosen, path = heapq.heappop(waiting)
            if path[-1].state.arrived:
                yield tuple(self.words[rank] for rank in chosen), path[-1]
            for word, target in path[-1].edges.items():
                if target in distances and target not in path:
                    length = len(path) + distances[target]
                    marked = max(before, target.markedness)
                    heapq.heappush(
                        waiting, (length, marked, (*chosen, ranks[word]), (*path, target))
                    )

    def state_graph(self) -> StateGraph:
        """The context, and then every state that the search entered."""
        before = self.start.state.state_graph()
        edges = [
            StateEdge(point.state, target.state, (word,))
            for point in self.entered
            for word, target in point.edges.items()
            if target.is_entered
        ]
        states = [point.state for point in self.entered if point is not self.start]
        return StateGraph((*before.nodes, *states), (*before.edges, *edges))
