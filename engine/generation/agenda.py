"""The order of the depth-first search.

A word that says more of the goal is followed at once. A grammar may accept words that say nothing
without end, so those wait their turn, and wait longer the more of their like have been tried.
Dislocations and questions wait too, so that the plain order is found first.
"""

import heapq
from collections import Counter
from itertools import count
from typing import NamedTuple

from engine.generation.space import Point

_COST_OF_MARKEDNESS = 4
_COST_OF_EACH_RIVAL = 0.5

Course = tuple[frozenset[tuple[str, int]], ...]
"""The order in which a string has said the constants of the goal."""


class _Entry(NamedTuple):
    priority: float
    number: int
    cost: int
    course: Course
    point: Point


class Agenda:
    def __init__(self, start: Point) -> None:
        self._numbers = count(1)
        self._waiting = [_Entry(0, 0, 0, (), start)]
        self._rivals: Counter[Course] = Counter()

    def first(self) -> Point | None:
        return self._waiting[0].point if self._waiting else None

    def drop(self) -> None:
        heapq.heappop(self._waiting)

    def put_off(self) -> None:
        """The first point has turned out to be marked: let every plain start go before it."""
        entry = self._waiting[0]
        cost = max(1, entry.cost + _COST_OF_MARKEDNESS)
        later = entry._replace(priority=cost, number=next(self._numbers), cost=cost)
        heapq.heapreplace(self._waiting, later)

    def add(self, point: Point) -> None:
        """Add a successor of the first point."""
        _, _, cost, course, before = self._waiting[0]
        if point.said.total() > before.said.total():
            cost, course = cost - 1, (*course, frozenset(point.said.items()))
        else:
            cost += 1
        cost += _COST_OF_MARKEDNESS * (point.markedness - before.markedness)
        priority = cost + _COST_OF_EACH_RIVAL * self._rivals[course]
        self._rivals[course] += 1
        heapq.heappush(self._waiting, _Entry(priority, next(self._numbers), cost, course, point))
