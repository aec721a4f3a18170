"""Requests that turn out to be slow are answered by other processes, which run the same app.

Python runs one thread at a time, so a looping grammar would otherwise slow down everyone. A request
that may be repeated starts here; once it has had its share of the processor, it is given up and
sent to a worker. If its browser stops waiting, the worker stops too.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from queue import Queue
from threading import BoundedSemaphore, Condition, Thread, Timer
from time import monotonic, thread_time
from typing import Any, TypeVar

from flask import Flask, Response, g, request
from werkzeug.test import EnvironBuilder

from app.workers.process import Worker, WorkerError
from engine.budget import PACE

F = TypeVar("F", bound=Callable[..., Any])

MOST_WAITING = 12
_MOST_WORKERS = 2
_AT_ONCE, _LONGEST_WAIT_FOR_A_TURN = 2, 1.0
_SECONDS_ALONE = 0.6
_SECONDS_IN_COMPANY = 0.12
_SECONDS_BETWEEN_CHECKS = 0.02
_REQUESTS_OF_ONE_PAGE = 2
_SECONDS_TO_ANSWER = 90
_SECONDS_IDLE = 30
_CANCEL = "cancel"
_BUSY = "The workbench is busy with other long parses. Try again in a moment."


class TooSlow(Exception):  # noqa: N818 - a signal, and no error
    """The request belongs in a worker."""


class Abandoned(Exception):  # noqa: N818
    """The browser has stopped waiting, as it does at every further keystroke."""


def repeatable(view: F) -> F:
    """Marks a POST that stores nothing until its slow work is done."""
    view.is_repeatable = True  # type: ignore[attr-defined]
    return view


def deferrable(view: F) -> F:
    """Marks a repeatable extra. While pages are waiting it gets status 202, and is asked again."""
    view.is_deferrable = True  # type: ignore[attr-defined]
    return repeatable(view)


def hand_over() -> None:
    """For work that is known to be slow before it starts."""
    if g and g.get("may_hand_over"):
        raise TooSlow


@dataclass(eq=False)
class _Lane:
    worker: Worker
    served: set[int] = field(default_factory=set)
    """Hashes of what it has been asked, and so probably has in its caches."""
    retirement: Timer | None = None


class SlowLane:
    def __init__(self, app: Flask, build: Callable[[], Flask]) -> None:
        """`build` makes the workers' app, and must be picklable."""
        self._app, self._build = app, build
        self._idle: list[_Lane] = []
        self._running = 0
        self._changed = Condition()
        self._place_in_line = BoundedSemaphore(MOST_WAITING)
        self._turn = BoundedSemaphore(_AT_ONCE)
        self._arrivals = count()
        self._latest_arrival = 0
        app.before_request(self._start_clock)
        app.teardown_request(self._stop_clock)
        app.register_error_handler(TooSlow, self._forward)
        app.register_error_handler(Abandoned, lambda _: _cancelled())

    def _start_clock(self) -> Response | None:
        arrival = self._latest_arrival = next(self._arrivals)
        view = self._app.view_functions.get(request.endpoint or "")
        is_repeatable = request.method == "GET" or getattr(view, "is_repeatable", False)
        if request.endpoint == "static" or not is_repeatable:
            return None
        request.get_data()
        # Many threads that compute at once spend their time taking the interpreter from each other.
        can_wait = not getattr(view, "is_deferrable", False)
        g.has_turn = self._turn.acquire(timeout=_LONGEST_WAIT_FOR_A_TURN * can_wait)
        if not (g.has_turn or can_wait):
            return Response(status=202)
        began, is_abandoned, g.may_hand_over = thread_time(), _abandonment(), True

        due = monotonic() + _SECONDS_BETWEEN_CHECKS

        def pace() -> None:
            nonlocal due
            # Reading a thread's processor time is itself slow.
            if monotonic() < due:
                return
            due = monotonic() + _SECONDS_BETWEEN_CHECKS
            if is_abandoned():
                raise Abandoned
            is_alone = self._latest_arrival - arrival <= _REQUESTS_OF_ONE_PAGE
            if thread_time() - began > (_SECONDS_ALONE if is_alone else _SECONDS_IN_COMPANY):
                hand_over()

        PACE.set(pace)
        return None

    def _stop_clock(self, _error: BaseException | None = None) -> None:
        PACE.set(None)
        if g.pop("has_turn", False):
            self._turn.release()

    def _forward(self, signal: TooSlow) -> Response:
        self._stop_clock()
        # The frames hold all that the abandoned parse has built.
        signal.__traceback__ = None
        g.may_hand_over = False
        is_abandoned = _abandonment()
        try:
            with self._lane(_subject(), is_abandoned) as lane:
                status, headers, body = _ask(lane.worker, is_abandoned)
        except WorkerError as error:
            return self._app.make_response(self._app.handle_user_exception(error))
        return Response(body, status, headers)

    @contextmanager
    def _lane(self, subject: int, is_abandoned: Callable[[], bool]) -> Iterator[_Lane]:
        if not self._place_in_line.acquire(blocking=False):
            raise WorkerError(_BUSY)
        try:
            lane = self._take(subject, is_abandoned)
            try:
                yield lane
            except BaseException:
                self._retire(lane, is_idle=False)
                raise
            self._give_back(lane, subject)
        finally:
            self._place_in_line.release()

    def _take(self, subject: int, is_abandoned: Callable[[], bool]) -> _Lane:
        deadline = monotonic() + _SECONDS_TO_ANSWER
        with self._changed:
            while not self._idle and self._running == _MOST_WORKERS:
                self._changed.wait(0.1)
                if is_abandoned() or monotonic() > deadline:
                    raise WorkerError(_BUSY)
            if self._idle:
                lane = next((idle for idle in self._idle if subject in idle.served), self._idle[-1])
                self._idle.remove(lane)
                if lane.retirement:
                    lane.retirement.cancel()
                return lane
            lane = _Lane(Worker(_answer))
            self._running += 1
        lane.worker.send(self._build)
        return lane

    def _give_back(self, lane: _Lane, subject: int) -> None:
        lane.served = {subject} if len(lane.served) > 100 else lane.served | {subject}
        lane.retirement = Timer(_SECONDS_IDLE, self._retire, [lane], {"is_idle": True})
        lane.retirement.daemon = True
        with self._changed:
            lane.retirement.start()
            self._idle.append(lane)
            self._changed.notify()

    def _retire(self, lane: _Lane, *, is_idle: bool) -> None:
        with self._changed:
            if is_idle and lane not in self._idle:
                return
            self._idle = [idle for idle in self._idle if idle is not lane]
            self._running -= 1
            self._changed.notify()
        lane.worker.end()


