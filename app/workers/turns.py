"""Threads compute one at a time, and the one that is due first goes first.

Python runs one thread at a time anyway. Left to share it, every request would take as long as the
slowest, and they would spend their time taking the interpreter from each other.
"""

from dataclasses import dataclass
from math import inf
from threading import Condition, Lock
from time import monotonic

_LONGEST_SILENCE = 0.15
"""A holder that is not heard from may be waiting for a disk or a process, and is passed over."""


@dataclass(eq=False)
class Ticket:
    due: float


class Turns:
    def __init__(self) -> None:
        self._lock = Lock()
        self._waiting: dict[Ticket, Condition] = {}
        """Each is woken by itself, since waking a thread interrupts the one that computes."""
        self._holder: Ticket | None = None
        self._last_heard = 0.0

    @property
    def is_crowded(self) -> bool:
        return len(self._waiting) > 1

    def keep(self, ticket: Ticket) -> bool:
        """Whether it still holds the turn, and nobody who is due earlier wants it."""
        with self._lock:
            if self._holder is not ticket or (self._waiting and self._first().due < ticket.due):
                return False
            self._last_heard = monotonic()
            return True

    def take(self, ticket: Ticket, patience: float = inf) -> bool:
        """Wait for the turn, for some seconds at most. A holder gives it up first."""
        with self._lock:
            self._waiting[ticket] = Condition(self._lock)
            self._give_up(ticket)
            try:
                return self._await(ticket, monotonic() + patience)
            finally:
                del self._waiting[ticket]
                if self._holder is None:
                    self._wake_first()

    def release(self, ticket: Ticket) -> None:
        with self._lock:
            self._give_up(ticket)

    def _await(self, ticket: Ticket, deadline: float) -> bool:
        while True:
            now = monotonic()
            is_free = self._holder is None or now >= self._last_heard + _LONGEST_SILENCE
            if is_free and self._first() is ticket:
                self._holder, self._last_heard = ticket, now
                return True
            if now >= deadline:
                return False
            self._waiting[ticket].wait(min(deadline - now, _LONGEST_SILENCE))

    def _first(self) -> Ticket:
        return min(self._waiting, key=lambda ticket: ticket.due)

    def _give_up(self, ticket: Ticket) -> None:
        if self._holder is ticket:
            self._holder = None
            self._wake_first()

    def _wake_first(self) -> None:
        if self._waiting:
            self._waiting[self._first()].notify()
