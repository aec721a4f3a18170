"""Choosing among readings by their units: the fewest expected errors, not the likeliest path."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp

from engine.speech.updates import Unit, unit_errors


@dataclass(frozen=True)
class Consensus:
    """Its costs are on the scale of a method's total."""

    paths: int = 20
    """So many of the best paths have a vote."""
    k_phrase: float = 5.0
    """A further cost for each phrase, since stray words make stray phrases."""
    k_unit: float = -3.0
    k_empty: float = 7.0
    """The cost of having no unit at all."""
    temperature: float = 2.0
    """A path that costs this much more has e times less say."""

    def cost(self, phrases: int, units: int) -> float:
        """What is added to a path's total once its units are known."""
        return self.k_phrase * phrases + (self.k_unit * units if units else self.k_empty)

    def order(self, costs: Sequence[float], units: Sequence[Sequence[Unit]]) -> list[int]:
        """Indexes, best first. Of paths with the same units, the cheapest is the best."""
        least = min(costs)
        votes = [exp((least - cost) / self.temperature) for cost in costs]

        def rank(index: int) -> tuple[float, float]:
            errors = [unit_errors(other, units[index]) for other in units]
            expected = sum([vote * wrong for vote, wrong in zip(votes, errors, strict=True)])
            return round(expected, 7), round(costs[index], 7)

        return sorted(range(len(costs)), key=rank)
