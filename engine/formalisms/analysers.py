"""The analyser that a grammar puts behind the robust search, and the slots that it can fill."""

from engine.budget import Budget
from engine.errors import InputError
from engine.formalisms.interface import OtherGrammar
from engine.formalisms.loading import AnyGrammar
from engine.formalisms.ovis.grammar import OvisAnalyser, OvisGrammar
from engine.notation.files import FRAMES, OVIS_TRANSLATION
from engine.speech.analyser import Analyser
from engine.speech.ds_analyser import DSAnalyser
from engine.speech.methods import Method


def analyser_for(grammar: AnyGrammar, budget: Budget | None = None) -> Analyser:
    if isinstance(grammar, OvisGrammar):
        return OvisAnalyser(grammar, budget)
    if isinstance(grammar, OtherGrammar):
        raise InputError(f"Word graphs need a DS or OVIS2 grammar, and this is {grammar.title}.")
    return DSAnalyser(grammar, budget)


def slots_of(grammar: AnyGrammar) -> list[tuple[str, str]]:
    """Each with its frame."""
    if isinstance(grammar, OtherGrammar):
        return grammar.translation.slots if isinstance(grammar, OvisGrammar) else []
    return [*dict.fromkeys((rule.frame, rule.slot) for rule in grammar.domain.slots)]


def slots_file(grammar: AnyGrammar) -> str:
    return OVIS_TRANSLATION if isinstance(grammar, OvisGrammar) else FRAMES


def adapted(method: Method, grammar: AnyGrammar) -> Method:
    """With the grammar's word costs and classes, if the method takes them."""
    if isinstance(grammar, OtherGrammar):
        return method
    domain = grammar.domain
    return method.with_word_costs(domain.word_costs).with_classes(domain.word_classes)
