"""The words that can come next."""

from dataclasses import dataclass

from engine.actions.action import Action
from engine.actions.context import Context
from engine.actions.tests import compile_test
from engine.budget import Budget, Meter
from engine.errors import LimitError
from engine.parsing.closure import Search
from engine.parsing.state import State
from engine.trees.labels import AllOf, Label
from engine.trees.tree import Tree


@dataclass(frozen=True, slots=True)
class Prediction:
    words_by_template: dict[str, list[str]]
    longer_lists: set[str]
    """The templates that have more such words than were asked for."""
    is_whole: bool
    """False if the budget ran out before the whole lexicon had been tried."""


class _Sites:
    """The trees on which an entry's IF holds. Most words of a template have the same IF."""

    def __init__(self, state: State, search: Search) -> None:
        self._all = [
            (made.tree, search.context(setting))
            for trees, setting in state.ready_tuples(search)
            for made in trees
        ]
        self._by_conditions: dict[tuple[Label, ...], list[tuple[Tree, Context]]] = {}

    def of(self, entry: Action) -> list[tuple[Tree, Context]]:
        first = entry.blocks[0]
        conditions = tuple(c.label for c in first.conditions) if first.otherwise.aborts else ()
        return self.where(conditions)

    def where(self, conditions: tuple[Label, ...]) -> list[tuple[Tree, Context]]:
        if conditions not in self._by_conditions:
            holds = compile_test(AllOf(conditions))
            found = [(t, context) for t, context in self._all if holds(t, t.pointer, {}, context)]
            self._by_conditions[conditions] = found
        return self._by_conditions[conditions]


def next_words(state: State, most_per_template: int, budget: Budget) -> Prediction:
    """Words with an entry that some tree of the state accepts."""
    search = Search(state.grammar, Meter(budget))
    lexicon = state.grammar.lexicon
    found: dict[str, list[str]] = {}
    longer: set[str] = set()
    try:
        sites = _Sites(state, search)
        for template, words in lexicon.words_by_template.items():
            # Building every word's entries would take longer than all the rest.
            if not sites.where(lexicon.shared_conditions(template)):
                continue
            for word in words:
                search.meter.step()
                if any(
                    entry.apply(tree, context)
                    for entry in lexicon.entries(word)
                    if entry.name == template and entry.word == word
                    for tree, context in sites.of(entry)
                ):
                    if len(found.setdefault(template, [])) == most_per_template:
                        longer.add(template)
                        break
                    found[template].append(word)
    except LimitError:
        return Prediction(found, longer, is_whole=False)
    return Prediction(found, longer, is_whole=True)
