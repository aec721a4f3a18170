"""Every way in which some words could build a meaning, packed into a graph.

A position is a skeleton, the referent that each phrase is about, and a point of the lattice.
An edge is one word's hypothesis: a move with an increment. So every tree subsumes the meaning.
The graph depends only on the meaning's shape, and serves all the pairs that have it.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from engine.formulae.types import PROPOSITION
from engine.induction.increments import Increment, increments
from engine.induction.moves import Move, Site, Slot
from engine.induction.referents import NoHypothesisError, Referent
from engine.induction.skeletons import Skeleton, Skeletons
from engine.notation.printing import as_ascii
from engine.trees.addresses import ROOT, Address, is_fixed

_MOST_EDGES = 400_000

Claims = Mapping[Address, int]
"""The referent that the phrase at an address is about."""
_Position = tuple[Skeleton, tuple[tuple[Address, int], ...], int]
_State = tuple[int, ...]
"""The numbers of the positions that rules can reach after a word."""
_Content = tuple[Increment, tuple[str, ...]]
"""With the types of the argument nodes that its word must build."""


class Hypothesis(NamedTuple):
    """What one word does, in terms of a meaning's shape. An idle word has no bits."""

    move: Move
    about: int = 0
    bits: int = 0
    holes: tuple[int, ...] = ()
    size: int = 0


class Layer(NamedTuple):
    """The edges of one word. States and hypotheses are numbered afresh in each layer."""

    edges: Sequence[tuple[int, int, int]]
    """From a state, by a hypothesis, to a state."""
    width: int
    """The number of states after the word."""


class Trellis(NamedTuple):
    """The paths with a given number of words. Each starts at state 0 and may end anywhere."""

    layers: Sequence[Layer]
    hypotheses: Sequence[Sequence[Hypothesis]]


