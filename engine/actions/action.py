"""Actions: computational rules and lexical entries."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import log

from engine.actions.blocks import Block
from engine.actions.context import Context, Outcome
from engine.actions.interpreter import TRAIL, Compiler, Event, Program
from engine.actions.screening import is_stored, marks_needed
from engine.actions.tests import TOO_DEEP
from engine.errors import LimitError, Place
from engine.trees.labels import Label
from engine.trees.nodes import Marks
from engine.trees.tree import Tree
from engine.values import Bindings, cached


@dataclass(frozen=True, eq=False)
class Action:
    """IF blocks run in sequence. `name` is the rule's, or for a word its template's."""

    name: str
    blocks: tuple[Block, ...] = field(repr=False)
    place: Place = field(repr=False)
    word: str | None = None
    """None for a computational rule."""
    starred: bool = False
    """A `*` rule is not optional. A `*` template applies with no rules run before it."""
    exhaustive: bool = False
    probability: float | None = None
    """Of a learned entry."""

    @cached
    def cost(self) -> float:
        return 0 if self.probability is None else -log(min(max(self.probability, 1e-300), 1))

    @cached
    def triggers(self) -> frozenset[Label]:
        """Labels that the pointed node must hold."""
        first = self.blocks[0]
        if not first.otherwise.aborts:
            return frozenset()
        labels = [condition.label for condition in first.conditions]
        return frozenset(label for label in labels if is_stored(label) and not label.metas)

    @cached
    def needs(self) -> Marks:
        """What the pointed node must show. Checking this first skips most attempts."""
        first = self.blocks[0]
        conditions = first.conditions if first.otherwise.aborts else ()
        return frozenset().union(*[marks_needed(condition.label) for condition in conditions])

    @cached
    def starts_tree(self) -> bool:
        """Whether it can leave the present tree for a new axiom."""
        return any(block.uses("addaxiom") for block in self.blocks)

    @cached
    def _program(self) -> Program:
        return Compiler(exhaustive=self.exhaustive).sequence(self.blocks)

    @cached
    def _traced_program(self) -> Program:
        return Compiler(exhaustive=self.exhaustive, traced=True).sequence(self.blocks)

    @cached
    def _block_programs(self) -> list[Program]:
        return [Compiler().sequence([block]) for block in self.blocks]

    def apply(self, tree: Tree, context: Context) -> Sequence[Outcome]:
        """No outcome if the action fails; more than one only from a `+` rule."""
        if not self.needs <= tree.nodes[tree.pointer].marks:
            return ()
        try:
            return self._program(tree, {}, context)
        except RecursionError:
            # Nestings that are each allowed can add up.
            raise LimitError(TOO_DEEP) from None

    def rerun(self, tree: Tree, context: Context, first_block: int = 0) -> Tree:
        """Run the action again for regeneration, passing over the blocks that fail."""
        bindings: Bindings = {}
        for program in self._block_programs[first_block:]:
            if outcomes := program(tree, bindings, context):
                tree, bindings = outcomes[0]
        return tree

    def explain(self, tree: Tree, result: Tree, context: Context) -> tuple[Event, ...]:
        """The tests and operations by which the action turned `tree` into `result`."""
        outcomes = _run_traced(self._traced_program, tree, context)
        return next((bindings[TRAIL] for made, bindings in outcomes if made == result), ())

    def furthest_attempt(self, tree: Tree, context: Context) -> tuple[Event, ...]:
        """Of an action that fails, the events of the attempt that got furthest."""
        dead_ends: list[tuple[Event, ...]] = []
        _run_traced(Compiler(traced=True, dead_ends=dead_ends).sequence(self.blocks), tree, context)
        return max(dead_ends, key=len, default=())


def _run_traced(program: Program, tree: Tree, context: Context) -> Sequence[Outcome]:
    try:
        return program(tree, {}, context)
    except RecursionError:
        raise LimitError(TOO_DEEP) from None
