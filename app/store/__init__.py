"""Grammars and their immutable versions, in a database."""

from app.store.database import StoreError
from app.store.grammars import Store, Version

__all__ = ["Store", "StoreError", "Version"]
