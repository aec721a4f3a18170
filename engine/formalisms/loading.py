"""Loading a grammar of whatever formalism its files are in, and parsing with it."""

from collections.abc import Mapping, Sequence

from engine.actions.grammar import Grammar
from engine.formalisms.interface import OtherGrammar, Outcome
from engine.notation.files import DDG, OVIS, formalism_of
from engine.notation.loader import load_grammar
from engine.results import ParseResult, parse

AnyGrammar = Grammar | OtherGrammar


def load_any(files: Mapping[str, str], *, top: int | None = None) -> AnyGrammar:
    """`files` are under their standard names."""
    formalism = formalism_of(files)
    # Imported here so that a command with a DS grammar does not wait for them.
    if formalism == DDG and top is None:
        from engine.formalisms.ddg.grammar import DependencyGrammar

        return DependencyGrammar(files)
    if formalism == OVIS and top is None:
        from engine.formalisms.ovis.grammar import OvisGrammar

        return OvisGrammar(files)
    return load_grammar(files, top=top)


def parse_any(
    grammar: AnyGrammar, utterances: Sequence[str], *, dialogue: bool = False
) -> ParseResult | Outcome:
    if isinstance(grammar, OtherGrammar):
        grammar.refuse_dialogue(dialogue)
        return grammar.parse(utterances)
    return parse(grammar, utterances, dialogue=dialogue)
