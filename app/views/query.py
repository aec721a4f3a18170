"""The state of a page, written as the query of its address."""

from dataclasses import dataclass, fields
from typing import Any, ClassVar
from urllib.parse import quote_plus

from engine.values import cached

_LONGEST_REPEATED_TEXT = 600


@dataclass(frozen=True, kw_only=True)
class Query:
    """The fields of a subclass are the parameters. One that has its default is left out."""

    ALWAYS_WRITTEN: ClassVar[tuple[str, ...]] = ("grammar",)
    PINNED: ClassVar[tuple[str, ...]] = ()
    """What a permanent link fixes, and so need not repeat."""

    is_pinned: bool = False

    @cached
    def _defaults(self) -> dict[str, object]:
        return {field.name: field.default for field in fields(self) if field.name != "is_pinned"}

    def _is_written(self, name: str, value: object) -> bool:
        if self.is_pinned and name in self.PINNED:
            return False
        # In a permanent link an empty query means the pinned step, so something is always written.
        is_always = name in self.ALWAYS_WRITTEN or (self.is_pinned and name == "by")
        return is_always or value != self._defaults[name]

    @cached
    def _query(self) -> dict[str, str]:
        values = {name: getattr(self, name) for name in self._defaults}
        return {name: _written(v) for name, v in values.items() if self._is_written(name, v)}

    def query(self) -> dict[str, str]:
        return dict(self._query)

    def _pair(self, name: str, value: object) -> str:
        if not self._is_written(name, value):
            return ""
        return f"{name}={value if type(value) is int else quote_plus(_written(value))}"

    @cached
    def _pairs(self) -> dict[str, str]:
        """A page has hundreds of links, which differ in a value or two."""
        return {name: self._pair(name, getattr(self, name)) for name in self._defaults}

    def link(self, **changes: Any) -> str:
        """A long text is not repeated in every link. After `#?`, the script supplies it."""
        pairs = self._pairs | {name: self._pair(name, value) for name, value in changes.items()}
        is_long = "text" not in changes and len(pairs.get("text", "")) > _LONGEST_REPEATED_TEXT
        if is_long:
            del pairs["text"]
        return "#" * is_long + "?" + "&".join(filter(None, pairs.values()))


def _written(value: object) -> str:
    if isinstance(value, tuple):
        return ".".join(map(str, value))
    return "1" if value is True else str(value)
