"""The lattice of type increments, and the formula that says each one.

A point of the lattice is a supertype of the meaning: a set of cores and facts, held as bits. An
increment leads from one point to a greater one, and is what a single word may contribute.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from engine.formulae.records import LABEL_PREFIXES
from engine.formulae.substitution import substitute
from engine.formulae.terms import HEAD, EpsilonTerm, Field, Formula, Name, Predication, Record
from engine.formulae.types import ENTITY, EVENT, PROPOSITION, Type
from engine.induction.referents import Branch, Referent, mentions
from engine.notation.printing import as_ascii

MOST_ARGUMENTS = 3
_MOST_INCREMENTS = 4_000
# ttrput renames only outer labels, so inner ones must keep clear of the names that it gives.
_INNER: Mapping[Type | None, str] = {ENTITY: "y", EVENT: "f", PROPOSITION: "q", None: "s"}


class Increment(NamedTuple):
    bits: int
    holes: tuple[int, ...]
    """The referents that it mentions but leaves to other words. They are its arguments."""
    size: int
    """How many separate things it says, not counting the roles of a core's arguments."""


def increments(things: Sequence[Referent], about: int, linked: bool, most: int) -> list[Increment]:
    """What one word may say of a referent: its core and any facts, or if `linked`, facts alone."""
    own = things[about]
    found = [Increment(0, (), 0) if linked else _core(own)]
    for branch in own.branches:
        if branch.is_optional or not linked:
            ways = _of_branch(things, branch, linked, most)
            found = found * branch.is_optional + _joined(found, ways, most)
    return [increment for increment in found if increment.bits]


def total_size(things: Sequence[Referent]) -> int:
    return sum(_core(t).size + sum(not branch.children for branch in t.branches) for t in things)


def _core(referent: Referent) -> Increment:
    return Increment(referent.bit, (), int(referent.core[0].content is not None))


def _of_branch(
    things: Sequence[Referent], branch: Branch, linked: bool, most: int
) -> list[Increment]:
    """Each thing that the branch mentions is either left open, or said by the same word."""
    found = [Increment(branch.bit, (), int(linked or not branch.children))]
    for child in branch.children:
        said = [_core(child)]
        for below in child.branches:
            said = _joined(said, _of_branch(things, below, False, most), most)
        found = _joined(found, [Increment(0, (things.index(child),), 0), *said], most)
    return found


def _joined(first: Sequence[Increment], second: Sequence[Increment], most: int) -> list[Increment]:
    return [
        Increment(a.bits | b.bits, a.holes + b.holes, a.size + b.size)
        for a in first[:_MOST_INCREMENTS]
        for b in second
        if a.size + b.size <= most and len(a.holes) + len(b.holes) <= MOST_ARGUMENTS
    ][:_MOST_INCREMENTS]


class Writer:
    """Writes the increments of one meaning, so that the same increment of another reads alike."""

    def __init__(self, things: Sequence[Referent]) -> None:
        self._things = things
        self._patterns: dict[Field, str] = {}

    def formula(self, about: int, bits: int, holes: Sequence[int]) -> str:
        """`holes` are in the order of the tree: the first is the last to be supplied."""
        variables = {self._things[hole]: f"R{n}" for n, hole in enumerate(holes, start=1)}
        body = self._record(self._things[about], bits, variables, LABEL_PREFIXES)
        return "".join(f"{variable}^" for variable in reversed(variables.values())) + body

    def gist(self, about: int, bits: int) -> tuple[str, ...]:
        """The constants of an increment, which it keeps whatever its arguments and their roles."""
        is_linked = not bits & self._things[about].bit
        fields = [thing.core[0] for thing in self._things if bits & thing.bit]
        for branch in (branch for thing in self._things for branch in thing.branches):
            if bits & branch.bit and (is_linked or not branch.children):
                fields += branch.fields
        return tuple(sorted(map(_predicate, fields)))

    def _record(
        self,
        head: Referent,
        bits: int,
        variables: Mapping[Referent, str],
        prefixes: Mapping[Type | None, str],
    ) -> str:
        fields: list[Field] = []
        inner: dict[str, str] = {}
        arguments: dict[str, str] = {}
        for part in self._parts(head, bits, variables):
            if isinstance(part, Field):
                fields.append(part)
            elif part.holder:
                inner[part.holder] = variables.get(part) or self._record(
                    part, bits, variables, _INNER
                )
            else:
                arguments[part.label] = variables[part]
        names = {label: f"{variable}.{HEAD}" for label, variable in arguments.items()}
        used: Counter[str] = Counter()
        for label, kind in [*[(r, None) for r in inner], *[(f.label, f.type) for f in fields]]:
            prefix = prefixes.get(kind, prefixes[None])
            names[label] = f"{prefix}{used[prefix] or ''}"
            used[prefix] += 1
        is_declared = bool(bits & head.bit)
        if head.label == HEAD or not is_declared:
            names[head.label] = HEAD
        written = [f"{names[label]}:{text}" for label, text in inner.items()]
        written += [self._field(field, names) for field in fields]
        head_type = as_ascii(head.core[0].type or ENTITY)
        if not is_declared:
            written.insert(0, f"{HEAD}:{head_type}")
        elif head.label != HEAD:
            written.append(f"{HEAD}=={names[head.label]}:{head_type}")
        text = f"[{'|'.join(written)}]"
        for variable in sorted(arguments.values(), reverse=True):
            text = f"({variable} ++ {text})"
        return text

    def _parts(
        self, referent: Referent, bits: int, variables: Mapping[Referent, str]
    ) -> Iterator[Field | Referent]:
        """The fields at one level of the record, and the referents not spelled out there."""
        is_declared = bits & referent.bit
        yield from referent.core if is_declared else ()
        said = [b for b in referent.branches if (bits & b.bit if b.is_optional else is_declared)]
        for branch in sorted(said, key=lambda b: [_predicate(field) for field in b.fields]):
            for child in branch.children:
                if child in variables or child.holder:
                    yield child
                else:
                    yield from self._parts(child, bits, variables)
            yield from branch.fields

    def _field(self, field: Field, names: Mapping[str, str]) -> str:
        if field not in self._patterns:
            content = field.content and _marked(field.content)
            self._patterns[field] = as_ascii(Field(f"\0{field.label}\0", content, field.type))
        pieces = self._patterns[field].split("\0")
        pieces[1::2] = [names.get(name, name) for name in pieces[1::2]]
        return "".join(pieces)


def _predicate(field: Field) -> str:
    """The constant that a field's value starts with."""
    term = field.content.functor if isinstance(field.content, Predication) else field.content
    return (
        term.text
        if isinstance(term, Name)
        else term.binder
        if isinstance(term, EpsilonTerm)
        else ""
    )


def _marked(term: Formula) -> Formula:
    """With each mention set off, so that it can be renamed in the text."""
    if isinstance(term, Predication):
        return Predication(term.functor, tuple(map(_marked, term.arguments)))
    if isinstance(term, Name | Record):
        return substitute(term, {name: Name(f"\0{name}\0") for name in mentions(term)})
    return term.mapped(lambda part: _marked(part) if isinstance(part, Formula) else part)
