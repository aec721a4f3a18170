"""How the server's own process gives memory back."""

import gc
import sys
from collections.abc import Iterable
from operator import methodcaller
from threading import Lock
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wsgi import ClosingIterator

_NEW_OBJECTS_IN_A_LULL, _NEW_OBJECTS_AT_ANY_TIME = 8_000, 60_000
_OLDER_THRESHOLDS = (2, 6)
_FREEZES_BETWEEN_THAWS = 1000
_M_ARENA_MAX = -8

IS_COMPUTING = "dsw.is_computing"
"""True in the environ of a request that is at work, and not waiting to start or for a worker."""


def use_one_heap() -> None:
    """glibc would give each thread a heap of its own, whose free space no other could use."""
    if sys.platform == "linux":
        from ctypes import CDLL

        if set_option := getattr(CDLL(None), "mallopt", None):
            set_option(_M_ARENA_MAX, 1)


class CollectingBetweenRequests:
    """Wraps a WSGI app, so that a collection holds up as few requests as it can.

    What outlives a request is in a cache and has no cycles, so it is frozen: the collector leaves
    it alone, and it is freed when it is dropped. A rare thaw finds the exceptions. A request at
    work does have cycles, which hold its parse, so nothing is frozen while there is one.
    """

    def __init__(self, app: WSGIApplication) -> None:
        self._app = app
        self._lock = Lock()
        self._running: dict[int, WSGIEnvironment] = {}
        self._freezes = 0
        gc.set_threshold(_NEW_OBJECTS_AT_ANY_TIME, *_OLDER_THRESHOLDS)
        self._collect()

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        with self._lock:
            self._running[id(environ)] = environ
        try:
            return ClosingIterator(self._app(environ, start), lambda: self._after_answer(environ))
        except BaseException:
            self._after_answer(environ)
            raise

    def _after_answer(self, environ: WSGIEnvironment) -> None:
        with self._lock:
            self._running.pop(id(environ), None)
            young, *collections = gc.get_count()
            is_due = young > _NEW_OBJECTS_IN_A_LULL or any(collections)
            if is_due and not any(other.get(IS_COMPUTING) for other in self._running.values()):
                self._collect()

    def _collect(self) -> None:
        self._freezes += 1
        if self._freezes % _FREEZES_BETWEEN_THAWS == 0:
            gc.unfreeze()
        # In one call, or the thread that has waited out the collection would start in between.
        list(map(methodcaller("__call__"), (gc.collect, gc.freeze)))
