"""The base of types, formulae and labels: immutable terms that may hold metavariables."""

from collections.abc import Callable, Mapping
from inspect import get_annotations
from typing import Any, ClassVar, Generic, Self, TypeVar, cast, dataclass_transform, get_origin

from engine.memo import Memo

T = TypeVar("T")
V = TypeVar("V", bound="Value")

Bindings = Mapping[str, Any]
"""What the metavariables stand for in one application of one action, by `Meta.key`."""
Matcher = Callable[[Any, Bindings], Bindings | None]

_NO_METAS: frozenset[str] = frozenset()
_RECENT: Memo[tuple[object, ...], Any] = Memo(60_000)
"""Values by their class and the identities of their parts. Each weighs 1, and 1 for each child."""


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
        result: T = instance.__dict__.setdefault(self._name, self._compute(instance))
        return result


@dataclass_transform(frozen_default=True, eq_default=False)
def value(cls: type[T]) -> type[T]:
    """Declare the fields of a `Value`. Unlike `dataclass`, this compiles nothing at start-up."""
    kinds = {name: cast(object, get_origin(kind)) for name, kind in get_annotations(cls).items()}
    own = [name for name in kinds if kinds[name] is not ClassVar]
    type.__setattr__(cls, "__match_args__", (*getattr(cls, "__match_args__", ()), *own))
    return cls


class Value:
    """A term compared by structure. Its fields are values, tuples of values, or plain data.

    Building a value that was built recently gives the same object again, with all that has been
    worked out about it. That makes `is` a good first test, but only `==` decides.
    """

    __match_args__: ClassVar[tuple[str, ...]] = ()

    parts: tuple[Any, ...]
    children: tuple["Value", ...]
    metas: frozenset[str]
    """The keys of the metavariables in this value."""
    size: int
    """The number of terms when written out, however much is shared in memory."""
    depth: int
    _hash: int

    def __new__(cls, *parts: Any, **named: Any) -> Self:
        if len(parts) < len(cls.__match_args__):
            rest = cls.__match_args__[len(parts) :]
            parts += tuple([named[n] if n in named else getattr(cls, n) for n in rest])
        key: tuple[object, ...] = (cls,)
        for part in parts:
            kind = type(part)
            key += (part if kind is str else (*map(id, part),) if kind is tuple else id(part),)
        made: Self | None = _RECENT.get(key)
        if made is None:
            made = object.__new__(cls)
            made._build(parts)
            _RECENT.keep(key, made, 1 + len(made.children))
        return made

    def _build(self, parts: tuple[Any, ...]) -> None:
        children: list[Value] = []
        plain: list[object] = [type(self)]
        for part in parts:
            if isinstance(part, Value):
                children.append(part)
            elif type(part) is tuple:
                children += [item for item in part if isinstance(item, Value)]
            else:
                plain.append(part)
        metas, size, depth = _NO_METAS, 1, 0
        for child in children:
            plain.append(child._hash)
            size += child.size
            if child.depth > depth:
                depth = child.depth
            if child.metas:
                metas = metas | child.metas if metas else child.metas
        fields = self.__dict__
        fields.update(zip(self.__match_args__, parts, strict=True))
        fields["parts"] = parts
        fields["children"] = tuple(children)
        fields["metas"] = metas
        fields["size"] = size
        fields["depth"] = depth + 1
        fields["_hash"] = hash(tuple(plain) if children else (type(self), parts))

    def __setattr__(self, name: str, _: object) -> None:
        raise AttributeError(f"A {type(self).__name__} is immutable, so {name} cannot be set.")

    def __repr__(self) -> str:
        named = zip(self.__match_args__, self.parts, strict=True)
        return f"{type(self).__name__}({', '.join(f'{name}={part!r}' for name, part in named)})"

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._hash == other._hash and self.parts == other.parts

    def __reduce__(self) -> tuple[type[Self], tuple[Any, ...]]:
        # Hashes of strings differ between processes, so a copy computes its own.
        return type(self), self.parts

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

    @cached
    def matcher(self) -> Matcher:
        """`match`, compiled for this pattern."""
        kind = type(self)
        if len(self.parts) == 1:
            only = part_matcher(self.parts[0])
            return lambda target, found: (
                only(target.parts[0], found) if type(target) is kind else None
            )
        parts = _parts_matcher(self.parts)
        return lambda target, found: parts(target.parts, found) if type(target) is kind else None


@value
class Meta(Value):
    """A rule metavariable. Each kind is its own namespace: `ty(X)` and `fo(X)` are unrelated."""

    kind: ClassVar[str]
    name: str

    @cached
    def key(self) -> str:
        return f"{self.kind} {self.name}"

    def _build(self, parts: tuple[Any, ...]) -> None:
        super()._build(parts)
        self.__dict__["metas"] = frozenset([self.key])

    @cached
    def matcher(self) -> Matcher:
        key = self.key

        def bind(target: Value | None, bindings: Bindings) -> Bindings | None:
            if key not in bindings:
                return None if target is None else {**bindings, key: target}
            bound = bindings[key]
            return bindings if bound is target or bound == target else None

        return bind


def meta_name(key: str) -> str:
    """The name, as written, of the metavariable with this key."""
    return key.partition(" ")[2]


def match(pattern: Value, target: Value, bindings: Bindings) -> Bindings | None:
    """Extend `bindings` so that `pattern` equals `target`, if that can be done."""
    if pattern.metas:
        return pattern.matcher(target, bindings)
    return bindings if pattern is target or pattern == target else None


def part_matcher(pattern: Any) -> Matcher:
    """For any field of a value: another value, a tuple of them, or plain data."""
    if isinstance(pattern, Value) and pattern.metas:
        return pattern.matcher
    if type(pattern) is tuple:
        parts = _parts_matcher(pattern)
        return lambda target, found: parts(target, found) if len(target) == len(pattern) else None
    return lambda target, bindings: bindings if target is pattern or target == pattern else None


def _parts_matcher(patterns: tuple[Any, ...]) -> Matcher:
    matchers = [*enumerate(map(part_matcher, patterns))]

    def match_parts(targets: tuple[Any, ...], bindings: Bindings) -> Bindings | None:
        for position, matcher in matchers:
            extended = matcher(targets[position], bindings)
            if extended is None:
                return None
            bindings = extended
        return bindings

    return match_parts


def fill(pattern: V, bindings: Bindings) -> V:
    """Replace the bound metavariables by their values."""
    if pattern.metas.isdisjoint(bindings):
        return pattern
    if isinstance(pattern, Meta):
        return cast(V, bindings[pattern.key])
    return pattern.mapped(lambda child: fill(child, bindings))
