"""Limits on what the visitors of a shared server can store."""

from dataclasses import dataclass
from hashlib import sha256

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.store.models import UsageRow, now
from engine import DSError

MEGABYTE = 10**6
ROW_COST = 5_000
"""Charged for every version, draft and link, so that their numbers are limited too."""
GRAMMAR_COST = 200_000
_SHARE_OF_A_DAY = 20
_LARGEST_WRITE = 5 * MEGABYTE


class QuotaError(DSError):
    """A visitor may not store this. The message names the limit."""


@dataclass(frozen=True, slots=True)
class Payer:
    address: str
    quota: int
    """Bytes, for all visitors together."""


def charge(session: Session, payer: Payer | None, size: int) -> None:
    """With no payer, the owner of the server is writing, who has no limit."""
    if payer is None or size <= 0:
        return
    if size > _LARGEST_WRITE:
        raise QuotaError(f"A visitor may store {_LARGEST_WRITE // MEGABYTE} MB at a time.")
    if (session.scalar(select(func.sum(UsageRow.size))) or 0) + size > payer.quota:
        raise QuotaError(
            f"Visitors have used the {payer.quota // MEGABYTE:,} MB that this server gives them. "
            "Ask whoever runs it for more."
        )
    key = sha256(f"{now():%F} {payer.address}".encode()).hexdigest()
    row = session.get(UsageRow, key) or UsageRow(payer=key, size=0)
    row.size += size
    if row.size > payer.quota / _SHARE_OF_A_DAY:
        daily = payer.quota / _SHARE_OF_A_DAY / MEGABYTE
        raise QuotaError(f"Your address has stored its {daily:g} MB for today on this server.")
    session.add(row)
