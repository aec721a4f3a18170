"""What the participants of a dialogue are committed to."""

from collections.abc import Collection

from engine.budget import Meter
from engine.formulae.lattice import single_record
from engine.formulae.records import EMPTY, merge, without_head
from engine.formulae.substitution import FRESH_NAME, Counters, substitute
from engine.formulae.terms import Field, Formula, Name, Record
from engine.formulae.types import EVENT
from engine.parsing.analysis import Analysis
from engine.trees.labels import asserter
from engine.trees.semantics import maximal_semantics


def asserted_content(analysis: Analysis, by: Collection[Name], meter: Meter) -> Record:
    """All that every one of these participants has asserted or accepted."""
    content: Formula = EMPTY
    counters = analysis.end.tree.counters
    for edge in reversed(list(analysis.edges())):
        if edge.closed_clause():
            # Placeholders of different clauses must not share labels.
            counters = _beyond(single_record(content), counters)
        tree = edge.end.tree
        if by and {*map(asserter, tree.pointed.labels)} >= {*by}:
            meaning = maximal_semantics(tree.with_counters(counters), meter)
            content = merge(content, without_head(single_record(meaning)))
    return _without_duplicates(single_record(content))


def _beyond(record: Record, counters: Counters) -> Counters:
    highest = dict(counters)
    for label in record.by_label:
        if fresh := FRESH_NAME.fullmatch(label):
            highest[fresh[1]] = max(highest.get(fresh[1], 0), int(label[fresh.end(1) :]))
    return highest


def _without_duplicates(record: Record) -> Record:
    """Collapse fields that say the same. Two events of the same kind stay two events."""
    while True:
        first: dict[object, str] = {}
        same: dict[str, Formula] = {}
        for field in record.fields:
            if field.content and not (isinstance(field.content, Name) and field.type == EVENT):
                kept = first.setdefault((field.content, field.type), field.label)
                if kept != field.label:
                    same[field.label] = Name(kept)
        if not same:
            return record
        fields = [field for field in record.fields if field.label not in same]
        record = Record(
            tuple(Field(f.label, f.content and substitute(f.content, same), f.type) for f in fields)
        )


def grounded_words(analysis: Analysis) -> dict[int, set[Name]]:
    """For the stage of each word on the path, who has grounded it."""
    grounded: dict[int, set[Name]] = {}
    for known in (analysis, *[edge.parent for edge in analysis.edges()]):
        for participant, stage in known.grounded:
            grounded.setdefault(stage, set()).add(participant)
    return grounded
