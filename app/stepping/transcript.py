"""The input as turns and words, with what became of each."""

from dataclasses import dataclass

from app.stepping.explorer import Explorer
from engine import State, as_ascii
from engine.formulae.types import PROPOSITION
from engine.notation.goals import with_goal
from engine.parsing.dialogue import DialogueState
from engine.parsing.grounding import grounded_words


@dataclass(frozen=True, slots=True)
class Word:
    text: str
    stage: int
    fate: str
    """parsed, edit-term, repaired, stuck (where the parse stopped), or unreached."""


@dataclass(frozen=True, slots=True)
class Turn:
    speaker: str | None
    words: list[Word]
    is_grounded: bool
    """For every participant."""
    is_lost: bool
    """It has no complete tree, so the next utterance starts without context."""
    goal: str = "t"


def transcript(explorer: Explorer) -> list[Turn]:
    if explorer.result is None:
        return []
    last = explorer.state
    on_path, grounded = None, set()
    if isinstance(last, DialogueState):
        on_path = {edge.token.stage for edge in last.analysis.edges()}
        by_whom = grounded_words(last.analysis)
        grounded = {stage for stage, names in by_whom.items() if names >= {*last.participants}}
    states = iter([state for state in explorer.states if state.word])
    turns = []
    for utterance in explorer.result.utterances:
        own = [next(states) for _ in utterance.words]
        words = [Word(state.word or "", state.stage, _fate(state, on_path)) for state in own]
        first = next((word.stage for word in words if word.fate == "parsed"), 0)
        goes_on = own[-1] is not last and not explorer.is_dialogue
        is_lost = goes_on and own[-1].status in ("failed", "partial")
        goal = as_ascii(utterance.goal or PROPOSITION)
        turns.append(Turn(utterance.speaker, words, first in grounded, is_lost, goal))
    return turns


def _fate(state: State, on_path: set[int] | None) -> str:
    if state.halt:
        return "stuck" if state.halt.stage == state.stage else "unreached"
    if isinstance(state, DialogueState) and state.is_edit_term:
        return "edit-term"
    return "parsed" if on_path is None or state.stage in on_path else "repaired"


def text_up_to(turns: list[Turn], stage: int) -> list[str]:
    """The lines of the input as far as a state."""
    lines: list[str] = []
    for turn in turns:
        words = [word.text for word in turn.words if word.stage <= stage]
        if words or stage == 0 == len(lines):
            line = " ".join([f"{turn.speaker}:", *words] if turn.speaker else words)
            lines.append(with_goal(turn.goal, line))
    return lines or [""]
