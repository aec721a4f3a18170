"""Reading formulae.

From loosest to tightest: `X^body`, `a, b`, `||`, `++`, `&`, then `<`, `=`, `subset` and the like.
"""

import re

from engine.actions.effects import FRESH_PREFIXES
from engine.errors import NotationError
from engine.formulae import terms
from engine.formulae.terms import BINDERS, Field, Formula, Name
from engine.formulae.types import FIELD_TYPES, BasicType, FunctionType, Type
from engine.memo import Memo
from engine.notation.limits import MAX_NAME_LENGTH
from engine.notation.read_types import is_meta, read_type
from engine.notation.scanner import MAX_NESTING, Scanner

# Lexicons supply constants such as `sausage-meat` and `sou\'-wester`.
_NAME = re.compile(r"[^\s()\[\],^|&<>=:+∨⊆⊑]+")
_PIECES = re.compile(f"({_NAME.pattern})")
_ABSTRACTION = re.compile(r"λ\s*([A-Za-z]\d*)\s*(?=λ)|λ\s*(\w+)\s*\.|(\w+)\s*\^")
_COMPARISON = re.compile(r"<(?!<)|>|=(?!=)|⊆|(?:subset|overlap|○)(?=[\s(])")
_SPELLED_OUT = {"ε": "eps", "τ": "tau", "ι": "iota", "⊆": "subset", "○": "overlap"}
_PATH = re.compile(r"([A-Za-z]+\d*)((?:\.[a-z]+\d*)+)")
_PATTERN_META = re.compile(r"[UP]\d*")
_LABEL = re.compile(r"[a-z]\w*")
_OLD_LABEL = re.compile(r"\w+")
_FIELD_SEPARATOR = re.compile(r"\|(?!\|)")
_FLAT_FIELD = re.compile(r"([^|\[\]]{1,80})(?:\]|\|(?!\|))")
_FIELDS: Memo[object, Field] = Memo(4_000)
_FIELD_HINT = "A field looks like x:e, x==john:e or r:[x:e], and | separates fields."


def read_whole_formula(scanner: Scanner) -> Formula:
    """A formula that runs to the closing bracket of `fo(...)` or `conjoin(...)`."""
    start = scanner.at
    try:
        formula = read_formula(scanner)
        if not (scanner.at_end or scanner.sees(")")):
            raise scanner.expected("“)”")
    except NotationError:
        end = None if scanner.dialect.records else _balanced_end(scanner.text, start)
        if end is None or end == start:
            raise
        scanner.at = start
        return _read_opaque(scanner, end)
    return formula


def _take_abstraction(scanner: Scanner) -> str | None:
    """The variable of `X^` or `λX.`, or the first of `λXλY.`."""
    found = scanner.take(_ABSTRACTION)
    return found[1] or found[2] or found[3] if found else None


def _balanced_end(text: str, start: int) -> int | None:
    closers = []
    for offset in range(start, len(text)):
        if text[offset] in "([":
            closers.append(")" if text[offset] == "(" else "]")
        elif text[offset] in ")]":
            if not closers:
                return offset if text[offset] == ")" else None
            if closers.pop() != text[offset]:
                return None
    return None


def _read_opaque(scanner: Scanner, end: int) -> Formula:
    """The early grammars may put any text as a formula."""
    if variable := _take_abstraction(scanner):
        with scanner.nested():
            outer = scanner.lambda_variables
            scanner.lambda_variables += (variable,)
            body = _read_opaque(scanner, end)
            scanner.lambda_variables = outer
        return terms.Lambda(variable, body)
    pieces = _PIECES.split(scanner.text[scanner.at : end].strip())
    if max(map(len, pieces)) > MAX_NAME_LENGTH:
        raise scanner.too_long_a_name()
    scanner.at = end
    return terms.Opaque(
        tuple(_named(piece, scanner) if n % 2 else piece for n, piece in enumerate(pieces) if piece)
    )


def read_formula(scanner: Scanner, *, pairs: bool = True) -> Formula:
    """Without `pairs` a comma ends the formula, as it does in a list of arguments."""
    with scanner.nested():
        if variable := _take_abstraction(scanner):
            outer = scanner.lambda_variables
            scanner.lambda_variables += (variable,)
            try:
                return terms.Lambda(variable, read_formula(scanner, pairs=pairs))
            finally:
                scanner.lambda_variables = outer
        first = scanner.shallow(_read_disjunction(scanner))
        if not (pairs and scanner.accept(",")):
            return first
        binder = _SPELLED_OUT.get(first.text, first.text) if isinstance(first, Name) else ""
        if binder in BINDERS:
            return terms.EpsilonTerm(binder, read_formula(scanner))
        return terms.Pair(first, read_formula(scanner))


