"""The one interpreter of IF/THEN/ELSE.

A block is a depth-first search over its conditions. ELSE runs at the first condition that has no
solution; a THEN that fails sends the search back into the IF, and never on to the ELSE.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from weakref import proxy

from engine.actions.blocks import Block, Branch, Condition, Operation, operations
from engine.actions.building import compile_run, is_plain
from engine.actions.context import Context, Effect, Outcome, Test
from engine.actions.effects import compile_effect
from engine.actions.solutions import without
from engine.actions.tests import compile_test
from engine.errors import FormulaError
from engine.trees.addresses import Address
from engine.trees.tree import Tree
from engine.values import Bindings

Program = Callable[[Tree, Bindings, Context], Sequence[Outcome]]

_MOST_DEAD_ENDS = 1000

TRAIL = "trail"
"""Where a traced run keeps its events: in the bindings, so that backtracking undoes them."""


@dataclass(frozen=True, slots=True)
class Tested:
    condition: Condition
    held: bool
    bindings: Bindings


@dataclass(frozen=True, slots=True)
class Performed:
    operation: Operation
    tree: Tree


@dataclass(frozen=True, slots=True)
class Refused:
    operation: Operation
    bindings: Bindings
    error: FormulaError | None = None


Event = Tested | Performed | Refused


def _noting(bindings: Bindings, event: Event) -> Bindings:
    return {**bindings, TRAIL: (*bindings.get(TRAIL, ()), event)}


@dataclass(frozen=True, slots=True)
class Compiler:
    exhaustive: bool = False
    """Give a result for every solution, as `+` rules do."""
    traced: bool = False
    dead_ends: list[tuple[Event, ...]] | None = None
    """A traced run adds the events of each attempt that fails."""

    def _note_dead_end(self, bindings: Bindings) -> None:
        if self.dead_ends is not None and len(self.dead_ends) < _MOST_DEAD_ENDS:
            self.dead_ends.append(bindings[TRAIL])

    def sequence(self, blocks: Sequence[Block], enclosing: frozenset[str] = frozenset()) -> Program:
        """Each block runs on the results of the one before."""
        programs = [self._block(block, enclosing) for block in blocks]
        if len(programs) == 1:
            return programs[0]

        def run(tree: Tree, bindings: Bindings, context: Context) -> Sequence[Outcome]:
            outcomes: Sequence[Outcome] = ((tree, bindings),)
            for program in programs:
                found: list[Outcome] = []
                for tree, bindings in outcomes:
                    found += program(tree, bindings, context)
                outcomes = found
            return outcomes

        return run

    def _block(self, block: Block, enclosing: frozenset[str]) -> Program:
        conditions, exhaustive, traced = block.conditions, self.exhaustive, self.traced
        own = frozenset[str]().union(*[c.label.metas for c in conditions]) - enclosing
        tests = [self._test(condition) for condition in conditions]
        then = self._branch(block.then, enclosing | own)
        otherwise = (
            None if block.otherwise.aborts else self._branch(block.otherwise, enclosing | own)
        )

        def search(
            tree: Tree, bindings: Bindings, context: Context, index: int = 0
        ) -> Sequence[Outcome]:
            if bindings and not index and not own.isdisjoint(bindings):
                bindings = without(bindings, own)
            at = tree.pointer
            for test in tests[index:] if index else tests:
                solutions = test(tree, at, bindings, context)
                if not solutions:
                    if traced:
                        bindings = _noting(bindings, Tested(conditions[index], False, bindings))
                        if not otherwise:
                            self._note_dead_end(bindings)
                    return otherwise(tree, bindings, context) if otherwise else ()
                index += 1
                if len(solutions) > 1:
                    outcomes: list[Outcome] = []
                    for solution in solutions:
                        context.meter.step()
                        outcomes += itself(tree, solution, context, index)
                        if outcomes and not exhaustive:
                            break
                    return outcomes
                bindings = solutions[0]
            return then(tree, bindings, context)

        # Weakly, since a cycle would keep every dropped entry until a full garbage collection.
        itself = proxy(search)
        return search

    def _branch(self, branch: Branch, enclosing: frozenset[str]) -> Program:
        steps = list(operations(branch.steps))
        effects = self._effects(steps)
        # What `freshput` binds is a constant for the blocks below, like what the IF binds.
        put_here = [op.command.metas for op in steps if op.command.name == "freshput"]
        nested = self.sequence(branch.blocks, enclosing.union(*put_here)) if branch.blocks else None

        def run(tree: Tree, bindings: Bindings, context: Context) -> Sequence[Outcome]:
            context.meter.step()
            try:
                for effect in effects:
                    outcome = effect(tree, bindings, context)
                    if outcome is None:
                        return ()
                    tree, bindings = outcome
            except FormulaError:
                return ()
            return nested(tree, bindings, context) if nested else ((tree, bindings),)

        return run

    def _test(self, condition: Condition) -> Test:
        test = compile_test(condition.label)
        if not self.traced:
            return test

        def traced(tree: Tree, at: Address, bindings: Bindings, context: Context) -> list[Bindings]:
            solutions = test(tree, at, bindings, context)
            return [_noting(found, Tested(condition, True, found)) for found in solutions]

        return traced

    def _effects(self, steps: Sequence[Operation]) -> list[Effect]:
        if self.traced:
            return [self._traced_effect(operation) for operation in steps]
        effects: list[Effect] = []
        for plain, run in groupby([operation.command for operation in steps], is_plain):
            commands = list(run)
            effects += [compile_run(commands)] if plain else map(compile_effect, commands)
        return effects

    def _traced_effect(self, operation: Operation) -> Effect:
        effect = compile_effect(operation.command)

        def traced(tree: Tree, bindings: Bindings, context: Context) -> Outcome | None:
            try:
                outcome, refusal = effect(tree, bindings, context), Refused(operation, bindings)
            except FormulaError as error:
                outcome, refusal = None, Refused(operation, bindings, error)
            if outcome is None:
                self._note_dead_end(_noting(bindings, refusal))
                return None
            return outcome[0], _noting(outcome[1], Performed(operation, outcome[0]))

        return traced
