"""What the workbench keeps, in a database."""

from secrets import token_urlsafe

from app.store.copying import StoreError
from app.store.database import Database
from app.store.drafts import Draft, Drafts
from app.store.grammars import ConflictError, Grammars, NameTakenError, Version
from app.store.jobs import Job, Jobs
from app.store.models import SecretRow
from app.store.quota import Payer, QuotaError
from app.store.traces import Trace, Traces

__all__ = [
    "ConflictError",
    "Draft",
    "Job",
    "NameTakenError",
    "Payer",
    "QuotaError",
    "Store",
    "StoreError",
    "Trace",
    "Version",
]


class Store:
    def __init__(self, location: str | None, *, is_current: bool = False) -> None:
        """`is_current` is for a database that has been brought up to date already."""
        self.database = Database(location)
        self.copy_before_upgrade = None if is_current else self.database.bring_up_to_date()
        self.grammars = Grammars(self.database)
        self.drafts = Drafts(self.database)
        self.traces = Traces(self.database)
        self.jobs = Jobs(self.database)

    def secret(self, name: str, *, renew: bool = False) -> str:
        """Made when first asked for, and then the same in every process and after a restart."""
        with self.database.session(writing=True) as session:
            row = session.get(SecretRow, name)
            if row is None or renew:
                row = session.merge(SecretRow(name=name, value=token_urlsafe(24)))
            return row.value
