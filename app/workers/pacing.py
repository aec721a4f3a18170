"""How a request shares the server's own process with the others.

Pages go in their order of arrival. One that proves heavy lets later ones past, and in the end is
given up for the slow lane. Extras get the time that pages leave over.
"""

from collections.abc import Callable
from functools import partial
from math import inf
from threading import BoundedSemaphore
from time import monotonic, thread_time
from typing import Any, TypeVar

from flask import Flask, Response, g, request

from app.workers.memory import IS_COMPUTING
from app.workers.turns import Ticket, Turns
from engine.budget import GIVE_WAY, PACE, not_counting_time

F = TypeVar("F", bound=Callable[..., Any])

MOST_EXTRAS = 4
_SECONDS_BETWEEN_CHECKS = 0.005
# Seconds of the processor.
_LIGHT, _TOO_SLOW_IN_COMPANY, _TOO_SLOW = 0.1, 0.3, 0.6
_DELAY_PER_HEAVY_SECOND = 20
# Seconds on the clock.
_LONG_WAIT = 0.1
_DELAY_OF_AN_EXTRA = 1.0
_EXTRAS_WAIT_TO_START, _EXTRAS_WAIT_IN_ALL = 0.15, 0.5


class TooSlow(Exception):  # noqa: N818 - a signal, and no error
    """The request belongs in a worker."""


class Abandoned(Exception):  # noqa: N818
    """The browser has stopped waiting, as it does at every further keystroke."""


class PutOff(Exception):  # noqa: N818
    """There is no time for an extra now. It gets status 202, and is asked for again."""


def repeatable(view: F) -> F:
    """Marks a POST that stores nothing until its slow work is done."""
    view.is_repeatable = True  # type: ignore[attr-defined]
    return view


def deferrable(view: F) -> F:
    """Marks a repeatable extra, which may be put off."""
    view.is_deferrable = True  # type: ignore[attr-defined]
    return repeatable(view)


def hand_over() -> None:
    """For work that is known to be slow before it starts."""
    if g and "share" in g:
        raise TooSlow


def is_late() -> bool:
    """Whether this request has waited so long that it had better leave out what can follow."""
    return "share" in g and g.share.waited > _LONG_WAIT


def abandonment() -> Callable[[], bool]:
    check: Callable[[], bool] = request.environ.get("waitress.client_disconnected", lambda: False)
    return check


def cancelled(_signal: Abandoned) -> Response:
    return Response("Cancelled.", 499)


class _Share:
    """One request's claim on the process."""

    def __init__(self, turns: Turns, is_extra: bool) -> None:
        self._turns, self.is_extra = turns, is_extra
        self._is_abandoned = abandonment()
        self._began = thread_time()
        self._first_due = monotonic() + _DELAY_OF_AN_EXTRA * is_extra
        self._next_check = self._used = self._avoidable = self.waited = 0.0
        self.ticket = Ticket(self._first_due)

    def wait(self, limit_for_an_extra: float) -> None:
        since, patience = monotonic(), limit_for_an_extra - self.waited if self.is_extra else inf
        with not_counting_time():
            if not self._turns.take(self.ticket, patience):
                raise PutOff
        self.waited += monotonic() - since
        self._go_on()

    def _go_on(self) -> None:
        self._next_check = monotonic() + _SECONDS_BETWEEN_CHECKS
        if self._is_abandoned():
            raise Abandoned

    def pace(self, *, may_hand_over: bool = True) -> None:
        # Reading a thread's processor time is itself slow.
        if monotonic() < self._next_check:
            return
        before, self._used = self._used, thread_time() - self._began
        # What is done once and kept, a worker would only have to do again.
        self._avoidable += (self._used - before) * may_hand_over
        if may_hand_over and self._avoidable > _TOO_SLOW:
            raise TooSlow
        self.ticket.due = self._first_due + _DELAY_PER_HEAVY_SECOND * max(0, self._used - _LIGHT)
        if self._turns.keep(self.ticket):
            self._go_on()
        elif may_hand_over and self._avoidable > _TOO_SLOW_IN_COMPANY:
            raise TooSlow
        else:
            self.wait(_EXTRAS_WAIT_IN_ALL)


class Pacing:
    def __init__(self, app: Flask) -> None:
        self._views = app.view_functions
        self._turns = Turns()
        self._place_for_an_extra = BoundedSemaphore(MOST_EXTRAS)
        app.before_request(self._start)
        app.teardown_request(self.stop)
        app.register_error_handler(Abandoned, cancelled)
        app.register_error_handler(PutOff, lambda _: Response(status=202))

    def _start(self) -> None:
        view = self._views.get(request.endpoint or "")
        is_repeatable = request.method == "GET" or getattr(view, "is_repeatable", False)
        if request.endpoint in ("static", "health.healthz") or not is_repeatable:
            return
        request.get_data()
        is_extra = getattr(view, "is_deferrable", False)
        if is_extra and (self._turns.is_crowded or not self._place_for_an_extra.acquire(False)):
            raise PutOff
        share = g.share = _Share(self._turns, is_extra)
        share.wait(_EXTRAS_WAIT_TO_START)
        request.environ[IS_COMPUTING] = True
        PACE.set(share.pace)
        GIVE_WAY.set(partial(share.pace, may_hand_over=False))

    def stop(self, _error: BaseException | None = None) -> None:
        PACE.set(None)
        GIVE_WAY.set(None)
        if share := g.pop("share", None):
            request.environ[IS_COMPUTING] = False
            self._turns.release(share.ticket)
            if share.is_extra:
                self._place_for_an_extra.release()
