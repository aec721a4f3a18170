"""What a grammar says about its domain: which phrases stand alone, and what they fill."""

from dataclasses import dataclass
from typing import Literal

from engine.formulae.terms import FormulaMeta, Record
from engine.formulae.types import ENTITY, PROPOSITION, FunctionType, Type

Function = Literal["assert", "confirm", "deny", "correct"]

VALUE = FormulaMeta("U")
"""In a pattern, the value that the rule is about."""


@dataclass(frozen=True, slots=True)
class Pattern:
    record: Record
    after: Record | None = None
    """What an earlier phrase of the utterance must have said."""
    first: bool = False
    """Whether it holds only of the first phrase of an utterance."""


@dataclass(frozen=True, slots=True)
class SlotRule:
    frame: str
    slot: str
    concept: str
    pattern: Pattern


@dataclass(frozen=True, slots=True)
class FunctionRule:
    function: Function
    pattern: Pattern


@dataclass(frozen=True, slots=True)
class Domain:
    alone: tuple[Type, ...] = (PROPOSITION, ENTITY, FunctionType(ENTITY, PROPOSITION))
    slots: tuple[SlotRule, ...] = ()
    functions: tuple[FunctionRule, ...] = ()
    word_costs: tuple[tuple[str, float], ...] = ()
    """Above zero for a word that the recogniser hears too readily, below for one it misses."""
    word_classes: tuple[tuple[str, ...], ...] = ()
    """Words that occur in the same places, and so may share their n-grams."""
