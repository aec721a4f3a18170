"""Bounded caches of pure results."""

from collections.abc import Callable, Hashable
from typing import TypeVar
from weakref import WeakValueDictionary

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")


class Memo(dict[K, T]):
    """A table that empties itself when full, so that a look-up costs no more than a dict's.

    A key may hold the `id` of an object only if its entry holds that object. Threads may share a
    memo: a race loses an entry or miscounts one, and changes no result.
    """

    __slots__ = ("_capacity", "_load")

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._load = 0

    def keep(self, key: K, entry: T, weight: int = 1) -> T:
        """`weight` is the entry's share of the capacity."""
        self._load += weight
        if self._load > self._capacity:
            self._load = weight
            self.clear()
        self[key] = entry
        return entry


class Shared(WeakValueDictionary[K, T]):
    """Things that are made once for all who use them at the same time, and go with the last."""

    def find_or_make(self, key: K, make: Callable[[], T]) -> T:
        found = self.get(key)
        return self.setdefault(key, make()) if found is None else found
