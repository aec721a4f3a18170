"""The axiom schemata Application and Prediction, and the rule of Coordination."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from engine.budget import Meter
from engine.errors import Place
from engine.formalisms.ddg.lexicon import Category, Entry, Lexicon
from engine.formalisms.ddg.terms import Term, built, filled, within_budget

Heads = tuple[int, ...]
"""Words by position, from 1; 0 is the root. There are several only after a coordination."""


class Arc(NamedTuple):
    head: int
    dependent: int
    label: str


class Expected(NamedTuple):
    category: Category
    governors: Heads
    found: tuple[Heads, ...] = ()
    """The heads of the phrases in the category's left list."""


class Conjunct(NamedTuple):
    """A second conjunct that has begun."""

    word: str
    first: "State"
    """Where the first conjunct ended, and so where this one must."""
    origins: tuple["State", ...]
    """What `origins` will be when it has."""
    outer: "Conjunct | None"


@dataclass(frozen=True, slots=True, eq=False)
class State:
    expected: tuple[Expected, ...]
    """The category expected next comes last. Its index is the number of its hole in `meaning`."""
    meaning: Term
    origins: tuple["State", ...] = ()
    """The earlier states at which a first conjunct that ends here could have begun."""
    conjunct: Conjunct | None = None
    previous: "State | None" = None
    rule: str = ""
    entry: Entry | None = None
    place: Place | None = None
    arcs: tuple[Arc, ...] = ()
    """Those that the last word added."""
    closed: int = 0
    """How many coordinations it ended."""

    @property
    def categories(self) -> list[Category]:
        return [expected.category for expected in reversed(self.expected)]

    @property
    def is_final(self) -> bool:
        return not (self.expected or self.conjunct)


def initial(start: str) -> State:
    return State((Expected(Category(start), (0,)),), Term(0))


class Transitions:
    """For one parse, whose findings about the lexicon it remembers."""

    def __init__(self, lexicon: Lexicon, with_left: Iterable[Category]) -> None:
        self.lexicon = lexicon
        self._with_left = with_left
        self._is_viable: dict[Category, bool] = {}

    def after(self, state: State, word: str, position: int, meter: Meter) -> Iterator[State]:
        for entry in self.lexicon.entries[word] if state.expected else ():
            meter.step()
            for following in self._by_entry(state, entry, position, meter):
                yield from _with_conjuncts_ended(following, meter)
        if word in self.lexicon.coordinators:
            yield from _coordinated(state, word, self.lexicon.coordinators[word], meter)

    def _by_entry(self, state: State, entry: Entry, at: int, meter: Meter) -> Iterator[State]:
        wanted, (base, left, _) = state.expected[-1], entry.category
        if wanted.category.left[: len(left)] != left:
            return
        if wanted.category == Category(base, left):
            yield _moved(state, entry, at, None, meter)
        predicted = Category(wanted.category.base, (base, *wanted.category.left[len(left) :]))
        if predicted not in self._is_viable:
            self._is_viable[predicted] = self._can_be_met(predicted, meter)
        if self._is_viable[predicted]:
            found = ((at,), *wanted.found[len(left) :])
            yield _moved(state, entry, at, Expected(predicted, wanted.governors, found), meter)

    def _can_be_met(self, category: Category, meter: Meter) -> bool:
        """The paper's note 11: do not predict what no words of this lexicon could ever meet.

        The first word to use the left list takes a stretch of it as its own farthest arguments.
        """
        waiting = [(category.left[0], 1)]
        seen = set(waiting)
        while waiting:
            nearest, used = waiting.pop()
            for base, left, _ in self._with_left:
                for more in range(min(len(left), len(category.left) - used + 1)):
                    meter.step()
                    if left[-1 - more :] != (nearest, *category.left[used : used + more]):
                        continue
                    if base == category.base and used + more == len(category.left):
                        return True
                    if (base, used + more) not in seen:
                        seen.add((base, used + more))
                        waiting.append((base, used + more))
        return False


def _moved(state: State, entry: Entry, at: int, predicted: Expected | None, meter: Meter) -> State:
    """Application if nothing is `predicted`."""
    *rest, wanted = state.expected
    base, left, right = entry.category
    hole = len(rest)
    arcs = [
        Arc(at, dependent, label)
        for label, heads in zip(left, wanted.found, strict=False)
        for dependent in heads
    ]
    if predicted:
        rest.append(predicted)
    else:
        arcs += [Arc(governor, at, base) for governor in wanted.governors]
    rest += [Expected(Category(name), (at,)) for name in reversed(right)]
    to_come = [Term(len(rest) - 1 - number) for number in range(len(right))]

    def fill(number: int, found: tuple[Term, ...]) -> Term | None:
        if number != hole:
            return None
        kept = len(found) - len(left)
        arguments = [*found[kept:], *to_come]
        own = filled(entry.meaning, lambda argument, _: arguments[argument], meter)
        return built(hole, [*found[:kept], own]) if predicted else own

    return State(
        tuple(rest),
        within_budget(filled(state.meaning, fill, meter), meter),
        (*state.origins, state),
        state.conjunct,
        state,
        "Prediction" if predicted else "Application",
        entry,
        entry.place,
        tuple(arcs),
    )


def _coordinated(state: State, word: str, place: Place, meter: Meter) -> Iterator[State]:
    """Go back to where a first conjunct began, and look for another way from there to here."""
    outer = state.conjunct
    # "a and b and c" is bracketed to the left only, which loses no string.
    is_list = outer and outer.word == word and outer.first.categories == state.categories
    for number, origin in reversed(list(enumerate(state.origins))):
        meter.step()
        if not (is_list and number == 0):
            conjunct = Conjunct(word, state, state.origins[: number + 1], outer)
            yield State(
                origin.expected, origin.meaning, (), conjunct, state, "Coordination", None, place
            )


def _with_conjuncts_ended(state: State, meter: Meter) -> Iterator[State]:
    """A conjunct that could end here may also go on."""
    states = [state]
    while (conjunct := state.conjunct) and conjunct.first.categories == state.categories:
        both = built(conjunct.word, [conjunct.first.meaning, state.meaning])
        state = replace(
            state,
            expected=tuple(map(_shared, conjunct.first.expected, state.expected)),
            meaning=within_budget(both, meter),
            origins=conjunct.origins,
            conjunct=conjunct.outer,
            closed=state.closed + 1,
        )
        states.append(state)
    # No word leads from the empty state to another.
    return (s for s in reversed(states) if s.expected or not _awaits_more(s.conjunct))


def _awaits_more(conjunct: Conjunct | None) -> bool:
    while conjunct and not conjunct.first.expected:
        conjunct = conjunct.outer
    return conjunct is not None


def _shared(first: Expected, second: Expected) -> Expected:
    found = tuple(map(_union, first.found, second.found))
    return Expected(first.category, _union(first.governors, second.governors), found)


def _union(first: Heads, second: Heads) -> Heads:
    return tuple(dict.fromkeys(first + second))
