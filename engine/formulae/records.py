"""DS-TTR record types: asymmetric merge, paths, relabelling and freshening."""

from collections.abc import Mapping

from engine.errors import FormulaError
from engine.formulae.substitution import (
    Counters,
    combined_in_body,
    fresh_name,
    substitute,
)
from engine.formulae.terms import (
    HEAD,
    EpsilonTerm,
    Field,
    Formula,
    Lambda,
    Merge,
    Name,
    Path,
    Predication,
    Record,
)
from engine.formulae.types import ENTITY, EVENT, PROPOSITION, Type
from engine.memo import Memo

EMPTY = Record()
_NEVER_FRESHENED = (HEAD, "reftime")
LABEL_PREFIXES: Mapping[Type | None, str] = {ENTITY: "x", EVENT: "e", PROPOSITION: "p", None: "r"}
# Keyed by identity, because equal record types may list their fields in different orders.
_MERGED: Memo[tuple[int, int], tuple[Formula, Formula, Formula]] = Memo(100_000)
_FRESHENED: Memo[tuple[object, ...], tuple[tuple[Formula, Counters], Formula]] = Memo(40_000)


def is_record_valued(formula: Formula) -> bool:
    """Whether this is a record type, or becomes one when it has its arguments."""
    while isinstance(formula, Lambda):
        formula = formula.body
    return isinstance(formula, Record | Merge)


def merge(left: Formula, right: Formula) -> Formula:
    """`left ++ right`: all the fields of both, and where labels clash the right side wins."""
    key = id(left), id(right)
    known = _MERGED.get(key)
    return (
        known or _MERGED.keep(key, (_merged(left, right), left, right), left.size + right.size)
    )[0]


def _merged(left: Formula, right: Formula) -> Formula:
    if isinstance(left, Record) and isinstance(right, Record):
        fields = dict(left.by_label)
        for field in right.fields:
            old = fields.get(field.label)
            fields[field.label] = field if old is None else _overriding(old, field)
        return without_aliases(Record(tuple(fields.values())))
    return combined_in_body(left, right, merge) or Merge(left, right)


def _overriding(old: Field, new: Field) -> Field:
    before, after = old.content, new.content
    if isinstance(before, Record) and isinstance(after, Record):
        return Field(new.label, merge(before, after), new.type)
    if isinstance(before, EpsilonTerm) and isinstance(after, EpsilonTerm):
        binders = {before.binder, after.binder}
        if binders == {"eps", "iota"}:
            return Field(new.label, EpsilonTerm("iota", after.body), new.type)
    return new


def without_aliases(record: Record) -> Record:
    """Make references direct: with `head==e2`, `pres(head)` becomes `pres(e2)`."""
    aliases = record.aliases
    if record.mentioned.isdisjoint(aliases):
        return record
    targets = {label: Name(_last_alias(label, aliases)) for label in aliases}
    fields = []
    for field in record.fields:
        content = field.content and _redirected(field.content, targets)
        if content is field.content:
            fields.append(field)
        else:
            points_to_itself = field.label in aliases and content == Name(field.label)
            fields.append(Field(field.label, None if points_to_itself else content, field.type))
    return Record(tuple(fields))


def _redirected(content: Formula, targets: Mapping[str, Name]) -> Formula:
    """In `p==head(x)`, "head" is the noun, and no reference to the field of that name."""
    if isinstance(content, Predication) and content.functor == Name(HEAD):
        arguments = tuple(substitute(argument, targets) for argument in content.arguments)
        return Predication(content.functor, arguments)
    return substitute(content, targets)


def _last_alias(label: str, aliases: Mapping[str, Name]) -> str:
    seen: dict[str, int] = {}
    while label in aliases and label not in seen:
        seen[label] = len(seen)
        label = aliases[label].text
    # Fields that point to one another in a ring all stand for one of them.
    return min(list(seen)[seen[label] :]) if label in seen else label


def follow(path: Path) -> Formula:
    """What `R.head` stands for once R is known: the label that the head points to."""
    if isinstance(path.root, Path):
        return Path(path.root.root, path.root.labels + path.labels)
    if isinstance(path.root, Lambda):
        raise FormulaError("A path leads into a function, not a record type.")
    if not isinstance(path.root, Record):
        return path
    label, *rest = path.labels
    if label not in path.root.by_label:
        raise FormulaError(f"The record type has no field {label}.")
    target = path.root.aliases.get(label) or Name(label)
    return Path(target, tuple(rest)) if rest else target


def relabelled(record: Record, labels: Mapping[str, str]) -> Record:
    """Rename top-level labels, and the references to them."""
    references = {old: Name(new) for old, new in labels.items()}
    return Record(
        tuple(
            Field(
                labels.get(field.label, field.label),
                field.content and substitute(field.content, references),
                field.type,
            )
            for field in record.fields
        )
    )


def freshened(formula: Formula, counters: Counters) -> tuple[Formula, Counters]:
    """Give the top-level fields labels that no other node of the tree uses."""
    key = id(formula), *counters.items()
    known = _FRESHENED.get(key)
    return (
        known or _FRESHENED.keep(key, (_freshened(formula, counters), formula), 4 + formula.size)
    )[0]


def _freshened(formula: Formula, counters: Counters) -> tuple[Formula, Counters]:
    if isinstance(formula, Lambda):
        body, counters = freshened(formula.body, counters)
        return Lambda(formula.variable, body), counters
    if isinstance(formula, Merge):
        left, counters = freshened(formula.left, counters)
        right, counters = freshened(formula.right, counters)
        return Merge(left, right), counters
    if not isinstance(formula, Record):
        return formula, counters
    labels = {}
    for field in formula.fields:
        if field.label not in _NEVER_FRESHENED:
            prefix = LABEL_PREFIXES.get(field.type, "pred")
            labels[field.label], counters = fresh_name(prefix, counters, formula.by_label)
    return relabelled(formula, labels), counters


def without_head(formula: Formula) -> Formula:
    if not isinstance(formula, Record):
        return formula
    return Record(tuple(field for field in formula.fields if field.label != HEAD))


def in_reading_order(record: Record) -> list[Field]:
    """The fields, each after those that it depends on, and a head that only points last."""
    waiting = sorted(record.fields, key=lambda field: field.label == HEAD and bool(field.content))
    unplaced = set(record.by_label)
    ordered = []
    while waiting:
        ready = next((f for f in waiting if unplaced.isdisjoint(f.names)), waiting[0])
        waiting.remove(ready)
        unplaced.discard(ready.label)
        ordered.append(ready)
    return ordered
