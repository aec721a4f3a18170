"""Reading the Prolog-like clauses that all the files of an OVIS2 grammar are made of."""

import re
from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from engine.budget import pace
from engine.errors import Diagnostic, NotationError, Place
from engine.notation.scanner import MAX_NESTING
from engine.notation.source import SourceFile

_NAME = r"""\w+(?:-\w+)*|[+-]|'[^']+'|["“”][^"“”]+["“”]|[‘’][^‘’]+[‘’]"""
_TOKEN = re.compile(rf":-|<=>|=>|(?P<name>{_NAME})|\S")
_SYNONYMS = {"∧": "&", "∨": ";", "¬": "~"}
_QUOTES = "'\"“”‘’"


class Expression(NamedTuple):
    kind: Literal["name", "variable", "term", "list", "path", "head"]
    text: str
    """For a term, its functor; for a list, `|` if its last part is its tail."""
    place: Place
    parts: tuple["Expression", ...] = ()
    """A term's begin with its functor, and a path's with what it starts from."""

    @property
    def arguments(self) -> tuple["Expression", ...]:
        return self.parts[1:]

    @property
    def signature(self) -> tuple[str, int]:
        return self.text, len(self.arguments)

    def walk(self) -> Iterator["Expression"]:
        yield self
        for part in self.parts:
            yield from part.walk()


class Clause(NamedTuple):
    head: Expression
    goals: tuple[Expression, ...]


class _Token(NamedTuple):
    text: str
    place: Place
    is_name: bool = False


def read_clauses(name: str, text: str, faults: list[Diagnostic]) -> list[Clause]:
    source = SourceFile(name, text)
    faults += source.diagnostics
    tokens = [
        _Token(_SYNONYMS.get(m[0], m[0]), Place(name, number, m.start() + 1), bool(m["name"]))
        for number, line in enumerate(source.code, start=1)
        for m in _TOKEN.finditer(line)
    ]
    reader, clauses = _Reader(tokens), []
    while reader.at < len(tokens):
        pace()
        began = reader.at
        try:
            clauses.append(reader.clause())
        except NotationError as error:
            faults.append(error.diagnostic)
            reader.recover(began)
    return clauses


def _applied(functor: str, place: Place, *arguments: Expression) -> Expression:
    return Expression("term", functor, place, (Expression("name", functor, place), *arguments))


class _Reader:
    def __init__(self, tokens: list[_Token]) -> None:
        self.tokens = tokens
        self.at = self._depth = 0

    def recover(self, began: int) -> None:
        """Go on after the next full stop, or at the next name that starts a line."""
        self.at = max(self.at, began + 1)
        while self.at < len(self.tokens) and not self._starts_clause() and not self._accept("."):
            self.at += 1

    def _starts_clause(self) -> bool:
        return self._next.is_name and self._next.place.column == 1

    @property
    def _next(self) -> _Token:
        return self.tokens[self.at] if self.at < len(self.tokens) else _Token("", self._last.place)

    @property
    def _last(self) -> _Token:
        return self.tokens[self.at - 1]

    def _accept(self, symbol: str) -> bool:
        is_there = self._next.text == symbol
        self.at += is_there
        return is_there

    def _expected(self, what: str, hint: str = "") -> NotationError:
        if self._next.text:
            message = f"Expected {what}, but found “{self._next.text[:30]}”."
            return NotationError(self._next.place, message, hint)
        return NotationError(self._last.place, f"Expected {what}, but the file ends.", hint)

    def clause(self) -> Clause:
        self._depth = 0
        if self._next.text == "%":
            raise self._expected("a name", "A comment starts with //.")
        head = self._primary()
        if head.kind != "term" or head.parts[0].kind != "name":
            raise NotationError(head.place, "A clause starts with a name and its arguments.")
        goals = self._several(self._goal, ",") if self._accept(":-") else []
        if self._accept("."):
            return Clause(head, tuple(goals))
        if self._starts_clause() or not self._next.text:
            raise NotationError(self._last.place, "This clause needs a full stop at its end.")
        raise self._expected("“,” or “.”" if goals else "“:-” or “.”")

    def _several(self, read: Callable[[], Expression], separator: str) -> list[Expression]:
        found = [read()]
        while self._accept(separator):
            found.append(read())
        return found

    def _goal(self) -> Expression:
        left = self._expression()
        for operator in ("=>", "<=>"):
            if self._accept(operator):
                return _applied(operator, left.place, left, self._expression())
        if left.kind != "term" or left.parts[0].kind != "name":
            raise self._expected("“=>” or “<=>”", "=> gives a type, and <=> makes two things one.")
        return left

    def _expression(self) -> Expression:
        return self._joined(";", lambda: self._joined("&", self._unary))

    def _joined(self, operator: str, read: Callable[[], Expression]) -> Expression:
        first, *others = self._several(read, operator)
        return _applied(operator, first.place, first, *others) if others else first

    def _unary(self) -> Expression:
        place = self._next.place
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise NotationError(place, f"This is nested more than {MAX_NESTING} deep.")
        if self._accept("~"):
            found = _applied("~", place, self._unary())
        elif self._accept("*"):
            found = Expression("head", "*", place, (self._unary(),))
        else:
            found = self._primary()
            if self._accept(":"):
                features = self._several(lambda: self._name("a feature"), ":")
                found = Expression("path", ":", place, (found, *features))
            if self._accept("^"):
                found = _applied("^", place, found, self._unary())
        self._depth -= 1
        return found

    def _name(self, what: str) -> Expression:
        text, place, is_name = self._next
        if not is_name:
            raise self._expected(what)
        self.at += 1
        if text[0] in _QUOTES:
            return Expression("name", text[1:-1], place)
        is_variable = text[0].isupper() or text[0] == "_"
        return Expression("variable" if is_variable else "name", text, place)

    def _primary(self) -> Expression:
        place = self._next.place
        if self._accept("("):
            return self._closed(self._expression(), ")")
        if self._accept("["):
            items = [] if self._next.text == "]" else self._several(self._expression, ",")
            tail = [self._expression()] if items and self._accept("|") else []
            return self._closed(Expression("list", "|" * len(tail), place, (*items, *tail)), "]")
        name = self._name("a name, a variable or a list")
        if not self._accept("("):
            return name
        arguments = self._several(self._expression, ",")
        return self._closed(Expression("term", name.text, place, (name, *arguments)), ")")

    def _closed(self, found: Expression, bracket: str) -> Expression:
        if not self._accept(bracket):
            raise self._expected(f"“,” or “{bracket}”")
        return found
