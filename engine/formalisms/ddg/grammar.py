"""Parsing with a Dynamic Dependency Grammar: every state after every word."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType

from engine.budget import Budget, Meter, now
from engine.errors import LimitError
from engine.failures import Failure
from engine.formalisms.ddg.lexicon import Category, Lexicon
from engine.formalisms.ddg.terms import abstracted
from engine.formalisms.ddg.transitions import State, Transitions, initial
from engine.formalisms.interface import Analysis, OtherGrammar, Outcome, Step, reported
from engine.notation.files import DDG, DDG_LEXICON
from engine.parsing.state import Status
from engine.values import cached

_PARTIAL_ANALYSES_KEPT = 50


def written(state: State) -> str:
    return f"<{', '.join(map(str, state.categories))}>"


@dataclass(frozen=True, eq=False)
class Path(Analysis):
    """The transitions that the words perform, which is what the paper calls an analysis."""

    end: State
    words: tuple[str, ...]
    start: str

    @cached
    def states(self) -> list[State]:
        states = [self.end]
        while states[-1].previous:
            states.append(states[-1].previous)
        return states[::-1]

    @cached
    def meaning(self) -> str:
        return self._meaning_of(self.end)

    @cached
    def steps(self) -> list[Step]:
        first, *later = self.states
        caption = f"A sentence starts in the state {written(first)}, and must end in <>."
        return [Step(0, "The initial state", caption, self._meaning_of(first))] + [
            Step(n, state.rule, _caption(state, word), self._meaning_of(state), state.place)
            for n, (state, word) in enumerate(zip(later, self.words, strict=False), start=1)
        ]

    def _meaning_of(self, state: State) -> str:
        """Until a second conjunct has ended, the two terms stand side by side."""
        text, conjunct = self._term(state), state.conjunct
        while conjunct:
            text, conjunct = f"{conjunct.word}({self._term(conjunct.first)},{text})", conjunct.outer
        return text

    def _term(self, state: State) -> str:
        categories = [expected.category for expected in state.expected]
        return abstracted(state.meaning, [not c.left and c.base != self.start for c in categories])


def _caption(state: State, word: str) -> str:
    if state.entry is None or state.previous is None:
        target = written(state.previous or state)
        return f"“{word}” goes back to {written(state)}. What follows must lead to {target} too."
    category, wanted = state.entry.category, state.previous.categories[0]
    effect = (
        f"which meets the expected {wanted}"
        if state.rule == "Application"
        else f"which is kept as a left argument of something that will meet the expected {wanted}"
    )
    ending = " The second conjunct ends here, in the same state as the first." * bool(state.closed)
    return f"“{word}” is {category}, {effect}. The state is now {written(state)}.{ending}"


class DependencyGrammar(OtherGrammar):
    title = DDG
    tabs = MappingProxyType({DDG_LEXICON: "Lexicon"})
    is_incremental = True

    def __init__(self, files: Mapping[str, str]) -> None:
        lexicon = self._lexicon = Lexicon(files.get(DDG_LEXICON, ""))
        self.entries = lexicon.entries
        self.diagnostics = reported(lexicon.faults, files)
        self.definitions = ()
        categories = (entry.category for entries in lexicon.entries.values() for entry in entries)
        self._with_left = [*dict.fromkeys(Category(c.base, c.left) for c in categories if c.left)]

    def analyse(self, words: tuple[str, ...], budget: Budget) -> Outcome:
        transitions = Transitions(self._lexicon, self._with_left)
        states, counts = [initial(self._lexicon.start)], []
        deadline = now() + budget.total_seconds
        failure = self.unknown_word(words, self._lexicon.coordinators)
        status: Status = "unknown-word"
        for at, word in enumerate(words[: failure.position - 1] if failure else words, start=1):
            meter = Meter(replace(budget, total_seconds=deadline - now()))
            try:
                following = list(_counted(transitions, states, word, at, meter))
            except LimitError as limit:
                reason = f"At “{word}”, the parser reached a limit: {limit}."
                status, failure = "limit", Failure(word, at, reason)
                break
            if not following:
                state = written(min(states, key=_distance))
                reason = f"“{word}” leads from {state} to no state that words could complete."
                if not failure:
                    status, failure = "failed", Failure(word, at, reason)
                break
            states = following
            counts.append(len(states))
        final = [] if failure else [state for state in states if state.is_final]
        shown = final or sorted(states, key=_distance)[:_PARTIAL_ANALYSES_KEPT]
        if not failure:
            status = "complete" if final else "partial"
            failure = None if final or not words else _unfinished(shown[0], words)
        paths: dict[str, Path] = {}
        meter = Meter(replace(budget, steps=len(shown) + 1))
        try:
            for end in shown:
                path = Path(end, words, self._lexicon.start)
                paths.setdefault(path.meaning, path)
                meter.step()
        except LimitError as limit:
            reason = f"Writing out the meanings, the parser reached a limit: {limit}."
            status, failure = "limit", Failure(None, len(words), reason)
        return Outcome(
            status=status,
            words=words,
            analyses=tuple(paths.values()),
            failure=failure,
            states=(*counts, *[0] * (len(words) - len(counts))),
            size=sum(counts),
        )


def _counted(
    transitions: Transitions, states: Sequence[State], word: str, at: int, meter: Meter
) -> Iterator[State]:
    for state in states:
        for following in transitions.after(state, word, at, meter):
            meter.count_tree(len(following.expected))
            yield following


def _distance(state: State) -> tuple[bool, int]:
    """Roughly, how far it is from the end of a sentence."""
    return bool(state.conjunct), sum([1 + len(c.left) for c in state.categories])


def _unfinished(state: State, words: Sequence[str]) -> Failure:
    reason = f"The words end in the state {written(state)}, and a sentence must end in <>."
    if state.conjunct:
        target = written(state.conjunct.first)
        reason = f"The second conjunct has reached {written(state)}, but the first led to {target}."
    return Failure(words[-1], len(words), reason)
