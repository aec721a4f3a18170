"""Jobs: tasks that report their progress and can be cancelled."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from threading import BoundedSemaphore, Thread
from time import monotonic
from typing import Any

from app.store import Store, StoreError
from app.store.jobs import SECONDS_BETWEEN_SIGNS_OF_LIFE, JobState
from app.workers.process import Worker, WorkerError
from engine import DSError

Report = dict[str, Any]
Task = Callable[..., Iterator[Report]]
"""Yields `done` and `total` as it goes. Its last report is its result."""

_AT_ONCE = 2
_MOST_WAITING = 40
_LONGEST_MINUTES = 30
_SECONDS_BETWEEN_REPORTS = 0.25


class JobRunner:
    def __init__(self, store: Store) -> None:
        self._jobs = store.jobs
        self._turn = BoundedSemaphore(_AT_ONCE)
        self._place_in_line = BoundedSemaphore(_AT_ONCE + _MOST_WAITING)

    def start(self, task: Task, *arguments: object) -> str:
        """Gives the job's id."""
        if not self._place_in_line.acquire(blocking=False):
            raise WorkerError(f"{_MOST_WAITING} runs are waiting already. Try again in a minute.")
        try:
            job_id = self._jobs.add()
        except StoreError:
            self._place_in_line.release()
            raise
        Thread(target=self._run, args=[job_id, task, arguments], daemon=True).start()
        return job_id

    def _run(self, job_id: str, task: Task, arguments: tuple[object, ...]) -> None:
        try:
            while not self._turn.acquire(timeout=SECONDS_BETWEEN_SIGNS_OF_LIFE):
                if not self._jobs.update(job_id, "running", {"waiting": True}):
                    return
            try:
                self._follow(job_id, task, arguments)
            finally:
                self._turn.release()
        except (DSError, OSError) as error:
            # If the database is what failed, the job is soon presumed dead.
            with suppress(StoreError):
                self._jobs.update(job_id, "failed", {"error": str(error)})
        finally:
            self._place_in_line.release()

    def _follow(self, job_id: str, task: Task, arguments: tuple[object, ...]) -> None:
        worker, deadline = Worker(_perform), monotonic() + 60 * _LONGEST_MINUTES
        try:
            worker.send((task, arguments))
            while monotonic() < deadline:
                state: JobState
                state, report = worker.receive(_SECONDS_BETWEEN_REPORTS * 4) or ("running", None)
                if not self._jobs.update(job_id, state, report) or state != "running":
                    return
            raise WorkerError(f"This was stopped after {_LONGEST_MINUTES} minutes.")
        finally:
            worker.end()


def _perform(received: Iterator[Any]) -> Iterator[tuple[JobState, Report]]:
    task, arguments = next(received)
    report: Report = {}
    due = 0.0
    try:
        for report in task(*arguments):
            if monotonic() >= due:
                due = monotonic() + _SECONDS_BETWEEN_REPORTS
                yield "running", report
    except DSError as error:
        yield "failed", {"error": str(error)}
    else:
        yield "done", report
