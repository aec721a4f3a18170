"""Judging items under a grammar of any formalism."""

from collections.abc import Iterable

from engine.errors import InputError
from engine.formalisms.interface import OtherGrammar, Outcome
from engine.formalisms.loading import AnyGrammar
from engine.formulae.terms import Name
from engine.notation.suites import Item
from engine.suites import running
from engine.suites.running import Definition, Verdict


def judge(grammar: AnyGrammar, item: Item, *, dialogue: bool | None = None) -> Verdict:
    if not isinstance(grammar, OtherGrammar):
        return running.judge(grammar, item, dialogue=dialogue)
    try:
        item.require_sound()
        grammar.refuse_dialogue(dialogue if item.dialogue is None else item.dialogue)
        outcome = grammar.parse(item.utterances)
    except InputError as error:
        return Verdict(item=item, dialogue=False, status="failed", complaint=str(error))
    complete = outcome.analyses if outcome.readings else ()
    return Verdict(
        item=item,
        dialogue=False,
        status=outcome.status,
        # These readings are compared as text, which is all that a name is.
        readings=tuple(map(Name, outcome.readings)),
        complaint=_complaint(item, outcome),
        used=frozenset[Definition]().union(*[analysis.used for analysis in complete]),
    )


def _complaint(item: Item, outcome: Outcome) -> str:
    if failure := outcome.failure:
        if item.starred and outcome.status in ("unknown-word", "limit"):
            return f"That is no judgement: {failure.reason}"
        return "" if item.starred else failure.reason
    if item.starred:
        return f"It should be rejected, but parses as {_listed(outcome.readings)}."
    expected = {_squeezed(line.text): line.text for line in item.expected}
    # A line may give a reading's updates in place of its form.
    ways = {
        a.meaning: {_squeezed(a.meaning), _squeezed(";".join(a.updates))} for a in outcome.analyses
    }
    given = set[str]().union(*ways.values())
    if missing := [text for key, text in expected.items() if key not in given]:
        updates = "; ".join(outcome.analyses[0].updates)
        found = _listed(outcome.readings) + (f", which says {updates}" if updates else "")
        return f"Expected {' and '.join(missing)}, but it parses as {found}."
    surplus = [meaning for meaning, keys in ways.items() if not keys & expected.keys()]
    return f"It also parses as {_listed(surplus)}." if expected and surplus else ""


def _squeezed(text: str) -> str:
    return "".join(text.replace("\\", "λ").split())


def _listed(readings: list[str]) -> str:
    return running.abridged(readings, str)


def unused_definitions(grammar: AnyGrammar, verdicts: Iterable[Verdict]) -> list[Definition]:
    """The rules and templates that no complete parse of a good sentence went through."""
    if isinstance(grammar, OtherGrammar):
        defined = [(d.kind, d.name) for d in grammar.definitions if d.kind in ("rule", "template")]
    else:
        defined = [("rule", rule.name) for rule in grammar.rules]
        defined += [("template", name) for name in grammar.lexicon.template_names]
    used = frozenset[Definition]().union(*[v.used for v in verdicts if not v.item.starred])
    return [definition for definition in dict.fromkeys(defined) if definition not in used]
