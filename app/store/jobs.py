"""The progress and the results of long work."""

from dataclasses import dataclass
from datetime import timedelta
from secrets import token_hex
from typing import Any, Literal, cast

from sqlalchemy import delete, select

from app.store.database import Database
from app.store.models import JobRow, now

JobState = Literal["running", "done", "failed", "cancelled"]

SECONDS_BETWEEN_SIGNS_OF_LIFE = 3
_PRESUMED_DEAD_AFTER = timedelta(seconds=5 * SECONDS_BETWEEN_SIGNS_OF_LIFE)
_JOBS_KEPT = 100


@dataclass(frozen=True)
class Job:
    id: str
    state: JobState
    report: dict[str, Any]
    """The latest that the worker has said. A failed job's has an `error`."""


class Jobs:
    def __init__(self, database: Database) -> None:
        self._session = database.session

    def add(self) -> str:
        job_id = token_hex(12)
        latest = select(JobRow.id).order_by(JobRow.updated.desc()).limit(_JOBS_KEPT)
        with self._session(writing=True) as session:
            session.execute(delete(JobRow).where(JobRow.id.not_in(latest)))
            session.add(JobRow(id=job_id, state="running", report={}, updated=now()))
        return job_id

    def find(self, job_id: str) -> Job | None:
        with self._session() as session:
            row = session.get(JobRow, job_id) if job_id.isalnum() else None
            if row and row.state == "running" and now() - row.updated > _PRESUMED_DEAD_AFTER:
                return Job(row.id, "failed", {"error": "The server stopped before this was done."})
            return Job(row.id, cast(JobState, row.state), row.report) if row else None

    def update(self, job_id: str, state: JobState, report: dict[str, Any] | None = None) -> bool:
        """False if the job had ended already, as when it has been cancelled."""
        with self._session(writing=True) as session:
            row = session.get(JobRow, job_id) if job_id.isalnum() else None
            if row is None or row.state != "running":
                return False
            row.state, row.updated = state, now()
            row.report = row.report if report is None else report
            return True
