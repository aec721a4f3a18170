"""What can happen next to a tree, and why the rest cannot."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice
from typing import TYPE_CHECKING

from engine import State
from engine.actions.context import Context
from engine.budget import Meter
from engine.explanation.attempts import Attempt, attempt, nearest_first
from engine.parsing.closure import Search
from engine.parsing.dialogue import DialogueState
from engine.parsing.tuples import ParserTuple

if TYPE_CHECKING:
    from app.stepping.explorer import Explorer

_SECONDS_TO_EXPLAIN = 1.0
_TREES_TRIED = 200
_MISSES_SHOWN = 3
_COMBINING = ("beta-reduce", "conjoin")
_SPELLINGS_OFFERED = 4


@dataclass(frozen=True, slots=True)
class Options:
    word: str | None
    entries: list[Attempt]
    rules: list[Attempt]
    forced: Attempt | None
    """A `*` rule that replaces the tree before a word or another rule is tried on it."""


def _search(state: State) -> Search:
    return Search(state.grammar, Meter(replace(state.budget, seconds=_SECONDS_TO_EXPLAIN)))


def _context(search: Search, state: State, made: ParserTuple, following: State | None) -> Context:
    return search.context(state.next_setting(made, following.speaker if following else None))


def _around(explorer: "Explorer", made: ParserTuple) -> tuple[State, State | None]:
    """The state that the tree belongs to, and the one after its next word."""
    stage = made.setting.stage
    if explorer.is_dialogue:
        # There, rules belong to the word that they prepare for.
        stage = next((m.setting.stage for m in made.lineage() if m.action and m.action.word), 0)
    for following in explorer.states[stage + 1 :]:
        if not (isinstance(following, DialogueState) and following.is_edit_term):
            return explorer.states[stage], following if following.word else None
    return explorer.states[stage], None


def options_at(explorer: "Explorer", made: ParserTuple) -> Options:
    state, following = _around(explorer, made)
    context, grammar = _context(_search(state), state, made, following), state.grammar
    word = following.word if following else None
    entries = [attempt(entry, made, context) for entry in grammar.lexicon.entries(word or "")]
    rules = [attempt(rule, made, context) for rule in grammar.rules]
    changing = [tried for tried in rules if any(tree != made.tree for tree in tried.results)]
    forced = next((tried for tried in changing if tried.action.starred), None)
    return Options(word, nearest_first(entries), nearest_first(rules), forced)


def nearest_misses(explorer: "Explorer") -> list[Attempt]:
    """Of the word that no tree accepts, each entry on the tree where it gets furthest."""
    halt = explorer.state.halt
    stuck = explorer.states[halt.stage] if halt and halt.status == "failed" else None
    if stuck is None or stuck.previous is None:
        return []
    before, search = stuck.previous, _search(stuck)
    trees = [*explorer.ranked(before), *(stuck.explored.tuples if explorer.is_dialogue else ())]
    best = []
    for entry in stuck.grammar.lexicon.entries(stuck.word or ""):
        tried = [
            attempt(entry, made, _context(search, before, made, stuck))
            for made in islice(trees, _TREES_TRIED)
        ]
        best += nearest_first(t for t in tried if not t.results)[:1]
    return nearest_first(best)[:_MISSES_SHOWN]


def stuck_rules(explorer: "Explorer") -> list[Attempt]:
    """In an incomplete parse, the rules whose IF holds, but whose formulae do not combine."""
    state, search = explorer.state, _search(explorer.state)
    found: dict[object, Attempt] = {}
    combining = [
        r for r in state.grammar.rules if any(b.uses(e) for b in r.blocks for e in _COMBINING)
    ]
    for made in islice(state.candidates, _TREES_TRIED // 10):
        for rule in [rule for rule in combining if rule.triggers <= made.tree.pointed.held]:
            tried = attempt(rule, made, _context(search, state, made, None))
            if tried.cannot_combine:
                found.setdefault(rule, tried)
    return list(found.values())[:_MISSES_SHOWN]


def near_spellings(state: State, word: str) -> list[str]:
    words = [w for w in state.grammar.lexicon.words if abs(len(w) - len(word)) < 3 and w != word]
    return get_close_matches(word.lower(), words, n=_SPELLINGS_OFFERED, cutoff=0.65)
