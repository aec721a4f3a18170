"""A loaded grammar. It never changes, so one serves any number of threads."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from engine.actions.action import Action
from engine.actions.domain import Domain
from engine.actions.rule_index import RuleIndexes
from engine.actions.speech_acts import in_inference_order
from engine.budget import not_counting_time
from engine.errors import Diagnostic
from engine.trees.labels import Label
from engine.values import cached


class Lexicon(Protocol):
    """Words and their entries. Entries are built when first asked for."""

    @property
    def words(self) -> Sequence[str]:
        """Every spelling that has a row, in file order."""

    @property
    def words_by_template(self) -> Mapping[str, Sequence[str]]: ...

    @property
    def template_names(self) -> Sequence[str]: ...

    def shared_conditions(self, template_name: str) -> tuple[Label, ...]:
        """Tests that every entry of a template starts with, and aborts without."""

    def lists(self, word: str) -> bool:
        """Whether the word has a row, sound or not, in whatever case it is typed."""

    def defines(self, word: str) -> bool:
        """Whether one of its rows names a template that exists."""

    def entries(self, word: str) -> tuple[Action, ...]:
        """The sound entries of a word, in whatever case it is typed."""

    def fault(self, word: str) -> Diagnostic | None:
        """Why a word that has rows has no entry."""


@dataclass(frozen=True, eq=False, repr=False)
class Grammar:
    rules: tuple[Action, ...]
    lexicon: Lexicon
    uses_records: bool
    """Whether this is a DS-TTR grammar."""
    uses_context: bool
    """Whether any action looks at earlier utterances."""
    needs_dialogue: bool
    """Whether it uses labels or effects that work only in the dialogue parser."""
    _read_speech_act_rules: Callable[[], Sequence[Action]]
    _diagnose: Callable[[], Sequence[Diagnostic]]
    domain: Domain = field(default_factory=Domain)
    has_probabilities: bool = False
    word_counts: Mapping[str, int] = field(default_factory=dict)
    """Of a learned lexicon: how often each word came in the training sentences."""
    index: RuleIndexes = field(default_factory=RuleIndexes)
    footprint: Mapping[object, int] = field(default_factory=dict)
    """The estimated bytes of its parts, which its edits may share."""

    @cached
    def highest_word_count(self) -> int:
        return max(self.word_counts.values(), default=1)

    @cached
    def speech_act_rules(self) -> tuple[Action, ...]:
        # This is a part of loading, though it is put off until a word needs it.
        with not_counting_time():
            return in_inference_order(self._read_speech_act_rules())

    @cached
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Every fault in the files, in the order of their places."""
        return tuple(sorted(set(self._diagnose())))
