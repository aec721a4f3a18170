"""The base of types, formulae and labels: immutable terms that may hold metavariables."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Self, TypeVar, cast, dataclass_transform

T = TypeVar("T")
V = TypeVar("V", bound="Value")

Bindings = Mapping[str, Any]
"""What the metavariables stand for in one application of one action, by `Meta.key`."""

_NO_METAS: frozenset[str] = frozenset()


class cached(Generic[T]):  # noqa: N801 - a decorator, like `property`
    """`functools.cached_property` without the lock that Python 3.11 shares among instances."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self._name = compute.__name__
        self.__doc__ = compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> T:
        if instance is None:
            return cast(T, self)
        # Racing threads all get the first result, so identity can be relied on.
        return cast(T, instance.__dict__.setdefault(self._name, self._compute(instance)))


@dataclass_transform(frozen_default=True, eq_default=False)
def value(cls: type[T]) -> type[T]:
    """Declare the fields of a `Value`."""
    return dataclass(frozen=True, eq=False)(cls)


class Value:
    """A term compared by structure. Its fields are values, tuples of values, or plain data."""

    parts: tuple[Any, ...]
    _identity: object
    _hash: int

    def __post_init__(self) -> None:
        parts = tuple(self.__dict__.values())
        self._identify(parts, parts)

    def _identify(self, parts: tuple[Any, ...], identity: object) -> None:
        fields = self.__dict__
        fields["parts"] = parts
        fields["_identity"] = identity
        fields["_hash"] = hash((type(self), identity))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            type(other) is type(self)
            and self._hash == other._hash
            and self._identity == other._identity
        )

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        # Hashes of strings differ between processes, so a copy computes its own.
        return type(self), self.parts

    @cached
    def children(self) -> tuple["Value", ...]:
        found: list[Value] = []
        for part in self.parts:
            if isinstance(part, Value):
                found.append(part)
            elif type(part) is tuple:
                found += [item for item in part if isinstance(item, Value)]
        return tuple(found)

    @cached
    def metas(self) -> frozenset[str]:
        """The keys of the metavariables in this value."""
        return _NO_METAS.union(*[child.metas for child in self.children])

    @cached
    def size(self) -> int:
        """The number of terms when written out, however much is shared in memory."""
        return 1 + sum([term.size for term in self.children])

    @cached
    def depth(self) -> int:
        return 1 + max([term.depth for term in self.children], default=0)

    def mapped(self, change: Callable[[Any], Any]) -> Self:
        """A copy with `change` applied to each child."""
        parts = []
        for part in self.parts:
            if isinstance(part, Value):
                parts.append(change(part))
            elif type(part) is tuple:
                parts.append(tuple([change(p) if isinstance(p, Value) else p for p in part]))
            else:
                parts.append(part)
        return type(self)(*parts)


@value
class Meta(Value):
    """A rule metavariable. Each kind is its own namespace: `ty(X)` and `fo(X)` are unrelated."""

    kind: ClassVar[str]
    name: str

    @cached
    def key(self) -> str:
        return f"{self.kind} {self.name}"

    @cached
    def metas(self) -> frozenset[str]:
        return frozenset([self.key])


def meta_name(key: str) -> str:
    """The name, as written, of the metavariable with this key."""
    return key.partition(" ")[2]


def match(pattern: Value, target: Value, bindings: Bindings) -> Bindings | None:
    """Extend `bindings` so that `pattern` equals `target`, if that can be done."""
    if not pattern.metas:
        return bindings if pattern is target or pattern == target else None
    if isinstance(pattern, Meta):
        bound = bindings.get(pattern.key)
        if bound is None:
            return {**bindings, pattern.key: target}
        return bindings if bound is target or bound == target else None
    if type(pattern) is not type(target):
        return None
    return _match_parts(pattern.parts, target.parts, bindings)


def _match_parts(
    patterns: tuple[Any, ...], targets: tuple[Any, ...], bindings: Bindings
) -> Bindings | None:
    if len(patterns) != len(targets):
        return None
    for pattern, target in zip(patterns, targets, strict=False):
        if isinstance(pattern, Value) and target is not None:
            extended = match(pattern, target, bindings)
        elif type(pattern) is tuple:
            extended = _match_parts(pattern, target, bindings)
        else:
            extended = bindings if pattern == target else None
        if extended is None:
            return None
        bindings = extended
    return bindings


def fill(pattern: V, bindings: Bindings) -> V:
    """Replace the bound metavariables by their values."""
    if pattern.metas.isdisjoint(bindings):
        return pattern
    if isinstance(pattern, Meta):
        return cast(V, bindings[pattern.key])
    return pattern.mapped(lambda child: fill(child, bindings))
