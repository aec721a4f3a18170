"""What an action can see besides its own tree."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from engine.budget import Meter
from engine.formulae.terms import Name
from engine.memo import Memo
from engine.trees.addresses import Address
from engine.trees.tree import Tree
from engine.values import Bindings

if TYPE_CHECKING:
    from engine.actions.action import Action
    from engine.actions.grammar import Grammar

_FINDINGS_KEPT = 2_000

NOBODY = Name("(nobody)")
"""The previous speaker before the first word."""


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Antecedent:
    """An earlier utterance: its tree, the actions that built it, and its own context."""

    tree: Tree
    actions: tuple["Action", ...]
    earlier: "Antecedent | None"
    found: Memo[Hashable, tuple[Sequence[Bindings], Bindings]] = field(
        default_factory=lambda: Memo(_FINDINGS_KEPT)
    )
    """The solutions of tests in this utterance and those before it, and what each was given."""

    def __iter__(self) -> Iterator["Antecedent"]:
        """Newest first."""
        utterance: Antecedent | None = self
        while utterance:
            yield utterance
            utterance = utterance.earlier


@dataclass(frozen=True, slots=True)
class Situation:
    """Who says the present word of a dialogue, and to whom."""

    speaker: Name
    addressee: Name
    previous_speaker: Name
    floor_open: bool
    salient_tree: Tree | None
    """The one earlier tree that `/\\C` searches."""


@dataclass(frozen=True, slots=True)
class Context:
    grammar: "Grammar"
    meter: Meter
    earlier: Antecedent | None = None
    situation: Situation | None = None
    """None outside the dialogue parser."""
    inferring: bool = False
    """Within speech-act inference, which must not start itself again."""


Test = Callable[[Tree, Address, Bindings, Context], Sequence[Bindings]]
"""Gives every way of making a label true at a node."""

Outcome = tuple[Tree, Bindings]
Effect = Callable[[Tree, Bindings, Context], Outcome | None]

# An outcome's bindings also carry what the action asks of the parser, so that a branch which
# fails later asks nothing. These keys cannot be those of metavariables.
GROUNDS = "grounds"
OPENS_FLOOR = "opens-floor"
