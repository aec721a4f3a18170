"""Unsaved changes, kept so that they survive a reload or a crash."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from secrets import token_hex

from sqlalchemy import bindparam, delete, select
from sqlalchemy.orm import Session

from app.store.database import Database
from app.store.grammars import VERSIONS, Version, version_with_id
from app.store.models import DraftRow, VersionRow, now
from app.store.quota import ROW_COST, Payer, charge

# Every step in the editor asks this.
_BY_ID = (
    VERSIONS.add_columns(DraftRow.owner, DraftRow.revision, DraftRow.changes, DraftRow.updated)
    .join(DraftRow, DraftRow.version_id == VersionRow.id)
    .where(DraftRow.id == bindparam("id"))
)


@dataclass(frozen=True)
class Draft:
    id: str
    base: Version
    owner: str
    revision: int
    changes: dict[str, str]
    updated: datetime


class Drafts:
    def __init__(self, database: Database) -> None:
        self._session, self._rows = database.session, database.rows

    def find(self, draft_id: str) -> Draft | None:
        rows = self._rows(_BY_ID, id=draft_id) if draft_id.isalnum() else ()
        for *base, owner, revision, changes, updated in rows:
            return Draft(draft_id, Version(*base), owner, revision, changes, updated)
        return None

    def of(self, owner: str, version: Version) -> list[Draft]:
        """Someone's drafts of any version of a grammar, the latest first."""
        query = select(DraftRow).join(VersionRow).order_by(DraftRow.updated.desc())
        query = query.where(DraftRow.owner == owner, VersionRow.grammar_id == version.grammar_id)
        with self._session() as session:
            return [_draft(session, row) for row in session.scalars(query).all()]

    def write(
        self,
        base: Version,
        changes: Mapping[str, str],
        owner: str,
        *,
        over: tuple[str, int] = ("", 0),
        payer: Payer | None = None,
    ) -> Draft:
        """`over` is the id and revision that the writer last saw.

        If another tab has written to that draft since, this one goes on in a draft of its own.
        """
        with self._session(writing=True) as session:
            row = session.get(DraftRow, over[0]) if over[0].isalnum() else None
            if row is None or (row.owner, row.revision) != (owner, over[1]):
                charge(session, payer, ROW_COST)
                row = DraftRow(id=token_hex(8), owner=owner, revision=0, changes={})
            charge(session, payer, _size(changes) - _size(row.changes))
            row.version_id, row.changes, row.updated = base.id, dict(changes), now()
            row.revision += 1
            session.add(row)
            return _draft(session, row)

    def discard(self, draft_id: str, revision: int, owner: str) -> None:
        """Unless another tab has written to it since."""
        is_it = DraftRow.id == draft_id, DraftRow.revision == revision, DraftRow.owner == owner
        if draft_id.isalnum() and 0 < revision < 2**31:
            with self._session(writing=True) as session:
                session.execute(delete(DraftRow).where(*is_it))


def _size(changes: Mapping[str, str]) -> int:
    return sum(len(text.encode()) for text in changes.values())


def _draft(session: Session, row: DraftRow) -> Draft:
    base = version_with_id(session, row.version_id)
    return Draft(row.id, base, row.owner, row.revision, row.changes, row.updated)
