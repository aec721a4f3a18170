"""Saying in plain words why a parse is not complete."""

from dataclasses import dataclass

from engine.actions.action import Action
from engine.errors import Place
from engine.notation.printing import as_unicode
from engine.notation.source import suggestion
from engine.parsing.dialogue import DialogueState, Repair
from engine.parsing.runaway import Runaway
from engine.parsing.state import State
from engine.trees.addresses import ROOT

_REQUIREMENTS_NAMED = 4


@dataclass(frozen=True, slots=True)
class Failure:
    word: str | None
    """None if the parse stopped before its first word."""
    position: int
    """Of the word among all the words of the input, counting from 1."""
    reason: str
    place: Place | None = None
    """Where in the grammar to look, if the grammar is at fault."""

    def as_json(self) -> dict[str, object]:
        return {"word": self.word, "position": self.position, "reason": self.reason}


def failure_of(state: State) -> Failure | None:
    if state.status == "complete":
        return None
    history = state.history
    at = history[state.halt.stage] if state.halt else state
    position = sum(1 for earlier in history[: at.stage + 1] if earlier.word)
    place = None
    if state.runaway:
        reason, place = _out_of_budget(state.runaway)
    elif state.halt is None:
        reason = _unfinished(state)
    elif not state.grammar.lexicon.entries(at.word or ""):
        reason, place = _without_entry(at)
    else:
        reason = _rejected(at)
    if at.previous and at.previous.halt and at.word:
        stuck = history[at.previous.halt.stage].word
        reason += f" Before it, the parse had already failed at “{stuck}”."
    if state.status in ("failed", "partial") and not isinstance(state, DialogueState):
        reason += _hint_at_dialogue(history)
    return Failure(at.word, position, reason, place)


def _hint_at_dialogue(history: list[State]) -> str:
    if history[0].grammar.needs_dialogue:
        return " This grammar is written for the dialogue parser."
    ends = [state.previous for state in history if state.word is None and state.previous]
    if ends and ends[-1].status == "partial":
        return " Each utterance starts a new tree; the dialogue parser lets one continue another."
    return ""


def _unfinished(state: State) -> str:
    tree = state.candidates[0].tree
    unmet = [f"{as_unicode(label)} at {address}" for address, label in tree.open_requirements]
    if not unmet:
        return (
            f"No requirement is left, but no rule takes the pointer from {tree.pointer} to {ROOT}."
        )
    more = len(unmet) - _REQUIREMENTS_NAMED
    listed = ", ".join(unmet[:_REQUIREMENTS_NAMED]) + (f" and {more} more" if more > 0 else "")
    if isinstance(state, DialogueState):
        return f"Every word is accepted, but the last clause is a fragment: it still has {listed}."
    return f"The words have run out, and the best tree still has {listed}."


def _without_entry(state: State) -> tuple[str, Place | None]:
    word, lexicon = state.word or "", state.grammar.lexicon
    if fault := lexicon.fault(word):
        where = f"{fault.place.file}, line {fault.place.line}"
        reason = f"“{word}” has no usable entry ({where}). {fault.message} {fault.hint}"
        return reason.rstrip(), fault.place
    hint = suggestion(word.lower(), lexicon.words)
    return f"“{word}” is not in the lexicon. {hint}".strip(), None


def _rejected(state: State) -> str:
    before = state.previous
    if isinstance(before, DialogueState) and before.repair in (Repair.FORCED, Repair.RESTART):
        return f"A repair was announced, but “{state.word}” can replace no word of this clause."
    reason = f"“{state.word}” cannot come here: no tree accepts it."
    entries = state.grammar.lexicon.entries(state.word or "")
    tried = [*(before.tuples if before else ()), *state.explored.tuples]
    if any(entry.triggers <= made.tree.pointed.held for entry in entries for made in tried):
        return reason
    needs = dict.fromkeys(" and ".join(sorted(map(as_unicode, e.triggers))) for e in entries)
    return f"{reason} It needs the pointer at a node with {' or with '.join(needs)}."


def _out_of_budget(runaway: Runaway) -> tuple[str, Place | None]:
    stopped = f"The parse was stopped at {runaway.limit}"
    if runaway.growing:
        first, *others = runaway.growing
        company = f", together with {', '.join(rule.name for rule in others)}" if others else ""
        return f"{stopped}: {_named(first)} keeps growing the tree{company}.", first.place
    if runaway.running:
        return f"{stopped}, while running {_named(runaway.running)}.", runaway.running.place
    return f"{stopped}.", None


def _named(action: Action) -> str:
    kind = "template" if action.word else "rule"
    return f"the {kind} {action.name} ({action.place.file}, line {action.place.line})"
