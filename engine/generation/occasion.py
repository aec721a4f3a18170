"""Where a generation starts: after the context, and after any words that someone else has said."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.actions.grammar import Grammar
from engine.budget import Budget, Meter, now
from engine.errors import InputError
from engine.generation.goals import Goal
from engine.parsing.closure import Search
from engine.parsing.conventions import Conventions
from engine.parsing.dialogue import DialogueState
from engine.parsing.state import State
from engine.parsing.tuples import ParserTuple, Setting
from engine.parsing.utterances import Tokeniser, Utterance
from engine.results import feed_turns, read_utterances, start


@dataclass(frozen=True, kw_only=True)
class Occasion:
    grammar: Grammar
    dialogue: bool
    budget: Budget
    conventions: Conventions

    def turns(self, texts: str | Sequence[str] | None) -> tuple[Utterance, ...]:
        given = [texts] if isinstance(texts, str) else texts or ()
        if not any(text.strip() for text in given):
            return ()
        return read_utterances(self.grammar, given, self.dialogue, self.conventions)

    def after(self, context: Sequence[Utterance], to_come: Sequence[str | None]) -> State:
        """The parser at the start of the next utterance. `to_come` are the speakers from there."""
        named = [*[turn.speaker for turn in context], *to_come]
        speakers = [named[0] or self.conventions.default_speaker, *filter(None, named)]
        state = start(
            self.grammar,
            dialogue=self.dialogue,
            speakers=speakers,
            budget=self.budget,
            conventions=self.conventions,
        )
        return fed(state, context).new_utterance() if context else state

    def can_be_typed(self, word: str) -> bool:
        """Whether the parser would read the word as it stands, so that strings can be parsed."""
        if word.isalpha() and not self.dialogue:
            return True
        tokeniser = Tokeniser(self.grammar.lexicon.lists, self.conventions, self.dialogue)
        return [turn.words for turn in tokeniser.utterances(word)] == [(word,)]


def fed(state: State, turns: Sequence[Utterance]) -> State:
    return replace(feed_turns(state, turns, now())[0], budget=state.budget)


def one_utterance(turns: Sequence[Utterance], what: str) -> Sequence[Utterance]:
    if len(turns) > 1:
        raise InputError(f"{what} must be one utterance. Give those before it as context.")
    return turns


def at_fragment(state: State, goal: Goal) -> State:
    """The parser with the place of a subtree in place of the axiom. Raises `LimitError`."""
    search = Search(state.grammar, Meter(state.budget))
    search.found.tuples += state.explored.tuples

    def seed(last: ParserTuple) -> ParserTuple:
        setting = Setting(state.stage, last.setting.earlier, last.setting.situation)
        return search.record(ParserTuple(goal.first_tree(last.tree.counters), setting, last))

    if isinstance(state, DialogueState):
        end = seed(state.analysis.end)
        analysis = replace(state.analysis, end=end, untried=(), horizon=state.stage + 1)
        return replace(state, analysis=analysis, tuples=(end,), explored=search.found)
    tuples: list[ParserTuple] = []
    for group, _ in state.ready_tuples(search):
        first = seed(group[0])
        tuples += search.close([first], state.grammar.rules, first.setting)
    return replace(state, tuples=tuple(tuples), explored=search.found)
