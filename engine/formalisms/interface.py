"""What the editor, suites, links, the stepper and the command line ask of another formalism."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

from engine.budget import Budget, now
from engine.errors import Diagnostic, InputError, Place
from engine.failures import Failure
from engine.notation.files import TEST_SET
from engine.notation.limits import MAX_FAULTS
from engine.notation.source import suggestion
from engine.notation.suites import read_suite
from engine.parsing.conventions import Conventions
from engine.parsing.state import Status
from engine.parsing.utterances import Tokeniser
from engine.results import read_turns

MAX_WORDS = 500


class Definition(NamedTuple):
    """Something that the editor can jump to."""

    kind: str
    name: str
    place: Place


class Step(NamedTuple):
    word: int
    """The word that it concerns, counting from 1; 0 for none."""
    name: str
    caption: str
    meaning: str = ""
    place: Place | None = None


class Analysis(ABC):
    """One way to take the words. Its `steps` begin with the state before anything is done."""

    @property
    @abstractmethod
    def meaning(self) -> str: ...

    @property
    @abstractmethod
    def steps(self) -> Sequence[Step]: ...

    @property
    def updates(self) -> Sequence[str]:
        return ()

    @property
    def used(self) -> frozenset[tuple[str, str]]:
        """The kinds and names of the definitions that it went through."""
        return frozenset()


@dataclass(frozen=True, kw_only=True)
class Outcome:
    status: Status
    words: tuple[str, ...]
    analyses: tuple[Analysis, ...]
    """The readings; or else the nearest to one that there is to show. Never empty."""
    failure: Failure | None = None
    states: tuple[int, ...] = ()
    """In an incremental formalism, the number of analyses alive after each word."""
    size: int = 0
    """How many states or phrases were built."""
    ms: float = 0.0

    @property
    def readings(self) -> list[str]:
        return [found.meaning for found in self.analyses] if self.status == "complete" else []

    def as_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"status": self.status, "readings": self.readings}
        if self.status == "partial":
            data["meanings"] = [found.meaning for found in self.analyses]
        if updates := self.analyses[0].updates:
            data["updates"] = list(updates)
        data["states"] = list(self.states)
        if failure := self.failure:
            data["failure"] = failure.as_json()
        return {**data, "ms": round(self.ms, 3)}


def reported(faults: Iterable[Diagnostic], files: Mapping[str, str]) -> tuple[Diagnostic, ...]:
    """With those of the suite, in the order of their places. Errors are kept before warnings."""
    found = {*faults, *[item.fault for item in read_suite(files.get(TEST_SET, "")) if item.fault]}
    return tuple(sorted(sorted(found, key=lambda fault: (fault.severity, fault))[:MAX_FAULTS]))


class OtherGrammar(ABC):
    """A loaded grammar that is not DS. It never changes, so one serves any number of threads."""

    title: ClassVar[str]
    """With its article: it completes "This is …"."""
    tabs: ClassVar[Mapping[str, str]]
    """Its files, each with a short name."""
    is_incremental: ClassVar[bool]
    """Whether step N of an analysis is the state after N words."""

    diagnostics: tuple[Diagnostic, ...]
    definitions: tuple[Definition, ...]
    entries: Mapping[str, Sequence[object]]
    """By word, in lower case. A word whose entries are all faulty has none."""
    size: int = 0
    """The parts of what its templates have been expanded to."""

    @abstractmethod
    def analyse(self, words: tuple[str, ...], budget: Budget) -> Outcome:
        """With no words, what there is to show before any."""

    def parse(self, utterances: str | Sequence[str], budget: Budget | None = None) -> Outcome:
        """Raises `InputError` unless there is just one sentence."""
        began = now()
        outcome = self.analyse(self._words(utterances), budget or Budget())
        return replace(outcome, ms=(now() - began) * 1000)

    def _words(self, utterances: str | Sequence[str]) -> tuple[str, ...]:
        tokeniser = Tokeniser(lambda word: word.lower() in self.entries, Conventions())
        turns = read_turns(tokeniser, utterances)
        if turns[0].goal:
            raise InputError(f"This is {self.title}. Only DS takes a goal such as ?ty(e).")
        if turns[1:]:
            raise InputError(f"This is {self.title}, which has no context. Give one sentence.")
        if len(turns[0].words) > MAX_WORDS:
            raise InputError(f"The sentence has more than {MAX_WORDS} words.")
        return tuple(word.lower() for word in turns[0].words)

    def refuse_dialogue(self, is_asked: bool | None) -> None:
        if is_asked:
            raise InputError(f"This is {self.title}. Only DS has a dialogue parser.")

    def unknown_word(self, words: Sequence[str], known: Iterable[str] = ()) -> Failure | None:
        """The first that has no entry and is not otherwise `known`."""
        for position, word in enumerate(words, start=1):
            if self.entries.get(word) or word in known:
                continue
            reason = f"“{word}” is not in the lexicon. {suggestion(word, self.entries)}".strip()
            if word in self.entries:
                reason = f"“{word}” has no usable entry: see the faults of the grammar."
            return Failure(word, position, reason)
        return None
