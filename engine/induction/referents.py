"""A record type as a tree of the things that it speaks of, rooted at its head.

Each thing has a core, which declares it, and branches: the facts about it, with whatever else
they mention. The tree is what a sentence's meaning can be cut along.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from engine.errors import DSError
from engine.formulae.terms import HEAD, Field, Formula, Name, Path, Predication, Record
from engine.formulae.types import EVENT, NOUN, PROPOSITION, BasicType, Type
from engine.values import cached


class NoHypothesisError(DSError):
    """Nothing can be learned from a pair. The message says why."""


@dataclass(eq=False)
class Branch:
    fields: list[Field]
    children: list["Referent"]
    """The other things that the fields mention."""
    bit: int = 0

    @property
    def is_optional(self) -> bool:
        """Whether it is a fact. Otherwise it is a part of the core's own value."""
        return bool(self.fields)

    @cached
    def shape(self) -> tuple[bool, tuple[Hashable, ...]]:
        return self.is_optional, tuple(child.shape for child in self.children)


@dataclass(eq=False)
class Referent:
    core: list[Field]
    """The field that declares it comes first."""
    kind: Type
    """The type of a tree node that is about it."""
    branches: list[Branch] = field(default_factory=list)
    holder: str | None = None
    """For the head of an inner record, the label of that record."""
    bit: int = 0

    @property
    def label(self) -> str:
        return self.core[0].label

    @cached
    def shape(self) -> Hashable:
        """All that the search depends on. Meanings that differ only in constants share it."""
        return self.kind, bool(self.core[0].content), tuple(b.shape for b in self.branches)

    @cached
    def whole(self) -> int:
        """The bits of its core and of everything below."""
        below = (bit for b in self.branches for bit in (b.bit, *(c.whole for c in b.children)))
        return self.bit + sum(below)

    def family(self) -> Iterator["Referent"]:
        yield self
        for branch in self.branches:
            for child in branch.children:
                yield from child.family()


def referents(record: Record) -> list[Referent]:
    """The head comes first. Each core and each fact is given a bit of its own."""
    found = list(_of_record(record).family())
    bit = 1
    for referent in found:
        referent.bit, bit = bit, bit * 2
        for branch in referent.branches:
            if branch.is_optional:
                branch.bit, bit = bit, bit * 2
    return found


def mentions(term: Formula) -> Iterator[str]:
    """The free names of a term. A predicate is no mention, even if it is spelled like a label."""
    if isinstance(term, Name):
        yield term.text
    for part in term.arguments if isinstance(term, Predication) else term.subterms:
        inner = term.by_label if isinstance(term, Record) else ()
        yield from (name for name in mentions(part) if name not in inner)


def _of_record(record: Record) -> Referent:
    if HEAD not in record.by_label:
        raise NoHypothesisError("The meaning has no field called head.")
    alias = record.aliases.get(HEAD)
    head = alias.text if alias and alias.text in record.by_label else HEAD
    fields = [f for f in record.fields if f.label != HEAD or head == HEAD]
    return _grown(record.by_label[head], fields)


def _grown(own: Field, fields: Sequence[Field]) -> Referent:
    is_term = own.content is not None and bool(own.content.subterms)
    kind = PROPOSITION if own.type == EVENT and not is_term else own.type
    if not isinstance(kind, BasicType):
        raise NoHypothesisError(f"The field {own.label} needs a basic type, such as e or es.")
    referent = Referent([own], kind)
    for part in _components([f for f in fields if f is not own]):
        facts = [f for f in part if own.label in mentions(f)]
        if _entered(part, [own]):
            child = None if facts else _child(part, [own])
            if child:
                referent.branches.append(Branch([], [child]))
            else:
                referent.core += part
        else:
            children = [_child(p, facts) for p in _components([f for f in part if f not in facts])]
            sound = [child for child in children if child]
            is_tree = facts and len(sound) == len(children) and all(f.type for f in facts)
            referent.branches.append(Branch(facts, sound) if is_tree else Branch(part, []))
    referent.branches.sort(key=lambda branch: repr(branch.shape))
    return referent


def _entered(part: Sequence[Field], users: Iterable[Field]) -> list[Field]:
    names = {name for user in users for name in mentions(user)}
    return [f for f in part if f.label in names]


def _child(part: Sequence[Field], users: Sequence[Field]) -> Referent | None:
    """The part as one thing, if its users see it through one field only."""
    entrances = _entered(part, users)
    if len(entrances) != 1:
        return None
    entrance = entrances[0]
    if entrance.type:
        return _grown(entrance, part)
    inner = entrance.content
    is_closed = len(part) == 1 and all(_sees_only_head(user, entrance.label) for user in users)
    if not (is_closed and isinstance(inner, Record) and HEAD in inner.by_label):
        return None
    if any(name in mentions(inner) for user in users for name in (user.label, HEAD)):
        return None
    child = _of_record(inner)
    child.kind, child.holder = NOUN, entrance.label
    return child


def _sees_only_head(term: Formula, label: str) -> bool:
    if isinstance(term, Path) and term.root == Name(label):
        return term.labels == (HEAD,)
    return all(_sees_only_head(part, label) for part in term.subterms)


def _components(fields: Sequence[Field]) -> Iterator[list[Field]]:
    """The groups of fields that mention one another."""
    names = {f.label: {f.label, *mentions(f)} for f in fields}
    left = list(fields)
    while left:
        group = [left.pop(0)]
        for one in group:
            near = [f for f in left if f.label in names[one.label] or one.label in names[f.label]]
            group += near
            left = [f for f in left if f not in near]
        yield group


def constants(term: Formula, labels: frozenset[str] = frozenset()) -> Iterator[str]:
    """The predicates and names that are no label."""
    if isinstance(term, Name) and term.text not in labels:
        yield term.text
    labels = labels.union(term.by_label) if isinstance(term, Record) else labels
    for part in term.subterms:
        yield from constants(part, labels)
