"""Likely slips in definitions that are well formed: they load, but hardly do what was meant."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from engine.actions.blocks import Block, Branch, Operation, operations
from engine.errors import Diagnostic, Place
from engine.formulae.terms import FreshMeta
from engine.notation.limits import MAX_FAULTS
from engine.notation.source import Line, SourceFile
from engine.trees import labels
from engine.trees.labels import EXISTENTIAL_VARIABLES, Label
from engine.values import Meta, Value, meta_name

_BINDING_EFFECTS = ("gofirst", "freshput", "golocalevent")
_LISTED_ONE_BY_ONE = 4
_KIND_NAMES = {"actions": "sequence of actions"}


def overridden(kind: str, name: str, earlier: Place, later: Place) -> Diagnostic:
    message = f"The {kind} {name} is defined again at line {later.line}, which overrides this one."
    return Diagnostic(earlier, "warning", message, "Rename one of them, or delete this one.")


def takes(header: str, wanted: int) -> str:
    return f"{header} takes {wanted} argument{'s' * (wanted != 1)}"


def consequence(given: int, wanted: int) -> str:
    if given > wanted:
        return "The surplus is ignored."
    return "A parameter with no argument stays as a constant."


def unused(kind: str, headers: Mapping[str, Line]) -> Iterator[Diagnostic]:
    """`headers` are those of the templates or macros, by name."""
    user = "No word uses" if kind == "template" else "Nothing calls"
    if len(headers) <= _LISTED_ONE_BY_ONE:
        for name, header in headers.items():
            yield Diagnostic(header.place, "warning", f"{user} the {kind} {name}.")
        return
    (name, first), *others = headers.items()
    message = f"{user} the {kind} {name}, nor {len(others)} more."
    listed = ", ".join(f"{other} (line {header.place.line})" for other, header in others)
    yield Diagnostic(first.place, "warning", message, f"They are {listed}.")


def unused_parameters(
    definitions: Iterable[tuple[Line, Sequence[str], Sequence[Line]]],
) -> Iterator[Diagnostic]:
    """Each definition is a header, its parameters and its body."""
    found = []
    for header, parameters, body in definitions:
        words = set(re.findall(r"\w+", " ".join(line.text for line in body)))
        if idle := [name for name in parameters if name not in words]:
            offset = max(0, header.text.find(idle[0], header.text.find("(")))
            found.append((header.place_at(offset), ", ".join(idle)))
    found.sort()
    hint = ""
    if len(found) > _LISTED_ONE_BY_ONE:
        hint = f"Likewise {'; '.join(f'{idle} at line {at.line}' for at, idle in found[1:])}."
    for place, names in found[:1] if hint else found:
        verb = "are" if "," in names else "is"
        message = f"{names} {verb} never used, so what is given for it has no effect."
        yield Diagnostic(place, "warning", message, hint)


class BindingCheck:
    """Finds metavariables that are needed at a point where nothing can have bound them."""

    def __init__(self, sources: Mapping[str, SourceFile]) -> None:
        self.sources = sources
        self._faults: list[Diagnostic] = []
        self._reported: set[tuple[Place, str]] = set()

    def faults_of(self, blocks: Sequence[Block]) -> list[Diagnostic]:
        self._faults = []
        self._blocks(blocks, frozenset())
        return self._faults

    def _blocks(self, blocks: Sequence[Block], bound: frozenset[str]) -> frozenset[str]:
        """Gives what may be bound after the blocks."""
        for block in blocks:
            if_failed = bound
            for condition in block.conditions:
                self._need(_needed(condition.label), bound, condition.place)
                if_failed, bound = bound, bound | _bound_by(condition.label)
            bound = self._branch(block.then, bound) | self._branch(block.otherwise, if_failed)
        return bound

    def _branch(self, branch: Branch, bound: frozenset[str]) -> frozenset[str]:
        for operation in operations(branch.steps):
            if operation.command.name in _BINDING_EFFECTS:
                bound |= operation.command.metas
            else:
                self._need(_used_by(operation), bound, operation.place)
        return self._blocks(branch.blocks, bound)

    def _need(self, keys: Iterable[str], bound: frozenset[str], place: Place) -> None:
        for key in sorted(set(keys) - bound):
            if (place, key) in self._reported or len(self._reported) > MAX_FAULTS:
                continue
            self._reported.add((place, key))
            kind, name = key.partition(" ")[0], meta_name(key)
            namesakes = sorted(k for k in bound if k.endswith(f" {name}"))
            other = next((k.partition(" ")[0] for k in namesakes), None)
            hint = (
                f"The {name} above is a {other}, and this one a {_KIND_NAMES.get(kind, kind)}."
                if other
                else f"Bind it in the IF, or write {name.lower()} if a constant is meant."
            )
            at = self._place_of(name, place)
            message = f"The metavariable {name} is used but never bound."
            self._faults.append(Diagnostic(at, "warning", message, hint))

    def _place_of(self, name: str, line: Place) -> Place:
        code = self.sources[line.file].code[line.line - 1]
        found = re.compile(rf"(?<![\w/\\]){name}(?!\w)").search(code, line.column - 1)
        return Place(line.file, line.line, found.start() + 1) if found else line


def _bound_by(label: Value) -> frozenset[str]:
    if isinstance(label, labels.Not):
        return frozenset()
    if isinstance(label, Meta) or not isinstance(label, Label):
        return label.metas
    return frozenset[str]().union(*map(_bound_by, label.children)) & label.metas


def _needed(label: Label) -> frozenset[str]:
    if isinstance(label, labels.Subsumes):
        return label.metas
    return label.formula.metas if isinstance(label, labels.Subtype) else frozenset()


def _used_by(operation: Operation) -> list[str]:
    # In `delete` an unbound metavariable matches anything.
    if operation.command.name == "delete":
        return []
    return [
        key
        for key in operation.command.metas
        if not key.startswith(FreshMeta.kind) and meta_name(key) not in EXISTENTIAL_VARIABLES
    ]
