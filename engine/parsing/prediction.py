"""The words that can come next."""

from dataclasses import dataclass

from engine.budget import Budget, Meter
from engine.errors import LimitError
from engine.parsing.closure import Search
from engine.parsing.state import State


@dataclass(frozen=True, slots=True)
class Prediction:
    words_by_template: dict[str, list[str]]
    longer_lists: set[str]
    """The templates that have more such words than were asked for."""
    is_whole: bool
    """False if the budget ran out before the whole lexicon had been tried."""


def next_words(state: State, most_per_template: int, budget: Budget) -> Prediction:
    """Words with an entry that some tree of the state accepts."""
    search = Search(state.grammar, Meter(budget))
    lexicon = state.grammar.lexicon
    found: dict[str, list[str]] = {}
    longer: set[str] = set()
    try:
        ready = [(trees, search.context(setting)) for trees, setting in state.ready_tuples(search)]
        for template, words in lexicon.words_by_template.items():
            for word in words:
                search.meter.step()
                if any(
                    entry.apply(current.tree, context)
                    for entry in lexicon.entries(word)
                    if entry.name == template and entry.word == word
                    for trees, context in ready
                    for current in trees
                ):
                    if len(found.setdefault(template, [])) == most_per_template:
                        longer.add(template)
                        break
                    found[template].append(word)
    except LimitError:
        return Prediction(found, longer, is_whole=False)
    return Prediction(found, longer, is_whole=True)
