"""The modalities of LOFT, the logic of finite trees: paths from one node to others."""

from collections.abc import Collection
from functools import lru_cache

from engine.trees.addresses import Address, is_fixed
from engine.values import Meta, Value, cached, value

UP, DOWN = "↑", "↓"


class ModalityMeta(Meta):
    kind = "modality"


@value
class Modality(Value):
    """A sequence of steps such as `↑0`, `↓*`, or a bare `↑`."""

    steps: tuple[str, ...]

    @cached
    def is_literal(self) -> bool:
        """Whether it reaches at most one node, in tests as in effects."""
        return not any(step in (UP + "*", UP + "U", DOWN + "*") for step in self.steps)

    def follow(self, address: Address) -> Address | None:
        """Take every step literally. The result need not be a node of the tree."""
        return follow(self.steps, address)

    def reach(self, address: Address, nodes: Collection[Address]) -> list[Address]:
        """The nodes reached in a test, where `*` means any number of steps. In address order."""
        reached = [address]
        for step in self.steps:
            if len(reached) == 1:
                reached = _step(step, reached[0], nodes)
            else:
                reached = [*{end for start in reached for end in _step(step, start, nodes)}]
        reached.sort()
        if self.steps[-1] in (DOWN + "0", DOWN + "1"):
            # `</\0/\*\/0>` means another argument of the clause, not the node that asks.
            return [end for end in reached if end != address]
        return reached


AnyModality = Modality | ModalityMeta

CONTEXT = Modality((UP + "C",))
"""Leads to the nodes of an earlier tree."""


@lru_cache(maxsize=8192)
def follow(steps: tuple[str, ...], address: Address) -> Address | None:
    for step in steps:
        if step[0] == DOWN:
            address += step[1]
        elif len(address) > 1 and address.endswith(step[1:]):
            address = address[:-1]
        else:
            return None
    return address


def _step(step: str, start: Address, nodes: Collection[Address]) -> list[Address]:
    if step == DOWN + "*":
        below = [start]
        for mother in below:
            for daughter in (mother + "0", mother + "1", mother + "*", mother + "U"):
                if daughter in nodes:
                    below.append(daughter)
        return below[1:]
    if step[0] == DOWN:
        return [start + step[1]] if start + step[1] in nodes else []
    if step in (UP + "*", UP + "U") and is_fixed(start):
        return [start[:length] for length in range(start.rfind("L") + 1 or 1, len(start) + 1)]
    leads_up = step == UP + "*" or start.endswith(step[1:])
    return [start[:-1]] if leads_up and len(start) > 1 else []


@lru_cache(maxsize=2048)
def path_between(start: Address, end: Address) -> Modality:
    """Up to the common ancestor, then down."""
    shared = len(start)
    while not end.startswith(start[:shared]):
        shared -= 1
    ups = [UP + step for step in reversed(start[shared:])]
    return Modality((*ups, *[DOWN + step for step in end[shared:]]))
