"""Scoring a grammar on a corpus, with the ordinary parser."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from engine.actions.grammar import Grammar
from engine.budget import Meter
from engine.errors import InputError, LimitError
from engine.formulae.equivalence import are_alike
from engine.formulae.lattice import single_record
from engine.formulae.terms import Record
from engine.induction.corpus import Pair
from engine.induction.scoring import Score, score
from engine.notation.decoding import split_lines
from engine.notation.files import LEARNED_LEXICON, LEXICON, SENTENCES
from engine.notation.loader import load_grammar
from engine.parsing.state import State
from engine.results import parse
from engine.trees.semantics import maximal_semantics

TOPS = (1, 2, 3)
_TREES_COMPARED = 10
_NOTHING = Score()


@dataclass(frozen=True, slots=True)
class Outcome:
    pair: Pair
    top: int | None
    """How many entries each word was allowed. None for all."""
    is_unseen: bool | None
    """None if the grammar does not say what it was learned from."""
    status: str = "failed"
    is_covered: bool = False
    nearest: Score = _NOTHING
    """Of the best trees, the one that is nearest to the meaning."""
    first: Score = _NOTHING
    """Of the most probable complete parse."""
    is_exact: bool = False


class Evaluation:
    def __init__(self, files: Mapping[str, str], pairs: Sequence[Pair]) -> None:
        self.grammar = load_grammar(files)
        if not self.grammar.uses_records:
            raise InputError(
                "The meanings of a corpus are record types, but this grammar has none."
            )
        is_learned = LEXICON not in files and any(map(LEARNED_LEXICON.fullmatch, files))
        self._grammars: dict[int | None, Grammar] = {}
        for top in TOPS if is_learned else ():
            with suppress(InputError):
                self._grammars[top] = load_grammar(files, top=top)
        self._grammars[None] = self.grammar
        self._pairs = pairs
        self._seen = set(split_lines(files[SENTENCES])) if SENTENCES in files else None

    def __len__(self) -> int:
        return len(self._pairs) * len(self._grammars)

    def __iter__(self) -> Iterator[Outcome]:
        for top, grammar in self._grammars.items():
            for pair in self._pairs:
                is_unseen = None if self._seen is None else pair.sentence not in self._seen
                yield judge(grammar, pair, top, is_unseen)


def judge(
    grammar: Grammar, pair: Pair, top: int | None = None, is_unseen: bool | None = None
) -> Outcome:
    try:
        result = parse(grammar, pair.sentence)
    except InputError:
        return Outcome(pair, top, is_unseen)
    scores = [score(meaning, pair.meaning) for meaning in _best_meanings(result.state)]
    reading = result.readings[0] if result.readings else Record()
    return Outcome(
        pair,
        top,
        is_unseen,
        result.status,
        is_covered=bool(result.state.tuples),
        nearest=max(scores, key=lambda one: one.f_score, default=_NOTHING),
        first=score(single_record(reading), pair.meaning),
        is_exact=are_alike(reading, pair.meaning),
    )


def _best_meanings(state: State) -> list[Record]:
    meanings, meter = [], Meter(state.budget)
    with suppress(LimitError):
        for made in state.candidates[:_TREES_COMPARED]:
            meanings.append(single_record(maximal_semantics(made.tree, meter)))
    return list(dict.fromkeys(meanings))


def summary(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """Means over all the pairs, in which one with no parse scores 0."""
    data = _tables(outcomes)
    if outcomes[0].is_unseen is not None:
        data["unseen"] = _tables([outcome for outcome in outcomes if outcome.is_unseen])
    return data


def _tables(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    rows: dict[int | None, list[Outcome]] = {}
    for outcome in outcomes:
        rows.setdefault(outcome.top, []).append(outcome)
    return {
        "pairs": len(rows.get(None, ())),
        "scores": {f"top-{top}" if top else "all": _row(row) for top, row in rows.items()},
    }


def _row(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    def share(truths: Iterable[bool]) -> float:
        return round(fmean(truths), 4)

    def means(scores: Iterable[Score]) -> dict[str, float]:
        columns = zip(Score._fields, zip(*scores, strict=True), strict=True)
        return {name: round(fmean(column), 4) for name, column in columns}

    return {
        "dylan": {
            "coverage": share(outcome.is_covered for outcome in outcomes),
            **means(outcome.nearest for outcome in outcomes),
        },
        "most_probable": {
            "coverage": share(outcome.status == "complete" for outcome in outcomes),
            **means(outcome.first for outcome in outcomes),
            "exact": share(outcome.is_exact for outcome in outcomes),
        },
    }