class HypothesisGraph:
    def __init__(self, skeletons: Skeletons, things: Sequence[Referent], most: int) -> None:
        """`most` bounds the size of an increment."""
        self._skeletons = skeletons
        self._things = things
        self._most = most
        self._contents: dict[tuple[int, Slot], list[_Content]] = {}
        self._numbers: dict[_Position, int] = {}
        self._positions: list[_Position] = []
        self._states: dict[_Position, _State] = {}
        self._edges: dict[int, list[tuple[Hypothesis, _State]]] = {}
        self._edge_count = 0

    def trellis(self, length: int) -> Trellis | None:
        """None if no path has this many words."""
        reached = [[self._state((self._skeletons.axiom, ((ROOT, 0),), 0))]]
        for left in range(length, 0, -1):
            following = (end for s in reached[-1] for _, end in self._successors(s, left))
            reached.append(list(dict.fromkeys(following)))
        alive = {state: 0 for state in reached.pop() if self._is_final(state)}
        layers, hypotheses, width = [], [], 1
        for left, states in enumerate(reversed(reached), start=1):
            sources: dict[_State, int] = {}
            used: dict[Hypothesis, int] = {}
            edges = [
                (sources.setdefault(state, len(sources)), used.setdefault(h, len(used)), alive[end])
                for state in states
                for h, end in self._successors(state, left)
                if end in alive
            ]
            layers.append(Layer(edges, width))
            hypotheses.append(list(used))
            alive, width = sources, len(sources)
        return Trellis(layers[::-1], hypotheses[::-1]) if alive else None

    def _is_final(self, state: _State) -> bool:
        positions = [self._positions[number] for number in state]
        return any(s.is_complete and said == self._things[0].whole for s, _, said in positions)

    def _successors(self, state: _State, words_left: int) -> Iterator[tuple[Hypothesis, _State]]:
        for number in state:
            position = self._positions[number]
            if position[0].gaps > words_left:
                continue
            if number not in self._edges:
                steps = ((h, self._state(end)) for h, end in self._steps(position))
                self._edges[number] = [step for step in steps if step[1]]
                self._edge_count += len(self._edges[number])
            if self._edge_count > _MOST_EDGES:
                raise NoHypothesisError("The meaning can be divided in too many ways.")
            yield from self._edges[number]

    def _state(self, start: _Position) -> _State:
        if start not in self._states:
            found = list(self._adjusted(start))
            for position in found:
                if position not in self._numbers:
                    self._numbers[position] = len(self._positions)
                    self._positions.append(position)
            self._states[start] = tuple(sorted({self._numbers[position] for position in found}))
        return self._states[start]

    def _adjusted(self, start: _Position) -> Iterator[_Position]:
        """After rules, where they merged the right phrase and left none half said."""
        said = start[2]
        for skeleton, merges in self._skeletons.adjustments(start[0]):
            claims = dict(start[1])
            for unfixed, target in merges:
                moved = claims.pop(unfixed, None)
                if moved is None or claims.setdefault(target, moved) != moved:
                    break
            else:
                nodes = skeleton.tree.nodes
                closed = [n for a, n in claims.items() if a in skeleton.left or a not in nodes]
                if not any(self._things[number].whole & ~said for number in closed):
                    yield skeleton, tuple(sorted(c for c in claims.items() if c[0] in nodes)), said

    def _steps(self, position: _Position) -> Iterator[tuple[Hypothesis, _Position]]:
        skeleton, claims, said = position[0], dict(position[1]), position[2]
        if skeleton.idle_move:
            yield Hypothesis(skeleton.idle_move), position
        for number, site in enumerate(skeleton.sites):
            phrase = site.address.rstrip("1L")
            for about in self._topics(phrase, claims, said):
                yield from self._built(skeleton, number, {**claims, phrase: about}, said)

    def _topics(self, phrase: Address, claims: Claims, said: int) -> list[int]:
        """A phrase that comes before its functor may be about any referent that is still free."""
        if phrase in claims:
            return [claims[phrase]]
        things = self._things
        if things[0].kind != PROPOSITION and len(claims) == 1:
            return [0]
        mother = claims.get(phrase[:-1].rstrip("1L")) if is_fixed(phrase) else None
        return [
            things.index(child)
            for owner in (things if mother is None else [things[mother]])
            for branch in owner.branches
            for child in branch.children
            if not (child.whole | (branch.bit or owner.bit)) & said
        ]

    def _built(
        self, skeleton: Skeleton, site_number: int, claims: Claims, said: int
    ) -> Iterator[tuple[Hypothesis, _Position]]:
        site = skeleton.sites[site_number]
        about = claims[site.address.rstrip("1L")]
        key = about, skeleton.slots[site_number]
        if key not in self._contents:
            self._contents[key] = list(self._fitting(*key))
        for (bits, holes, size), new_arguments in self._contents[key]:
            extended = None if bits & said else self._claimed(site, holes, claims, said)
            if extended and (made := self._skeletons.after(skeleton, site_number, new_arguments)):
                end = made[1], tuple(sorted(extended.items())), said | bits
                yield Hypothesis(made[0], about, bits, holes, size), end

    def _fitting(self, about: int, slot: Slot) -> Iterator[_Content]:
        """Content hypotheses: the increments of the slot's type, with their holes in any order."""
        things, given = self._things, len(slot.arguments)
        if slot.result != as_ascii(PROPOSITION if slot.is_linked else things[about].kind):
            return
        for increment in increments(things, about, slot.is_linked, self._most):
            for holes in permutations(increment.holes):
                kinds = tuple(as_ascii(things[hole].kind) for hole in holes)
                if kinds[:given] == slot.arguments and (slot.may_build or not kinds[given:]):
                    yield increment._replace(holes=holes), kinds[given:]

    def _claimed(
        self, site: Site, holes: Sequence[int], claims: Claims, said: int
    ) -> Claims | None:
        """With each hole at its argument node. None if a phrase already said is not there."""
        top, extended = site.address.rstrip("1"), dict(claims)
        for depth, hole in enumerate(holes):
            address = top + "1" * depth + "0"
            is_misplaced = address not in claims and self._things[hole].whole & said
            if is_misplaced and all(is_fixed(at) for at, n in claims.items() if n == hole):
                return None
            if extended.setdefault(address, hole) != hole:
                return None
        return extended
