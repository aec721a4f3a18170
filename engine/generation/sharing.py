"""The source's parser, the generator and the hearer build many of the same trees."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from engine.actions.action import Action
from engine.actions.context import Context, Outcome
from engine.memo import Memo
from engine.parsing.closure import APPLY
from engine.trees.tree import Tree

_APPLICATIONS_KEPT = 5_000


@contextmanager
def sharing_work() -> Iterator[None]:
    """Within this, the sentence parser runs an action on a tree once. Nothing is kept after it."""
    known: Memo[tuple[Action, int, object], tuple[Sequence[Outcome], int, Tree]]
    known = Memo(_APPLICATIONS_KEPT)

    def apply(action: Action, tree: Tree, context: Context) -> Sequence[Outcome]:
        if context.situation:
            return action.apply(tree, context)
        key, meter = (action, id(tree), context.earlier), context.meter
        if found := known.get(key):
            # Counted again, so that a budget runs out where it would have.
            meter.spend(found[1])
            return found[0]
        before = meter.steps
        outcomes = action.apply(tree, context)
        known.keep(key, (outcomes, meter.steps - before, tree))
        return outcomes

    token = APPLY.set(apply)
    try:
        yield
    finally:
        APPLY.reset(token)
