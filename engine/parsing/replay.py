"""Looking inside one edge of the tree graph. A parse keeps no detail, so the action runs again."""

from engine.actions.grammar import Grammar
from engine.actions.interpreter import Event
from engine.budget import Budget, Meter
from engine.parsing.closure import Search
from engine.parsing.tuples import ParserTuple


def events_of(made: ParserTuple, grammar: Grammar, budget: Budget) -> tuple[Event, ...]:
    """The tests and operations that led to a tuple from the one before."""
    if made.action is None or made.previous is None:
        return ()
    context = Search(grammar, Meter(budget)).context(made.setting)
    return made.action.explain(made.previous.tree, made.tree, context)