def _read_disjunction(scanner: Scanner) -> Formula:
    formula = _read_conjunction(scanner)
    for _ in range(MAX_NESTING):
        if scanner.dialect.records and scanner.accept("++"):
            formula = terms.Merge(formula, _read_conjunction(scanner))
        elif scanner.dialect.records and scanner.accept("||", "∨"):
            formula = terms.Infix("||", (formula, _read_conjunction(scanner)))
        else:
            return formula
    raise scanner.error(f"This is nested more than {MAX_NESTING} deep.")


def _read_conjunction(scanner: Scanner) -> Formula:
    conjuncts = [_read_comparison(scanner)]
    while scanner.accept("&"):
        conjuncts.append(_read_comparison(scanner))
    return conjuncts[0] if len(conjuncts) == 1 else terms.Infix("&", tuple(conjuncts))


def _read_comparison(scanner: Scanner) -> Formula:
    operands = [read_term(scanner)]
    operator = scanner.peek(_COMPARISON)
    while operator and scanner.accept(operator[0]):
        operands.append(read_term(scanner))
    if operator is None:
        return operands[0]
    return terms.Infix(_SPELLED_OUT.get(operator[0], operator[0]), tuple(operands))


def read_term(scanner: Scanner) -> Formula:
    """A name, a predication, a record, or anything in brackets."""
    if scanner.accept("["):
        return _read_record(scanner) if scanner.dialect.records else _read_old_record(scanner)
    if scanner.accept("("):
        term = read_formula(scanner)
        scanner.expect(")")
    else:
        term = _named(scanner.require(_NAME, "a formula"), scanner)
    if not scanner.accept("("):
        return term
    arguments: list[Formula] = []
    while not scanner.accept(")"):
        if arguments and not scanner.accept(","):
            raise scanner.expected("“,” or “)”")
        arguments.append(read_formula(scanner, pairs=False))
    return terms.Predication(term, tuple(arguments))


def _named(name: str, scanner: Scanner) -> Formula:
    if name in scanner.lambda_variables:
        return Name(name)
    records = scanner.dialect.records
    if records and (path := _PATH.fullmatch(name)):
        return terms.Path(_named(path[1], scanner), tuple(path[2][1:].split(".")))
    if name in FRESH_PREFIXES:
        return terms.FreshMeta(name)
    if (
        is_meta(name, scanner)
        or name in scanner.dialect.fresh_variables
        or (records and _PATTERN_META.fullmatch(name))
    ):
        return terms.FormulaMeta(name)
    return Name(name)


def _read_record(scanner: Scanner) -> Formula:
    fields: dict[str, Field] = {}
    outer, scanner.under_exists = scanner.under_exists, False
    while not scanner.accept("]"):
        if fields and not scanner.take(_FIELD_SEPARATOR):
            raise scanner.expected("“|” or “]”", _FIELD_HINT)
        start = scanner.at
        field = _recalled_field(scanner)
        if field.label in fields:
            raise scanner.error(f"The label {field.label} occurs twice in this record.", at=start)
        fields[field.label] = field
    scanner.under_exists = outer
    return terms.Record(tuple(fields.values()))


def _recalled_field(scanner: Scanner) -> Field:
    """The records of a grammar have most of their fields in common, so each is read once."""
    extent = scanner.peek(_FLAT_FIELD)
    if extent is None:
        return _read_field(scanner)
    key = extent[0], scanner.surroundings
    if field := _FIELDS.get(key):
        scanner.at = extent.end(1)
        return field
    field = _read_field(scanner)
    return _FIELDS.keep(key, field) if scanner.at == extent.end(1) else field


def _read_field(scanner: Scanner) -> Field:
    label = scanner.require(_LABEL, "a lower-case field label", _FIELD_HINT)
    content = read_formula(scanner, pairs=False) if scanner.accept("==", "=") else None
    scanner.expect(":", hint=_FIELD_HINT)
    start = scanner.at
    if kind := _try_field_type(scanner):
        return Field(label, content, kind)
    scanner.at = start
    if content or scanner.at_end or scanner.sees("|", "]"):
        raise scanner.expected("the field's type", "Field types are made of e, t, es, cn and cnev.")
    return Field(label, read_formula(scanner, pairs=False))


def _try_field_type(scanner: Scanner) -> Type | None:
    try:
        kind = read_type(scanner)
    except NotationError:
        return None
    return kind if _is_field_type(kind) and not scanner.sees(".", "(") else None


def _is_field_type(kind: Type) -> bool:
    if isinstance(kind, FunctionType):
        return _is_field_type(kind.argument) and _is_field_type(kind.result)
    return isinstance(kind, BasicType) and kind in FIELD_TYPES


def _read_old_record(scanner: Scanner) -> Formula:
    """The last field is the head, unless another is starred."""
    fields: list[Field] = []
    head = None
    while not fields or scanner.take(_FIELD_SEPARATOR):
        if scanner.accept("*"):
            head = len(fields)
        label = scanner.require(_OLD_LABEL, "a field label")
        scanner.expect(":")
        fields.append(Field(label, None if scanner.sees("|", "]") else read_formula(scanner)))
    scanner.expect("]")
    return terms.OldRecord(tuple(fields), len(fields) - 1 if head is None else head)
