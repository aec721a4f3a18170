"""What is exported: trees, each with what led to it."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.stepping.captions import caption
from app.stepping.derivation import Derivation, Grain
from app.stepping.explorer import Explorer
from engine import InputError
from engine.actions.action import Action
from engine.trees.tree import Tree

_MOST_FIGURES = 300


@dataclass(frozen=True, slots=True)
class Figure:
    tree: Tree
    title: str = ""
    """Empty for a tree by itself."""
    caption: str = ""
    words: tuple[str, ...] = ()
    action: Action | None = None


def figures(
    explorer: Explorer, derivation: Derivation, numbers: Sequence[int], grain: Grain | None
) -> list[Figure]:
    """With a grain they are the steps of a derivation, and have titles."""
    if len(numbers) > _MOST_FIGURES:
        raise InputError(
            f"This has {len(numbers):,} steps, and an export may have {_MOST_FIGURES}. "
            "Step by word, or export one tree."
        )
    found = []
    for position, number in enumerate(numbers):
        frame, said = derivation.frames[number], caption(derivation, number, grain or "action")
        words = tuple(state.word for state in explorer.states[: frame.stage + 1] if state.word)
        title = f"{position}. {said.heading}" if grain else ""
        found.append(Figure(frame.tree, title, said.sentence, words, frame.made.action))
    return found
