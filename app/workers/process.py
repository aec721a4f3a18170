"""A Python process that is sent pickled values and answers with them."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, Queue
from threading import Thread
from typing import Any

from app.collector import collect_less_often
from engine import DSError

_ENDED = object()
_NICENESS = 3
"""Pages come first, but on a busy machine a worker still gets half a share."""


class WorkerError(DSError):
    """A worker cannot do what it was asked. The message says why."""


class Worker:
    """`serve` is a module's function from the values sent to the answers."""

    def __init__(self, serve: Callable[[Iterator[Any]], Iterator[Any]]) -> None:
        self._process = _started()
        self._answers: Queue[Any] = Queue()
        Thread(target=self._listen, daemon=True).start()
        self.send(serve)

    def _listen(self) -> None:
        # Closing the pipes fails too, if the worker has left something unread.
        with suppress(OSError, pickle.UnpicklingError), self._process as process:
            for answer in _unpickled(process.stdout):
                self._answers.put(answer)
        self._answers.put(_ENDED)

    def send(self, value: object) -> None:
        assert self._process.stdin
        # If the worker has ended, `receive` says so.
        with suppress(OSError, ValueError):
            pickle.dump(value, self._process.stdin)
            self._process.stdin.flush()

    def receive(self, seconds: float) -> Any:
        """The next answer, or None if there is none in time."""
        try:
            answer = self._answers.get(timeout=seconds)
        except Empty:
            return None
        if answer is _ENDED:
            raise WorkerError("The worker process ended unexpectedly. Is memory short?")
        return answer

    def end(self) -> None:
        self._process.kill()


def _started() -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import work; work()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            # Ctrl+C is for the server. A worker ends when its pipes close.
            start_new_session=True,
        )
    except OSError as error:
        raise WorkerError(f"A worker process cannot be started: {error.strerror}.") from None


def _unpickled(stream: Any) -> Iterator[Any]:
    with suppress(EOFError):
        while True:
            yield pickle.load(stream)


def work() -> None:
    """What the process runs."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    collect_less_often()
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    received = _unpickled(sys.stdin.buffer)
    try:
        for answer in next(received)(received):
            pickle.dump(answer, answers)
            answers.flush()
    except BrokenPipeError:
        os._exit(0)
