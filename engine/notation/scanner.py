"""A cursor over one line, for the recursive-descent readers."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from engine.errors import NotationError
from engine.formulae.reduction import MAX_DEPTH
from engine.notation.limits import MAX_NAME_LENGTH
from engine.notation.source import Line
from engine.values import V

MAX_NESTING = 50
WORD = re.compile(r"\w[\w'-]*")

_LOOK_ALIKES = {
    **{"<": "⟨〈‹❬＜", ">": "⟩〉›❭＞", "-": "−‐‑‒–", "*": "∗⋆＊", "&": "∧⋀＆", "∨": "⋁"},
    **{"|": "∣│｜", "¬": "￢∼˜～", "→": "⟶⇒➔", "⊥": "⟂", "ε": "ϵɛ", "ι": "℩", "○": "◦∘"},
    **{"(": "（", ")": "）", "[": "［", "]": "］", ",": "，", ":": "：∶", "?": "？", "+": "＋"},
    **dict(zip("0123456789", "₀₁₂₃₄₅₆₇₈₉", strict=True)),
}
# One character for one, so that columns stay true.
_PLAIN = {ord(pasted): plain for plain, alike in _LOOK_ALIKES.items() for pasted in alike}


@dataclass(frozen=True, slots=True)
class Dialect:
    """What the spelling of a formula depends on in the rest of the grammar."""

    records: bool = False
    """DS-TTR, where `[x:e]` gives x a type. In the older notations it gives x a value."""
    fresh_variables: frozenset[str] = frozenset()
    """Those of S, T and U that some `freshput` binds."""


class Scanner:
    def __init__(self, line: Line, dialect: Dialect) -> None:
        self.line = line
        self.text = line.text if line.text.isascii() else line.text.translate(_PLAIN)
        self.dialect = dialect
        self.at = 0
        self.lambda_variables: tuple[str, ...] = ()
        self.under_exists = False
        self._nesting = 0

    def too_long_a_name(self) -> NotationError:
        return self.error(f"A name may have {MAX_NAME_LENGTH} characters at most.")

    def shallow(self, term: V) -> V:
        """A chain such as `a ++ b ++ c` deepens a formula without any bracket."""
        if len(self.text) > 2 * MAX_DEPTH and term.depth > MAX_DEPTH:
            raise self.error(f"This formula is nested more than {MAX_DEPTH} deep.")
        return term

    def _move_to(self, offset: int) -> None:
        while offset < len(self.text) and self.text[offset].isspace():
            offset += 1
        self.at = offset

    @property
    def at_end(self) -> bool:
        return self.at >= len(self.text)

    @property
    def surroundings(self) -> object:
        """All that reading depends on besides the text ahead."""
        return self.dialect, self.lambda_variables, self.under_exists, self._nesting

    def sees(self, *symbols: str) -> bool:
        return self.text.startswith(symbols, self.at)

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        return pattern.match(self.text, self.at)

    def accept(self, *symbols: str) -> bool:
        for symbol in symbols:
            if self.text.startswith(symbol, self.at):
                self._move_to(self.at + len(symbol))
                return True
        return False

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.match(self.text, self.at)
        if found:
            if found.end() - self.at > MAX_NAME_LENGTH:
                raise self.too_long_a_name()
            self._move_to(found.end())
        return found

    def expect(self, *symbols: str, hint: str = "") -> None:
        if not self.accept(*symbols):
            raise self.expected(f"“{symbols[0]}”", hint)

    def require(self, pattern: re.Pattern[str], what: str, hint: str = "") -> str:
        found = self.take(pattern)
        if found is None:
            raise self.expected(what, hint)
        return found[0]

    def expect_end(self) -> None:
        if not self.at_end:
            raise self.expected("the end of the line")

    def finish(self) -> None:
        """The end of a line of an action."""
        if not self.at_end:
            hint = "Each line holds one label or one effect."
            raise self.error(
                f"Unexpected “{self.text[self.at :][:20]}” at the end of the line.", hint
            )

    def expected(self, what: str, hint: str = "") -> NotationError:
        word = self.peek(WORD)
        found = (
            "the end of the line" if self.at_end else f"“{word[0] if word else self.text[self.at]}”"
        )
        return self.error(f"Expected {what}, but found {found}.", hint)

    def error(self, message: str, hint: str = "", at: int | None = None) -> NotationError:
        return NotationError(self.line.place_at(self.at if at is None else at), message, hint)

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self._nesting >= MAX_NESTING:
            raise self.error(f"This is nested more than {MAX_NESTING} deep.")
        self._nesting += 1
        try:
            yield
        finally:
            self._nesting -= 1
