"""Parsing whole utterances, and the result as the command line and the pages report it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from engine.actions.grammar import Grammar
from engine.budget import Budget, now
from engine.errors import InputError
from engine.failures import Failure, failure_of
from engine.formulae.terms import Formula
from engine.notation.decoding import split_lines
from engine.notation.goals import split_goal
from engine.notation.printing import as_ascii
from engine.parsing.breadth_first import BreadthFirstState
from engine.parsing.conventions import Conventions
from engine.parsing.dialogue import DialogueState
from engine.parsing.state import State, Status
from engine.parsing.utterances import Tokeniser, Utterance, names_speaker

MAX_WORDS = 5_000
MAX_CHARACTERS = 200_000
MAX_WORD_LENGTH = 200


@dataclass(frozen=True, kw_only=True)
class ParseResult:
    status: Status
    readings: tuple[Formula, ...]
    meanings: tuple[Formula, ...] | None
    """None unless the grammar is DS-TTR."""
    states: tuple[int, ...]
    """The number of trees after each word."""
    failure: Failure | None
    ms: float
    utterances: tuple[Utterance, ...]
    state: State = field(repr=False)
    """The last state, from which the graphs and all earlier states can be had."""

    @property
    def probabilities(self) -> tuple[float, ...] | None:
        """One for each reading. None unless the lexicon has probabilities."""
        return self.state.probabilities

    def as_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"status": self.status, "readings": [*map(as_ascii, self.readings)]}
        if self.probabilities is not None:
            data["probabilities"] = [float(f"{share:.6g}") for share in self.probabilities]
        if self.meanings is not None:
            data["meanings"] = [*map(as_ascii, self.meanings)]
        data["states"] = list(self.states)
        if failure := self.failure:
            data["failure"] = failure.as_json()
        return {**data, "ms": round(self.ms, 3)}


def start(
    grammar: Grammar,
    *,
    dialogue: bool = False,
    speakers: Iterable[str] = (),
    budget: Budget | None = None,
    conventions: Conventions | None = None,
) -> State:
    """The state before any word. In a dialogue, naming the `speakers` lets "you" be resolved."""
    budget = budget or Budget()
    if dialogue:
        return DialogueState.start(grammar, budget, speakers, conventions or Conventions())
    return BreadthFirstState.start(grammar, budget)


def parse(
    grammar: Grammar,
    utterances: str | Sequence[str],
    *,
    dialogue: bool = False,
    budget: Budget | None = None,
    conventions: Conventions | None = None,
) -> ParseResult:
    """Parse utterances, one to a line or list item, each as the context of the next.

    Raises `InputError` if there is no word to parse. Every other outcome is a status.
    """
    began = now()
    budget, conventions = budget or Budget(), conventions or Conventions()
    turns = read_utterances(grammar, utterances, dialogue, conventions)
    speakers = [turn.speaker for turn in turns if turn.speaker]
    if turns[0].speaker is None:
        speakers.insert(0, conventions.default_speaker)
    state = start(
        grammar, dialogue=dialogue, speakers=speakers, budget=budget, conventions=conventions
    )
    state, parsed = feed_turns(state, turns, began)
    state = state.with_all_readings()
    return ParseResult(
        status=state.status,
        readings=state.readings,
        meanings=state.meanings if grammar.uses_records else None,
        states=tuple(len(after.tuples) for after in state.history if after.word),
        failure=failure_of(state),
        utterances=tuple(parsed),
        state=state,
        ms=(now() - began) * 1000,
    )


def feed_turns(
    state: State, turns: Sequence[Utterance], began: float
) -> tuple[State, list[Utterance]]:
    """The last state, and the turns as they were taken. The time runs from `began`."""
    budget = state.budget
    parsed: list[Utterance] = []
    for turn in turns:
        state = state.new_utterance() if parsed else state
        if turn.goal:
            if not isinstance(state, BreadthFirstState):
                raise InputError("Only the sentence parser takes a goal such as ?ty(e).")
            state = state.aimed_at(turn.goal)
        for word in turn.words:
            time_left = budget.total_seconds - (now() - began)
            if time_left < budget.seconds:
                state = replace(state, budget=replace(budget, total_seconds=time_left))
            before, state = state, state.feed(word, turn.speaker)
        is_newly_rejected = before.tuples and not state.tuples and not state.runaway
        if turn.has_idle_stop and turn.words[1:] and is_newly_rejected:
            state, turn = before, replace(turn, words=turn.words[:-1])
        parsed.append(turn)
    return state, parsed


def read_utterances(
    grammar: Grammar, utterances: str | Sequence[str], dialogue: bool, conventions: Conventions
) -> tuple[Utterance, ...]:
    return read_turns(Tokeniser(grammar.lexicon.lists, conventions, dialogue), utterances)


def read_turns(tokeniser: Tokeniser, utterances: str | Sequence[str]) -> tuple[Utterance, ...]:
    texts = [utterances] if isinstance(utterances, str) else list(utterances)
    if sum(len(text) + 1 for text in texts) > MAX_CHARACTERS:
        raise InputError(f"The input has more than {MAX_CHARACTERS:,} characters.")
    lines = [line for text in texts for line in split_lines(text)]
    if any(len(chunk) > MAX_WORD_LENGTH for line in lines for chunk in line.split()):
        raise InputError(f"A word may have {MAX_WORD_LENGTH} characters at most.")
    turns = tuple(
        replace(turn, goal=goal)
        for goal, line in map(split_goal, lines)
        for turn in tokeniser.utterances(line)
    )
    if not turns:
        raise InputError("There is nothing to parse: the sentence is empty.")
    if sum(len(turn.words) for turn in turns) > MAX_WORDS:
        raise InputError(f"The input has more than {MAX_WORDS:,} words.")
    return turns


def reason_for_dialogue(grammar: Grammar, utterances: Iterable[str]) -> str:
    """Why to use the dialogue parser when nobody has chosen one. Empty if there is no reason."""
    if grammar.needs_dialogue:
        return "this grammar needs it"
    is_named = grammar.uses_records and any(map(names_speaker, utterances))
    return "speakers are named" if is_named else ""


def split_transcript(text: str) -> list[list[str]]:
    """The dialogues of a transcript, as lists of lines. A blank line separates two."""
    dialogues: list[list[str]] = [[]]
    for line in split_lines(text):
        if line.strip():
            dialogues[-1].append(line.strip())
        elif dialogues[-1]:
            dialogues.append([])
    return [lines for lines in dialogues if lines]
