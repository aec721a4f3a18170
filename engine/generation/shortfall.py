"""When nothing can be generated: which part of the goal no word supplies."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

from engine.budget import Meter
from engine.errors import LimitError
from engine.generation.arrival import difference, is_finished
from engine.generation.content import constants
from engine.generation.goals import Goal
from engine.generation.mismatches import shown
from engine.generation.search import Generator
from engine.generation.selection import WordIndex
from engine.generation.space import Point, Space
from engine.parsing.tuples import ParserTuple
from engine.trees.addresses import Address
from engine.trees.labels import Fo

_STATES_EXAMINED = 200


@dataclass(frozen=True, slots=True)
class Shortfall:
    reason: str
    nodes: tuple[Address, ...] = ()
    """The nodes of the goal that are to blame."""


def unsupplied(
    goal: Goal, supplied: Collection[str], index: WordIndex, how: str = ""
) -> Shortfall | None:
    """The constants of the goal that are in no selected word, no rule and no earlier tree."""
    sentences, blamed = [], []
    for name in goal.constants:
        holders = [a for a in goal.addresses if name in constants(goal.tree.nodes[a].formula)]
        if name in supplied or not holders:
            continue
        lowest = [a for a in holders if not any(b != a and b.startswith(a) for b in holders)]
        blamed += lowest
        place = f", at node {lowest[0]}" if len(goal.tree.nodes) > 1 else ""
        sentences.append(f"No word supplies {name}{how}{place}.")
        offers = index.filed_under(name)
        extras = [([n for n in o.constants if n not in goal.vocabulary], o.word) for o in offers]
        if extras := [pair for pair in extras if pair[0]]:
            extra, word = min(extras, key=lambda pair: len(pair[0]))
            sentences.append(f"“{word}” has it, but also {', '.join(extra)}, which the goal lacks.")
    return Shortfall(" ".join(sentences), tuple(dict.fromkeys(blamed))) if sentences else None


def explain(generator: Generator, goal: Goal, index: WordIndex) -> Shortfall:
    """Why a search that ran to its end found nothing, though each constant has a word."""
    if (output := generator.refused.get("ambiguous")) and output.readings:
        other = shown(output.readings[1])
        return Shortfall(f"Every string is ambiguous: “{output.text}” can also mean {other}.")
    if output := generator.refused.get("misheard"):
        return Shortfall(f"“{output.text}” builds the goal, but the parser reads it otherwise.")
    with suppress(LimitError):
        space = generator.space
        meter = Meter(space.start.state.budget)
        found = _unreached(space, goal, meter) or _unused(space, goal, index)
        if found := found or _nearest(space, goal, meter):
            return found
    return Shortfall("No order of the words that fit the goal gives it.")


def _unreached(space: Space, goal: Goal, meter: Meter) -> Shortfall | None:
    """The leaves of the goal that no tree of the search ever had."""
    leaves = [a for a in goal.addresses if not goal.tree.has_daughter(a)]
    missing = [address for address in leaves if goal.tree.nodes[address].formula]
    if len(goal.tree.nodes) == 1 and goal.open_addresses:
        return None
    for point in space.entered[-_STATES_EXAMINED:]:
        for tree in dict.fromkeys(tree.pointing_at("0") for tree in point.state.trees):
            reached = point.state.check.matched(tree, meter).values()
            missing = [address for address in missing if address not in reached]
    if not missing:
        return None
    address = next((a for a in missing if a in space.near_misses), missing[0])
    formula = goal.tree.nodes[address].formula
    reason = f"No word supplies node {address}, {shown(formula and Fo(formula))}, in its place."
    misses: Sequence[Address] = [a for a in (address, *space.near_misses) if a in space.near_misses]
    if misses:
        word, mismatch = space.near_misses[misses[0]]
        reason += f" With “{word}”, {mismatch}. Add that label, or end the node with “...”."
    return Shortfall(reason, (address,))


def _unused(space: Space, goal: Goal, index: WordIndex) -> Shortfall | None:
    """The constants whose words were refused wherever they were tried."""
    trees = [tree for point in space.entered for tree in point.state.trees]
    said = {
        name for tree in trees for node in tree.nodes.values() for name in constants(node.formula)
    }
    return unsupplied(goal, said, index, " in the way that the goal has it")


def _nearest(space: Space, goal: Goal, meter: Meter) -> Shortfall | None:
    """The shortest string that says most: one with a finished tree, if there is any."""
    ends = [(point, made) for point in space.entered for made in point.state.tuples if point.words]
    if not ends:
        return None

    def progress(end: tuple[Point, ParserTuple]) -> tuple[bool, int, int, float]:
        point, tree = end[0], end[1].tree
        return is_finished(tree, goal), point.said.total(), -len(point.words), -tree.openness

    point, made = max(ends, key=progress)
    mismatch = difference(made, goal, meter)
    if mismatch is None:
        return None
    reason = f"No string gives the whole goal. After “{' '.join(point.words)}”, {mismatch}."
    return Shortfall(reason, (mismatch.address,) if mismatch.address in goal.tree.nodes else ())
