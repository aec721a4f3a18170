"""Requests that turn out to be slow are answered by other processes, which run the same app.

A request that may be repeated starts in the server's own process. Once it has had its share there,
it is given up and sent to a worker. If its browser stops waiting, the worker stops too.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from queue import Queue
from threading import BoundedSemaphore, Condition, Thread, Timer
from time import monotonic
from typing import Any

from flask import Flask, Response, request
from werkzeug.test import EnvironBuilder

from app.workers.pacing import Abandoned, Pacing, TooSlow, abandonment, cancelled
from app.workers.process import Worker, WorkerError
from engine.budget import PACE

MOST_WAITING = 12
_MOST_WORKERS = 2
_SECONDS_TO_ANSWER = 90
_SECONDS_IDLE = 30
_CANCEL = "cancel"
_BUSY = "The workbench is busy with other long parses. Try again in a moment."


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
        self._pacing = Pacing(app)
        app.register_error_handler(TooSlow, self._forward)

    def _forward(self, signal: TooSlow) -> Response:
        self._pacing.stop()
        # The frames hold all that the abandoned parse has built.
        signal.__traceback__ = None
        is_abandoned = abandonment()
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
    app.register_error_handler(Abandoned, cancelled)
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
