"""A cache that is bounded by the memory of what it holds."""

from collections import Counter, OrderedDict
from collections.abc import Callable, Hashable, Mapping
from threading import Lock
from typing import Any, TypeVar, cast

T = TypeVar("T")
Key = tuple[Hashable, ...]
Parts = Mapping[Hashable, int]
"""A part must weigh the same in every entry."""

_LARGEST_SHARE = 0.8
"""If one entry filled the cache, the small ones that are used with it would keep pushing it out."""


class Cache:
    """The least recently used go first, though never the newest.

    A key is a tuple. An entry holds on to those whose keys its own begins with, as a parse does to
    its grammar, so using it counts as using them, and they outlast it.

    An entry may be weighed part by part. A part that several entries hold counts once.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._entries: OrderedDict[Key, tuple[Any, Parts]] = OrderedDict()
        self._holders: Counter[Hashable] = Counter()
        self._weight = 0
        self._lock = Lock()

    def __contains__(self, key: Key) -> bool:
        return key in self._entries

    def get(self, key: Key, make: Callable[[], T], weigh: Callable[[T], Parts | int | None]) -> T:
        """What `weigh` gives no weight is not kept."""
        with self._lock:
            if key in self._entries:
                self._touch(key)
                return cast(T, self._entries[key][0])
        made = make()
        weight = weigh(made)
        if weight is None:
            return made
        parts = {object(): weight} if isinstance(weight, int) else weight
        if sum(parts.values()) > (most := int(self._capacity * _LARGEST_SHARE)):
            parts = {object(): most}
        with self._lock:
            if key not in self._entries:
                self._add(key, made, parts)
            self._touch(key)
            while self._weight > self._capacity and next(iter(self._entries)) != key:
                self._drop_oldest()
            return cast(T, self._entries[key][0])

    def _add(self, key: Key, made: object, parts: Parts) -> None:
        self._entries[key] = made, parts
        self._weight += sum(weight for part, weight in parts.items() if part not in self._holders)
        self._holders.update(parts.keys())

    def _drop_oldest(self) -> None:
        _, (_, parts) = self._entries.popitem(last=False)
        for part, weight in parts.items():
            self._holders[part] -= 1
            if not self._holders[part]:
                del self._holders[part]
                self._weight -= weight

    def _touch(self, key: Key) -> None:
        for length in range(len(key), 0, -1):
            if key[:length] in self._entries:
                self._entries.move_to_end(key[:length])
