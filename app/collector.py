"""How memory is given back, in the processes that are ours."""

import gc
import sys
from collections.abc import Iterable
from threading import Lock
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_THRESHOLDS = (30_000, 2, 2)
# New objects: enough to collect in a lull, after any answer, and in the middle of a request.
_IN_A_LULL, _AFTER_AN_ANSWER, _AT_ANY_TIME = 8_000, 40_000, 100_000
_FREEZES_BETWEEN_THAWS = 1000
_M_ARENA_MAX = -8


def collect_less_often() -> None:
    """A parse makes many objects and few cycles, so the default wastes a quarter of its time."""
    gc.set_threshold(*_THRESHOLDS)


def use_one_heap() -> None:
    """glibc would give each thread a heap of its own, whose free space no other could use."""
    if sys.platform == "linux":
        from ctypes import CDLL

        if set_option := getattr(CDLL(None), "mallopt", None):
            set_option(_M_ARENA_MAX, 1)


class CollectingBetweenRequests:
    """Wraps a WSGI app, so that a collection holds up as few requests as it can.

    What outlives a request is in a cache and has no cycles, so it is frozen: the collector leaves
    it alone, and it is freed when it is dropped. A rare thaw finds the exceptions.
    """

    def __init__(self, app: WSGIApplication) -> None:
        self._app = app
        self._lock = Lock()
        self._running = self._freezes = 0
        gc.set_threshold(_AT_ANY_TIME, *_THRESHOLDS[1:])
        self._collect()

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        # Imported here so that `dsw parse` starts without it.
        from werkzeug.wsgi import ClosingIterator

        with self._lock:
            self._running += 1
        try:
            return ClosingIterator(self._app(environ, start), self._after_answer)
        except BaseException:
            self._after_answer()
            raise

    def _after_answer(self) -> None:
        with self._lock:
            self._running -= 1
            young, collections, _ = gc.get_count()
            if collections or young > (_AFTER_AN_ANSWER if self._running else _IN_A_LULL):
                self._collect()

    def _collect(self) -> None:
        self._freezes += 1
        if self._freezes % _FREEZES_BETWEEN_THAWS == 0:
            gc.unfreeze()
        gc.collect()
        gc.freeze()
