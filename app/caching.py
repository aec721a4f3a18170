"""A cache that is bounded by the memory of what it holds."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar, cast

T = TypeVar("T")
Key = tuple[Hashable, ...]

_LARGEST_SHARE = 0.8
"""If one entry filled the cache, the small ones that are used with it would keep pushing it out."""


class Cache:
    """The least recently used go first, though never the newest.

    A key is a tuple. An entry holds on to those whose keys its own begins with, as a parse does to
    its grammar, so using it counts as using them, and they outlast it.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[Key, tuple[Any, int]] = OrderedDict()
        self._weight = 0
        self._lock = Lock()

    def __contains__(self, key: Key) -> bool:
        return key in self._entries

    def get(self, key: Key, make: Callable[[], T], weigh: Callable[[T], int | None]) -> T:
        """What `weigh` gives no weight is not kept."""
        with self._lock:
            if key in self._entries:
                self._touch(key)
                return cast(T, self._entries[key][0])
        made = make()
        weight = weigh(made)
        if weight is None:
            return made
        weight = min(weight, int(self._capacity * _LARGEST_SHARE))
        with self._lock:
            if key not in self._entries:
                self._entries[key] = made, weight
                self._weight += weight
            self._touch(key)
            while self._weight > self._capacity and next(iter(self._entries)) != key:
                self._weight -= self._entries.popitem(last=False)[1][1]
            return cast(T, self._entries[key][0])

    def _touch(self, key: Key) -> None:
        for length in range(len(key), 0, -1):
            if key[:length] in self._entries:
                self._entries.move_to_end(key[:length])
