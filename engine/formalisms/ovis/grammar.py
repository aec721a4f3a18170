"""An OVIS2 grammar: whole parses, and phrases for the robust search to fall back on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import inf
from types import MappingProxyType
from typing import cast

from engine.budget import Budget, Meter
from engine.errors import LimitError
from engine.failures import Failure
from engine.formalisms.interface import OtherGrammar, Outcome, reported
from engine.formalisms.ovis.compiling import Compilation, Rule
from engine.formalisms.ovis.derivations import Derivation, category_of, form_of
from engine.formalisms.ovis.head_corner import HeadCornerParser, Item
from engine.formalisms.ovis.printing import Printer
from engine.formalisms.ovis.translation import Translation
from engine.notation.files import OVIS, OVIS_FILES
from engine.speech.analyser import Phrase
from engine.speech.graph import Transition, WordGraph
from engine.speech.methods import METHODS
from engine.speech.search import best_paths
from engine.speech.updates import Update, reconciled

_TABS = ("Rules", "Types", "Templates", "Lexicon", "Translation")
_READINGS_TRANSLATED = 50


class OvisGrammar(OtherGrammar):
    title = OVIS
    tabs = MappingProxyType(dict(zip(OVIS_FILES, _TABS, strict=True)))
    is_incremental = False

    def __init__(self, files: Mapping[str, str]) -> None:
        compiled = self.compiled = Compilation(files)
        self.entries = compiled.entries
        self.size = compiled.size
        self.definitions = tuple(compiled.definitions)
        self.diagnostics = reported(compiled.faults, files)
        self.translation = Translation(
            compiled.translation_rules, compiled.types, compiled.templates
        )

    def analyse(self, words: tuple[str, ...], budget: Budget) -> Outcome:
        try:
            return self._analyse(words, OvisAnalyser(self, budget))
        except LimitError as limit:
            nothing = Derivation((), words, self.compiled.types)
            failure = Failure(None, 0, str(limit))
            return Outcome(status="limit", words=words, analyses=(nothing,), failure=failure)

    def _analyse(self, words: tuple[str, ...], analyser: "OvisAnalyser") -> Outcome:
        graph, types = WordGraph.of_words(words), self.compiled.types
        items, size = analyser.items(graph)

        def derivation(phrases: Sequence[Item], is_translated: bool = True) -> Derivation:
            said = reconciled(analyser.translated(phrases)) if is_translated else ()
            return Derivation(tuple(phrases), words, types, said)

        readings: dict[str, Item] = {}
        for item in (item for item in items if item.words == words):
            readings.setdefault(Printer(types).written(form_of(item.sign)), item)
        if readings:
            analyses = tuple(
                derivation([item], number < _READINGS_TRANSLATED)
                for number, item in enumerate(readings.values())
            )
            return Outcome(status="complete", words=words, analyses=analyses, size=size)
        (best,) = best_paths(graph, analyser.as_phrases(items, graph), METHODS["nlp_speech"])
        fragments = [cast(Item, phrase.meaning) for phrase in best.phrases]
        unknown = self.unknown_word(words)
        return Outcome(
            status="unknown-word" if unknown else "failed",
            words=words,
            analyses=(derivation(fragments),),
            failure=unknown or (_uncovered(fragments, words) if words else None),
            size=size,
        )


def _uncovered(fragments: Sequence[Item], words: Sequence[str]) -> Failure:
    at = fragments[0].end if fragments and fragments[0].start == 0 else 0
    listed = ", ".join(f"“{' '.join(fragment.words)}”" for fragment in fragments)
    rest = f"The best fragments are {listed}." if fragments else "Nor does one cover any of them."
    return Failure(words[at], at + 1, f"No phrase of the top category covers all the words. {rest}")


class OvisAnalyser:
    """What `engine.speech.analyser.Analyser` asks for."""

    def __init__(self, grammar: OvisGrammar, budget: Budget | None = None) -> None:
        self.grammar, self.budget = grammar, budget or Budget()

    def _meter(self, words: int) -> Meter:
        """The parser does not go word by word, so the words pool their time."""
        return Meter(replace(self.budget, seconds=self.budget.seconds * max(words, 1)))

    def items(self, graph: WordGraph) -> tuple[list[Item], int]:
        """The top phrases, by the order of their rules and then of size; and the work done."""
        compiled = self.grammar.compiled
        meter = self._meter(len(graph.transitions))
        parser = HeadCornerParser(compiled.rules, compiled.entries, graph, meter)
        try:
            found = [item for top in compiled.tops for item in parser.parse(top)]
        except LimitError as limit:
            raise LimitError(f"The parser reached a limit: {limit}.") from None
        turns = {rule: turn for turn, rule in enumerate(compiled.rules)}
        found.sort(key=lambda i: (turns[i.source] if isinstance(i.source, Rule) else -1, i.size))
        return found, parser.size

    def as_phrases(self, items: Iterable[Item], graph: WordGraph) -> list[Phrase]:
        """The search could only ever choose the first analysis of the same words."""
        first: dict[object, Item] = {}
        for item in items:
            first.setdefault((item.start, item.end, item.words), item)
        types = self.grammar.compiled.types
        return [Phrase(_cheapest(i, graph), category_of(i, types), i) for i in first.values()]

    def translated(self, items: Sequence[Item]) -> list[Update]:
        forms = [form_of(item.sign) for item in items]
        try:
            return self.grammar.translation.updates(forms, self._meter(1))
        except LimitError as limit:
            raise LimitError(f"The translation rules reached a limit: {limit}.") from None

    def phrases(self, graph: WordGraph) -> list[Phrase]:
        return self.as_phrases(self.items(graph)[0], graph)

    def updates(self, phrases: Sequence[Phrase]) -> list[Update]:
        return self.translated([cast(Item, phrase.meaning) for phrase in phrases])

    def describe(self, phrase: Phrase) -> str:
        sign = cast(Item, phrase.meaning).sign
        return Printer(self.grammar.compiled.types).written(form_of(sign))


def _cheapest(item: Item, graph: WordGraph) -> tuple[Transition, ...]:
    """Of the paths that spell its words between its states."""
    best: dict[int, tuple[float, tuple[Transition, ...]]] = {item.start: (0.0, ())}
    for word in item.words:
        reached: dict[int, tuple[float, tuple[Transition, ...]]] = {}
        for state, (cost, path) in best.items():
            for step in graph.leaving[state]:
                if step.word == word and cost + step.acoustic < reached.get(step.end, (inf,))[0]:
                    reached[step.end] = cost + step.acoustic, (*path, step)
        best = reached
    return best[item.end][1]
