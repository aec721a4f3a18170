"""Seed lexicons: words that are known already, and are kept as they are."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple, cast

from engine.budget import Budget, Meter
from engine.errors import FormulaError, InputError
from engine.formulae.equivalence import are_alike
from engine.formulae.reduction import apply
from engine.formulae.terms import HEAD, Field, Formula, Lambda, Name, Record
from engine.formulae.types import ENTITY
from engine.induction.corpus import Pair, folded
from engine.induction.estimation import Example, Model, Sense
from engine.induction.hypotheses import Layer
from engine.induction.moves import Move
from engine.induction.referents import constants
from engine.induction.skeletons import Skeletons, compiled
from engine.induction.writing import Entry, lexicon_text
from engine.notation import files
from engine.notation.lexicon import Row, RowLexicon, Template
from engine.notation.loader import load_grammar
from engine.parsing.state import State
from engine.results import start
from engine.trees.tree import Tree

_BLANK = "\0"


class Analogy(NamedTuple):
    """A row of the seed, with its constant left out."""

    text: str

    def entry(self, constant: str) -> str:
        return self.text.replace(_BLANK, constant)


class Seed:
    def __init__(self, texts: Mapping[str, str]) -> None:
        self.grammar = load_grammar(texts)
        lexicon = cast(RowLexicon, self.grammar.lexicon)
        if lexicon.rows and not self.grammar.uses_records:
            raise InputError("A seed must be a DS-TTR grammar, as the meanings are record types.")
        named = {files.standard_name(name): text for name, text in texts.items()}
        kept = (files.RULES, files.MACROS, files.SPEECH_ACTS)
        self.files = {name: named[name] for name in kept if name in named}
        """What its entries need around them."""
        rows = [(row, row.template) for row in lexicon.rows if row.template]
        rows = [(row, template) for row, template in rows if lexicon.expand(row, template).blocks]
        by_word: dict[str, dict[str, float | None]] = {}
        for row, template in rows:
            text = _text(template, row.arguments)
            by_word.setdefault(folded(row.word), {})[text] = template.probability
        self.entries = {
            word: [Entry(1 / len(own) if p is None else p, text) for text, p in own.items()]
            for word, own in by_word.items()
        }
        self._analogies = list(dict.fromkeys(_analogies(rows)))
        self._weights: dict[Sense, float] = {}

    def weight(self, sense: Sense, skeletons: Skeletons) -> float:
        """The probability of the entry that does just what a hypothesis does, if there is one."""
        if sense not in self._weights:
            before = skeletons.examples[cast(Move, sense.move)]
            weight = 0.0
            for entry in self.grammar.lexicon.entries(sense.word):
                made = skeletons.applied(entry, before)
                if made and _may_match(made, before, sense):
                    supposed = skeletons.applied(compiled(sense.entry), before)
                    if supposed and _are_same(made, supposed):
                        weight = max(weight, entry.probability or 1)
            self._weights[sense] = weight
        return self._weights[sense]

    def by_analogy(self, pair: Pair, support: Mapping[str, str], model: Model) -> Example | None:
        """Try each new word as each kind of word that the seed has, in the ordinary parser."""
        known = {word: self.entries[word] for word in pair.words if word in self.entries}
        said = {n for own in known.values() for _, text in own for n in re.findall(r"\w+", text)}
        wanted = list(dict.fromkeys(constants(pair.meaning)))
        unsaid = [constant for constant in wanted if constant not in said] or wanted
        guesses = {a.entry(c): (a, c) for a in self._analogies for c in unsaid}
        if not guesses:
            return None
        tried = [Entry(1 / len(guesses), text) for text in guesses]
        text = lexicon_text({word: known.get(word, tried) for word in pair.words})
        state = start(load_grammar({**support, "lexicon.lex-top-1.txt": text}))
        for word in pair.words:
            state = state.feed(word)
        new = [position for position, word in enumerate(pair.words) if word not in known]
        paths = [
            [
                model.number(Sense(pair.words[n], *guesses[used[n]]), guesses[used[n]][1:], 1)
                for n in new
            ]
            for used in dict.fromkeys(_entries_used(state, pair.meaning, text.split("\n")))
        ]
        if not paths:
            return None
        layers = [
            Layer([(n if depth else 0, n, n) for n in range(len(paths))], len(paths))
            for depth in range(len(new))
        ]
        return Example(tuple(pair.words[n] for n in new), layers, list(zip(*paths, strict=True)))


def _entries_used(state: State, meaning: Record, lines: list[str]) -> Iterator[tuple[str, ...]]:
    """For each parse that has the meaning, the text of the entry that each word took."""
    for made in state.complete:
        if made.tree.formula and are_alike(made.tree.formula, meaning):
            starts = [m.action.place.line for m in made.lineage() if m.action and m.action.word]
            yield tuple("\n".join(lines[at : lines.index("", at)]) for at in reversed(starts))


def _text(template: Template, arguments: Sequence[str]) -> str:
    filled = dict(zip(template.parameters, arguments, strict=False))
    body = template.definition.body
    margin = min(line.place.column for line in body)
    return "\n".join(" " * (line.place.column - margin) + line.filled(filled).text for line in body)


def _analogies(rows: Sequence[tuple[Row, Template]]) -> Iterator[Analogy]:
    """A template's constant is the argument in which its rows differ most."""
    by_template: dict[Template, list[tuple[str, ...]]] = {}
    for row, template in rows:
        if template.parameters and len(row.arguments) == len(template.parameters):
            by_template.setdefault(template, []).append(row.arguments)
    for template, uses in by_template.items():
        variety = [len(set(column)) for column in zip(*uses, strict=True)]
        at = variety.index(max(variety))
        for rest in dict.fromkeys((*use[:at], _BLANK, *use[at + 1 :]) for use in uses):
            yield Analogy(_text(template, rest))


def _may_match(made: Tree, before: Tree, sense: Sense) -> bool:
    """A quick test, which spares reading most hypotheses."""
    new = [n.formula for a, n in made.nodes.items() if n.formula and n != before.nodes.get(a)]
    return all(name in sense.content for formula in new for name in constants(_saturated(formula)))


def _are_same(first: Tree, second: Tree) -> bool:
    """Features and the pointer aside."""
    return first.nodes.keys() == second.nodes.keys() and all(
        (node.type, node.required_type) == (other.type, other.required_type)
        and are_alike(_saturated(node.formula), _saturated(other.formula))
        for node, other in ((node, second.nodes[at]) for at, node in first.nodes.items())
    )


def _saturated(formula: Formula | None) -> Formula:
    """A function applied to stand-ins, which are told apart by their order."""
    meter, numbers = Meter(Budget()), count(1)
    while isinstance(formula, Lambda):
        number = next(numbers)
        own = Field(f"z{number}", Name(f"R{number}"), ENTITY)
        try:
            formula = apply(formula, Record((own, Field(HEAD, Name(own.label), ENTITY))), meter)
        except FormulaError:
            break
    return formula or Record()
