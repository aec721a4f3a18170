"""Permanent links: a record of what to show, with the very files that gave it."""

import json
from base64 import b32encode
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from typing import Any

from sqlalchemy import bindparam, select

from app.store.database import Database
from app.store.grammars import Version, version_with_id
from app.store.models import TextRow, TraceFileRow, TraceRow, now
from app.store.quota import Payer, charge
from app.store.texts import add_texts, digests_of

_ID_LENGTH = 16
_CHANGES = (
    select(TraceFileRow.name, TextRow.text)
    .join(TextRow)
    .where(TraceFileRow.trace_id == bindparam("id"))
)


@dataclass(frozen=True)
class Trace:
    id: str
    version: Version
    changes: dict[str, str]
    """What was unsaved when the link was made."""
    record: dict[str, Any]
    created: datetime


class Traces:
    def __init__(self, database: Database) -> None:
        self._session = database.session

    def add(
        self,
        version: Version,
        saved: Mapping[str, str],
        changes: Mapping[str, str],
        record: dict[str, Any],
        *,
        payer: Payer | None = None,
    ) -> str:
        """Gives the id, which is the same whenever the same trace is added. `saved` are the
        version's files."""
        written = json.dumps([digests_of({**saved, **changes}), record], sort_keys=True)
        content = sha256(written.encode()).hexdigest()
        digest = sha256(f"{content} {version.number} {version.name}".encode()).digest()
        trace_id = b32encode(digest).decode().lower()[:_ID_LENGTH]
        # Looked up by content as well, since the grammar may have had another name then.
        same = (TraceRow.version_id == version.id) & (TraceRow.content == content)
        with self._session(writing=True) as session:
            for condition in (same, TraceRow.id == trace_id):
                if known := session.scalar(select(TraceRow.id).where(condition)):
                    return known
            charge(session, payer, len(written))
            session.add(
                TraceRow(
                    id=trace_id,
                    version_id=version.id,
                    content=content,
                    record=record,
                    created=now(),
                )
            )
            for name, text_digest in add_texts(session, changes, payer).items():
                session.add(TraceFileRow(trace_id=trace_id, name=name, digest=text_digest))
        return trace_id

    def find(self, trace_id: str) -> Trace | None:
        with self._session() as session:
            row = session.get(TraceRow, trace_id.lower()) if trace_id.isalnum() else None
            if row is None:
                return None
            changes = session.execute(_CHANGES, {"id": row.id})
            texts = {change.name: change.text for change in changes}
            version = version_with_id(session, row.version_id)
            return Trace(row.id, version, texts, row.record, row.created)
