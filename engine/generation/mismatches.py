"""The ways in which a tree can differ from the goal, and each in plain words."""

from typing import Literal, NamedTuple

from engine.notation.printing import as_unicode
from engine.trees.addresses import Address
from engine.values import Value

Kind = Literal[
    "extra-node",
    "extra-label",
    "other-label",
    "no-landing",
    "repeat",
    "extra-content",
    "no-part",
    "idle-link",
    "missing-node",
    "missing-label",
    "unfinished",
]

_LONGEST_VALUE = 90
_WORDING: dict[Kind, str] = {
    "extra-node": "the goal has no node {at}",
    "extra-label": "node {at} has {mine}, which the goal does not have there",
    "other-label": "node {at} has {mine} where the goal has {wanted}",
    "no-landing": "the unfixed node {at} fits nowhere in the goal",
    "repeat": "the unfixed node {at} would only repeat a node that has been said",
    "extra-content": "the tree has more of {mine} than the goal has",
    "no-part": "node {at} leads to {mine}, which is no part of the goal",
    "idle-link": "the goal has nothing left to say in the LINKed tree {at}",
    "missing-node": "the goal's node {at} is missing",
    "missing-label": "node {at} lacks {wanted}",
    "unfinished": "the pointer cannot get back to the root",
}


def shown(value: Value | None) -> str:
    text = as_unicode(value) if value else ""
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"


class Mismatch(NamedTuple):
    kind: Kind
    address: Address
    mine: Value | None = None
    wanted: Value | None = None

    def __str__(self) -> str:
        wording = _WORDING[self.kind]
        return wording.format(at=self.address, mine=shown(self.mine), wanted=shown(self.wanted))
