"""Reading labels."""

import re
from collections.abc import Callable
from itertools import pairwise

from engine.actions.scope import SCOPE
from engine.formulae.terms import AttributeMeta, Formula, Name
from engine.notation.read_formulae import read_formula, read_term, read_whole_formula
from engine.notation.read_types import RULE_META, is_meta, read_modality, read_type
from engine.notation.scanner import WORD, Scanner
from engine.notation.source import suggestion
from engine.trees import labels
from engine.trees.labels import Label

_LABEL_NAME = re.compile(r"\w+(?:\+(?=\s*\())?")
_EXISTS = re.compile(r"(?i:Ex\.)|∃\s*(?:[xyz]\s*\.?|\.)")
_BOTTOM = re.compile(r"!|\[\s*(?:↓|\\/)\s*\]\s*⊥")
_FEATURE = re.compile(r"[^\s()\[\]&|∨,<>]+")
_ADDRESS = re.compile(r"0[01L*U]*")
_SIGN = re.compile(r"[+-]")
_ACTIONS = re.compile(r"[A-Z]\d*")
_COMPARED = re.compile(r"\w+\s*(?:=|<<|⊑)")
_SPEECH_ACT = re.compile(r"sa\s*:", re.IGNORECASE)

ATTRIBUTES = ("person", "class", "tense", "accept")
RELATION_ARITIES = {
    **dict.fromkeys(["complete", "floor_open"], 0),
    **dict.fromkeys(["Speaker", "Addressee", "PrevSpeaker", "Assert", "Sc", "DOM", "DOM+"], 1),
    "dep_saturated": 2,
    "Occurs": 2,
    "Ref": 1,
}


def read_label(scanner: Scanner) -> Label:
    with scanner.nested():
        if scanner.accept("?"):
            return labels.Requirement(read_label(scanner))
        if scanner.accept("¬", "~"):
            return labels.Not(read_label(scanner))
        if scanner.take(_BOTTOM):
            return labels.BOTTOM
        if scanner.accept("+"):
            return labels.Feature(scanner.require(_FEATURE, "the name of a feature"))
        if scanner.sees("<", "["):
            box = scanner.sees("[")
            return labels.Modal(read_modality(scanner), read_label(scanner), box)
        if scanner.accept("("):
            group = _read_group(scanner)
            scanner.expect(")", hint="Labels in brackets are joined by & or ||.")
            return group
        if scanner.take(_EXISTS):
            outer, scanner.under_exists = scanner.under_exists, True
            body = read_label(scanner)
            scanner.under_exists = outer
            return labels.Exists(body)
        return _read_named(scanner)


def _read_group(scanner: Scanner) -> Label:
    alternatives: list[Label] = []
    while not alternatives or scanner.accept("||", "∨"):
        parts = [read_label(scanner)]
        while scanner.accept("&", ","):
            parts.append(read_label(scanner))
        alternatives.append(parts[0] if len(parts) == 1 else labels.AllOf(tuple(parts)))
    return alternatives[0] if len(alternatives) == 1 else labels.AnyOf(tuple(alternatives))


def _read_named(scanner: Scanner) -> Label:
    if scanner.peek(_COMPARED):
        left = read_term(scanner)
        if scanner.accept("<<", "⊑"):
            return labels.Subtype(left, read_term(scanner))
        scanner.expect("=")
        return labels.Equal(left, read_term(scanner))
    if scanner.take(_SPEECH_ACT):
        return _read_speech_act(scanner)
    start = scanner.at
    written = scanner.require(_LABEL_NAME, "a label", "Labels look like ?ty(e), fo(X) or +Q.")
    if is_meta(written, scanner):
        return labels.LabelMeta(written)
    name = _SPELLINGS.get(written.lower())
    if name is None:
        hint = suggestion(written, LABEL_NAMES) or f"A feature is written +{written}."
        raise scanner.error(f"There is no label called {written}.", hint, start)
    if RELATION_ARITIES.get(name) == 0:
        return labels.Relation(name)
    scanner.expect("(")
    label = _READERS.get(name, _read_relation)(scanner, name)
    scanner.expect(")")
    return label


def _read_relation(scanner: Scanner, name: str) -> Label:
    arguments = [read_term(scanner)]
    for _ in range(1, RELATION_ARITIES[name]):
        scanner.expect(",")
        arguments.append(read_term(scanner))
    return labels.Relation(name, tuple(arguments))


def _read_attribute(scanner: Scanner, name: str) -> Label:
    written = scanner.require(_FEATURE, f"a value for {name}")
    kind = AttributeMeta if is_meta(written, scanner) else Name
    return labels.Relation(name, (kind(written),))


def _read_indefiniteness(scanner: Scanner, name: str) -> Label:
    if scanner.peek(RULE_META):
        return _read_attribute(scanner, name)
    return labels.Relation(name, (Name(scanner.require(_SIGN, "+ or -")),))


def _read_scope(scanner: Scanner, name: str) -> Label:
    """`Scope(a<b<c)` says `Scope(a<b)` and `Scope(b<c)`."""
    variables = [read_term(scanner)]
    scanner.expect("<")
    while len(variables) == 1 or scanner.accept("<"):
        variables.append(read_term(scanner))
    statements = tuple(labels.Relation(name, pair) for pair in pairwise(variables))
    return statements[0] if len(statements) == 1 else labels.AllOf(statements)


def _read_address(scanner: Scanner, _: str) -> Label:
    word = scanner.peek(WORD)
    if word and is_meta(word[0], scanner) and scanner.accept(word[0]):
        return labels.Tn(labels.AddressMeta(word[0]))
    hint = "An address is 0 followed by any of 0, 1, L, * and U."
    return labels.Tn(Name(scanner.require(_ADDRESS, "an address", hint)))


def read_actions_meta(scanner: Scanner) -> labels.ActionsMeta:
    return labels.ActionsMeta(scanner.require(_ACTIONS, "a metavariable such as Y"))


def _read_triggered_by(scanner: Scanner, _: str) -> Label:
    actions = read_actions_meta(scanner)
    scanner.expect(",")
    return labels.TriggeredBy(actions, read_label(scanner))


def _read_speech_act(scanner: Scanner) -> Label:
    name = scanner.require(WORD, "the name of a speech act")
    scanner.expect("(")
    actor = read_term(scanner)
    keys: list[str] = []
    arguments: list[Formula] = []
    while scanner.accept(","):
        keys.append(scanner.require(WORD, "the name of an argument"))
        scanner.expect(":")
        arguments.append(read_formula(scanner, pairs=False))
    scanner.expect(")")
    return labels.SpeechAct(name, actor, tuple(keys), tuple(arguments))


_READERS: dict[str, Callable[[Scanner, str], Label]] = {
    "ty": lambda scanner, _: labels.Ty(read_type(scanner)),
    "fo": lambda scanner, _: labels.Fo(read_whole_formula(scanner)),
    "tn": _read_address,
    "subsumes": lambda scanner, _: labels.Subsumes(read_modality(scanner)),
    "context_tree": lambda scanner, _: labels.ContextTree(_read_group(scanner)),
    "triggered_by": _read_triggered_by,
    "Indef": _read_indefiniteness,
    SCOPE: _read_scope,
    **dict.fromkeys(ATTRIBUTES, _read_attribute),
}
LABEL_NAMES = (*_READERS, *RELATION_ARITIES)
_SPELLINGS = {name.lower(): name for name in LABEL_NAMES}
