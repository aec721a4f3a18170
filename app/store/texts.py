"""The texts of files, each stored once under its digest."""

from collections.abc import Mapping
from hashlib import sha256

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.store.models import TextRow
from app.store.quota import ROW_COST, Payer, charge


def digests_of(files: Mapping[str, str]) -> dict[str, str]:
    return {name: sha256(text.encode()).hexdigest() for name, text in files.items()}


def add_texts(session: Session, files: Mapping[str, str], payer: Payer | None) -> dict[str, str]:
    """Gives the digest of each file."""
    digests = digests_of(files)
    known = set(session.scalars(select(TextRow.digest).where(TextRow.digest.in_(digests.values()))))
    new = {digest: files[name] for name, digest in digests.items() if digest not in known}
    charge(session, payer, ROW_COST + sum(len(text.encode()) for text in new.values()))
    session.add_all(TextRow(digest=digest, text=text) for digest, text in new.items())
    session.flush()
    return digests
