"""The type hierarchy. A type is a set of bits, so two types unify by intersection."""

from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import product
from math import prod
from operator import and_

from engine.errors import Diagnostic, NotationError
from engine.formalisms.ovis.clauses import Clause, Expression

_MOST_BITS = 5_000
_FORMS = "Write type(name, [subtypes], [features]) or boolean(name, [[values], [values]])."


class Types:
    def __init__(self, clauses: Iterable[Clause], faults: list[Diagnostic]) -> None:
        self.named: dict[str, int] = {}
        self.bearers: dict[str, int] = {}
        """For each feature, in the order of declaration, the types that have it."""
        self.declared: dict[str, Expression] = {}
        self._features: list[tuple[str, str]] = []
        self._parents: dict[str, str] = {}
        self._dimensions: dict[str, list[list[str]]] = {}
        self._bits = 0
        for clause in clauses:
            try:
                self._declare(clause)
            except NotationError as error:
                faults.append(error.diagnostic)
        parents = set(self._parents.values())
        for name in dict.fromkeys([*self.declared, *self._parents]):
            if name not in parents and name not in self.named:
                self._mark(name, self._new_bit())
        for name, feature in self._features:
            self.bearers[feature] = self.bearers.get(feature, 0) | self.named[name]
        self._names = {mask: name for name, mask in reversed(self.named.items())}

    def _new_bit(self) -> int:
        self._bits += 1
        return 1 << self._bits

    def _mark(self, name: str | None, bit: int) -> None:
        while name is not None:
            self.named[name] = self.named.get(name, 0) | bit
            name = self._parents.get(name)

    def _declare(self, clause: Clause) -> None:
        head = clause.head
        if clause.goals or head.signature not in (("type", 3), ("boolean", 2)):
            raise NotationError(head.place, "This does not declare a type.", _FORMS)
        name, *lists = head.arguments
        self._check_new(_names([name]))
        if head.text == "type":
            self._type(name, *[_names(_items(part)) for part in lists])
        else:
            self._boolean(name, [_names(_items(part)) for part in _items(lists[0])])
        self.declared[name.text] = name

    def _check_new(self, names: Sequence[Expression], taken: Iterable[str] | None = None) -> None:
        seen = {*self.named, *(self.declared if taken is None else taken)}
        for name in names:
            if name.text in seen:
                raise NotationError(name.place, f"There is already a type called {name.text}.")
            seen.add(name.text)
            if len(seen) > _MOST_BITS:
                raise NotationError(name.place, f"There may be {_MOST_BITS:,} types at most.")

    def _type(
        self, name: Expression, subtypes: Sequence[Expression], features: Sequence[Expression]
    ) -> None:
        above = [name.text]
        while above[-1] in self._parents:
            above.append(self._parents[above[-1]])
        self._check_new(subtypes, [*self._parents, *above])
        self._parents |= {subtype.text: name.text for subtype in subtypes}
        self._features += [(name.text, feature.text) for feature in features]

    def _boolean(self, name: Expression, dimensions: Sequence[Sequence[Expression]]) -> None:
        values = [value for dimension in dimensions for value in dimension]
        self._check_new([name, *values], [*self.declared, *self._parents])
        if not 0 < prod(map(len, dimensions)) <= _MOST_BITS - self._bits:
            message = f"Boolean types may have from 1 to {_MOST_BITS:,} combinations in all."
            raise NotationError(name.place, message)
        self._dimensions[name.text] = [[value.text for value in d] for d in dimensions]
        for combination in product(*self._dimensions[name.text]):
            bit = self._new_bit()
            for value in (name.text, *combination):
                self._mark(value, bit)

    def has(self, label: object, feature: str) -> bool:
        """Whether everything of this type has the feature."""
        return isinstance(label, int) and not label & ~self.bearers.get(feature, 0)

    def is_most_specific(self, label: object) -> bool:
        return isinstance(label, int) and label > 0 and label.bit_count() == 1

    def written(self, mask: int) -> str:
        if mask in self._names:
            return self._names[mask]
        for name, dimensions in self._dimensions.items():
            if not mask & ~self.named[name]:
                return _formula(self._cells(mask, dimensions), dimensions)
        return " ∨ ".join(n for m, n in self._names.items() if m & mask and m.bit_count() == 1)

    def _cells(self, mask: int, dimensions: Sequence[Sequence[str]]) -> list[tuple[str, ...]]:
        cells = product(*dimensions)
        return [cell for cell in cells if reduce(and_, map(self.named.__getitem__, cell), mask)]


def _formula(cells: Sequence[tuple[str, ...]], dimensions: Sequence[Sequence[str]]) -> str:
    """A dimension that varies freely of the others is a conjunct. The rest go case by case."""
    conjuncts, tied = [], []
    for at, dimension in enumerate(dimensions):
        values = [*dict.fromkeys(cell[at] for cell in cells)]
        if len(values) * len({cell[:at] + cell[at + 1 :] for cell in cells}) != len(cells):
            tied.append(at)
        elif len(values) < len(dimension):
            conjuncts.append(f"({' ∨ '.join(values)})" if values[1:] else values[0])
    cases: dict[str, dict[tuple[str, ...], None]] = {}
    for cell in cells if tied else ():
        cases.setdefault(cell[tied[0]], {})[tuple(cell[at] for at in tied)] = None
    written = [_formula(list(case), [dimensions[at] for at in tied]) for case in cases.values()]
    return " ∧ ".join([*conjuncts, *[f"({' ∨ '.join(written)})"] * bool(tied)])


def _items(written: Expression) -> Sequence[Expression]:
    if written.kind != "list" or written.text:
        raise NotationError(written.place, "Expected a list.", _FORMS)
    return written.parts


def _names(written: Sequence[Expression]) -> Sequence[Expression]:
    for part in written:
        if part.kind != "name":
            raise NotationError(part.place, "Expected a name in lower case.", _FORMS)
    return written