def _abandonment() -> Callable[[], bool]:
    check: Callable[[], bool] = request.environ.get("waitress.client_disconnected", lambda: False)
    return check


def _cancelled() -> Response:
    return Response("Cancelled.", 499)


def _subject() -> int:
    return hash((request.path, request.args.get("grammar"), request.args.get("text")))


def _ask(worker: Worker, is_abandoned: Callable[[], bool]) -> Any:
    worker.send(
        {
            "method": request.method,
            "base_url": request.url_root,
            "headers": list(request.headers),
            "data": request.get_data(),
            "environ_overrides": {
                key: request.environ.get(key, "")
                for key in ("PATH_INFO", "QUERY_STRING", "REMOTE_ADDR")
            },
        }
    )
    deadline = monotonic() + _SECONDS_TO_ANSWER
    while (answer := worker.receive(0.05)) is None:
        if is_abandoned():
            worker.send(_CANCEL)
        if monotonic() > deadline:
            raise WorkerError(f"This page was not ready after {_SECONDS_TO_ANSWER} seconds.")
    return answer


def _answer(received: Iterator[Any]) -> Iterator[tuple[int, list[tuple[str, str]], bytes]]:
    """In the worker. A thread listens, so that a cancellation is heard during the work."""
    app = next(received)()
    app.register_error_handler(Abandoned, lambda _: _cancelled())
    inbox: Queue[dict[str, Any] | None] = Queue()
    is_cancelled = False

    def listen() -> None:
        nonlocal is_cancelled
        for message in received:
            is_cancelled = message == _CANCEL
            if not is_cancelled:
                inbox.put(message)
        is_cancelled = True
        inbox.put(None)

    def pace() -> None:
        if is_cancelled:
            raise Abandoned

    Thread(target=listen, daemon=True).start()
    PACE.set(pace)
    while asked := inbox.get():
        response = Response.from_app(app, EnvironBuilder(**asked).get_environ(), buffered=True)
        yield response.status_code, list(response.headers), response.get_data()
