"""Updates, semantic units and the information state (van Noord et al. 1999, 2.6 and 4.2)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from engine.actions.domain import Function

Unit = tuple[str, str, str]
"""A communicative function, a slot and a value."""

_IN_UNITS = {"deny": "denial", "correct": "correction"}
_OPERATORS = {"assert": "=", "confirm": ":", "deny": "#", "correct": "!"}


class Update(NamedTuple):
    function: Function
    frame: str
    slot: str
    value: str
    concept: str = ""
    """What kind of thing the value is, such as City."""

    @property
    def unit(self) -> Unit:
        return _IN_UNITS.get(self.function, self.function), self.slot, self.value

    def __str__(self) -> str:
        return f"{self.frame}.{self.slot}.[{_OPERATORS[self.function]} {self.value}]"


def unit_errors(true: Sequence[Unit], found: Sequence[Unit]) -> int:
    """A missing unit and a spurious one make one substitution."""
    return max(len(true), len(found)) - (Counter(true) & Counter(found)).total()


def reconciled(updates: Sequence[Update]) -> tuple[Update, ...]:
    """The updates of one utterance, given that a slot holds one value.

    A later value repairs an earlier one, and a value beside a denial for its slot is a correction.
    """
    kept: list[Update] = []
    for new in updates:
        kept = [old for old in kept if not _supersedes(new, old)] + [new]
    denied = {(update.frame, update.slot) for update in kept if update.function == "deny"}
    return tuple(
        update._replace(function="correct")
        if update.function != "deny" and (update.frame, update.slot) in denied
        else update
        for update in kept
    )


def _supersedes(new: Update, old: Update) -> bool:
    if (new.frame, new.slot) != (old.frame, old.slot):
        return False
    return new == old or "deny" not in (new.function, old.function)


@dataclass(frozen=True, slots=True)
class Slot:
    name: str
    concept: str = ""
    value: str | None = None
    confirmed: bool = False
    denied: tuple[str, ...] = ()
    """Values that the speaker has ruled out."""

    def after(self, update: Update) -> "Slot":
        others = tuple(value for value in self.denied if value != update.value)
        is_held = update.value == self.value
        if update.function == "deny":
            emptied = replace(self, value=None, confirmed=False) if is_held else self
            return replace(emptied, denied=(*others, update.value))
        confirmed = update.function == "confirm" or (is_held and self.confirmed)
        return Slot(self.name, update.concept, update.value, confirmed, others)

    def __str__(self) -> str:
        values = [self.value] if self.value else [f"not {value}" for value in self.denied]
        shown = ", ".join(values)
        return f"{self.name}: {self.concept}[{shown}]" if self.concept else f"{self.name}: {shown}"


@dataclass(frozen=True, slots=True)
class Frame:
    """A domain concept, with the slots that something has been said about."""

    name: str
    slots: tuple[Slot, ...] = ()

    @property
    def values(self) -> dict[str, str]:
        return {slot.name: slot.value for slot in self.slots if slot.value is not None}

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(str, self.slots))})"


InformationState = tuple[Frame, ...]


def updated(state: InformationState, updates: Iterable[Update]) -> InformationState:
    frames = {frame.name: {slot.name: slot for slot in frame.slots} for frame in state}
    for update in updates:
        slots = frames.setdefault(update.frame, {})
        before = slots.get(update.slot, Slot(update.slot, update.concept))
        slots[update.slot] = before.after(update)
    return tuple(Frame(name, tuple(slots.values())) for name, slots in frames.items())
