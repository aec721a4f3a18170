"""Limits on a run. Tree growth need not terminate, so every search counts its work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from time import perf_counter

from engine.errors import LimitError

_STEPS_BETWEEN_CLOCK_READINGS = 64

PACE: ContextVar[Callable[[], None] | None] = ContextVar("pace", default=None)
"""Called now and then during this thread's work. It may raise, to abandon that work."""
GIVE_WAY: ContextVar[Callable[[], None] | None] = ContextVar("give way", default=None)
"""Like `PACE`, during work that is bounded and done once, and so is worth finishing."""
_SECONDS_NOT_COUNTED: ContextVar[float] = ContextVar("seconds not counted", default=0.0)


def now() -> float:
    """The clock of every deadline, in seconds."""
    return perf_counter() - _SECONDS_NOT_COUNTED.get()


@contextmanager
def not_counting_time() -> Iterator[None]:
    """Stop this thread's clock for what is not the run's own work, such as waiting for others."""
    stopped = now()
    try:
        yield
    finally:
        _SECONDS_NOT_COUNTED.set(perf_counter() - stopped)


def pace() -> None:
    if check := PACE.get():
        check()


def give_way() -> None:
    if check := GIVE_WAY.get():
        check()


@dataclass(frozen=True, kw_only=True)
class Budget:
    """How much work one word may take. Running out gives the status `limit`.

    The counts are meant to run out before the clock, so that results do not depend on the machine.
    """

    trees: int = 30_000
    steps: int = 1_000_000
    nodes: int = 500
    formula_size: int = 20_000
    seconds: float = 3.0
    total_seconds: float = 30.0
    """For all the words of one call of `parse`."""


class Meter:
    """Counts the work of one word against a budget. Each run makes its own."""

    __slots__ = ("_deadline", "_next_check", "_steps", "_trees", "budget")

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._deadline = now() + min(budget.seconds, budget.total_seconds)
        self._steps = self._trees = self._next_check = 0

    def step(self) -> None:
        self._steps += 1
        if self._steps < self._next_check:
            return
        if self._steps > self.budget.steps:
            raise LimitError(f"more than {self.budget.steps:,} steps")
        pace()
        if now() >= self._deadline:
            if self.budget.total_seconds < self.budget.seconds:
                raise LimitError("the end of the time allowed for the whole input")
            raise LimitError(f"more than {self.budget.seconds:g} seconds")
        self._next_check = min(self._steps + _STEPS_BETWEEN_CLOCK_READINGS, self.budget.steps + 1)

    @property
    def steps(self) -> int:
        return self._steps

    def spend(self, steps: int) -> None:
        """Count a piece of work that is worth many steps, even if its result was remembered."""
        self._steps += steps - 1
        self.step()

    def count_tree(self, nodes: int) -> None:
        self._trees += 1
        if self._trees > self.budget.trees:
            raise LimitError(f"more than {self.budget.trees:,} trees")
        if nodes > self.budget.nodes:
            raise LimitError(f"a tree of more than {self.budget.nodes:,} nodes")
