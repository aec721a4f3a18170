"""The incremental interpreter (DyLan manual, 2.3): words in, frames out, and both revocable."""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self

from engine.actions.grammar import Grammar
from engine.budget import Budget
from engine.errors import InputError
from engine.speech.analyser import Analyser
from engine.speech.ds_analyser import DSAnalyser
from engine.speech.robust import understand_words
from engine.speech.updates import Frame, InformationState, Unit, Update, updated
from engine.values import cached


class FrameEvent(NamedTuple):
    kind: Literal["hypothesised", "revoked", "committed"]
    frame: Frame

    def __str__(self) -> str:
        return f"{self.kind} {self.frame}"


@dataclass(frozen=True)
class Interpreter:
    """Immutable. All but its `events` follow from its words, however it came by them."""

    _analyser: Analyser = field(compare=False, repr=False)
    words: tuple[str, ...] = ()
    """Those of the present utterance."""
    committed_words: int = 0
    _before: InformationState = ()
    """What the earlier utterances have said."""
    events: tuple[FrameEvent, ...] = field(default=(), compare=False)

    def add(self, word: str) -> Self:
        if len(word.split()) != 1:
            raise InputError(f"Add one word at a time, not “{word[:40]}”.")
        return self._become(replace(self, words=(*self.words, word.strip())))

    def revoke(self, position: int = -1) -> Self:
        """Take back the last word, or the one at this index of `words`."""
        at = position + len(self.words) if position < 0 else position
        if not 0 <= at < len(self.words):
            raise InputError("There is no such word to revoke.")
        if at < self.committed_words:
            raise InputError(f"“{self.words[at]}” is committed, so it cannot be revoked.")
        return self._become(replace(self, words=self.words[:at] + self.words[at + 1 :]))

    def commit(self, count: int | None = None) -> Self:
        """Commit all the words, or the first `count`."""
        count = len(self.words) if count is None else count
        if not 0 <= count <= len(self.words):
            raise InputError(f"Cannot commit {count} words of {len(self.words)}.")
        return self._become(replace(self, committed_words=max(count, self.committed_words)))

    def new_utterance(self) -> Self:
        """Commit the words and leave them. What follows updates the same frames."""
        return self._become(replace(self, words=(), committed_words=0, _before=self.frames))

    @property
    def units(self) -> list[Unit]:
        return [update.unit for update in self._updates]

    @cached
    def frames(self) -> InformationState:
        return updated(self._before, self._updates)

    @cached
    def committed_frames(self) -> InformationState:
        return updated(self._before, self._said(self.words[: self.committed_words]))

    @cached
    def _updates(self) -> tuple[Update, ...]:
        return self._said(self.words)

    def _said(self, words: tuple[str, ...]) -> tuple[Update, ...]:
        return understand_words(words, self._analyser).updates

    def _become(self, new: Self) -> Self:
        was_open = [frame for frame in self.frames if frame not in self.committed_frames]
        was_known = (*was_open, *self.committed_frames)
        is_open = [frame for frame in new.frames if frame not in new.committed_frames]
        committed = [frame for frame in new.committed_frames if frame not in self.committed_frames]
        events = [FrameEvent("revoked", f) for f in was_open if f not in (*is_open, *committed)]
        events += [FrameEvent("hypothesised", f) for f in committed if f not in was_known]
        events += [FrameEvent("committed", f) for f in committed]
        events += [FrameEvent("hypothesised", f) for f in is_open if f not in was_open]
        # `new` is not in anyone's hands yet, and a copy would lose what it has worked out.
        object.__setattr__(new, "events", tuple(events))
        return new


def interpret(grammar: Grammar, *, budget: Budget | None = None) -> Interpreter:
    """An interpreter that has heard nothing yet."""
    return Interpreter(DSAnalyser(grammar, budget))
