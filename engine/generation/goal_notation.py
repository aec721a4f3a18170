"""Goals as text: a formula, a record type, or a tree with a node on each line.

0  ty(t), fo(sleep(john))
  00  ty(e), fo(john), ...
  01  ty(e>t), fo(X^sleep(X))
say 01
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar, cast

from engine.actions.grammar import Grammar
from engine.errors import InputError, NotationError, Place
from engine.formulae.reduction import MAX_DEPTH
from engine.formulae.terms import Formula, FormulaMeta, Name, OldRecord, Record
from engine.generation.goals import OPEN, Goal
from engine.notation.printing import as_ascii
from engine.notation.read_formulae import read_formula
from engine.notation.read_labels import read_label
from engine.notation.scanner import Dialect, Scanner
from engine.notation.source import Line, SourceFile
from engine.trees.addresses import ROOT, Address
from engine.trees.labels import AllOf, Fo, Label, Ty
from engine.trees.nodes import Node
from engine.trees.tree import Tree
from engine.values import V

T = TypeVar("T")

MAX_CHARACTERS = 200_000
MAX_NODES = 500
_STATEMENT = re.compile(r"\d[\w*]*(?=[\s:]|$)|say(?=\s|$)")
_ADDRESS = re.compile(r"0[01L*U]*(?![\w*])")
_ADDRESS_HINT = "An address is 0 followed by any of 0, 1, L, * and U."


def read_goal(text: str, grammar: Grammar, name: str = "goal") -> Goal:
    """Raises `NotationError` with the place of the first fault. `name` is the place's file."""
    lines = _lines(text, name)
    if not lines:
        hint = "Write a formula such as like(john,mary), or a tree with a node on each line."
        raise NotationError(Place(name), "The goal is empty.", hint)
    if not _STATEMENT.match(lines[0].text):
        return Goal.of_formula(_with_labels_as_names(_read(lines, grammar, _read_bare_formula)))
    statements: list[list[Line]] = []
    for line in lines:
        if _STATEMENT.match(line.text):
            statements.append([])
        statements[-1].append(line)
    return _read_tree(statements, grammar)


def write_goal(goal: Goal, grammar: Grammar) -> str:
    """The text that `read_goal` turns back into this goal."""
    formula = goal.tree.formula
    if formula and goal == Goal.of_formula(formula):
        with suppress(NotationError):
            if read_goal(as_ascii(formula), grammar) == goal:
                return as_ascii(formula)
    heads = {address: "  " * (len(address) - 1) + address for address in sorted(goal.tree.nodes)}
    lines = [f"{head}  {write_labels(goal, address)}".rstrip() for address, head in heads.items()]
    return "\n".join([*lines, *([f"say {goal.focus}"] if goal.focus != ROOT else [])])


def write_labels(goal: Goal, address: Address) -> str:
    """The labels of one node: its type, its formula, and then the rest."""
    labels = Goal.of_tree(goal.tree, address).tree.pointed.labels
    in_order = sorted(labels, key=lambda x: (x == OPEN, type(x) is not Ty, type(x) is not Fo))
    return ", ".join(map(as_ascii, in_order))


def edit_node(goal: Goal, address: Address, text: str, grammar: Grammar) -> Goal:
    """The goal with the labels of one node replaced by those in `text`."""
    lines = _lines(text, f"node {address}")
    return goal.with_labels(address, _read(lines, grammar, _read_labels) if lines else ())


def _lines(text: str, name: str) -> list[Line]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"A goal may have {MAX_CHARACTERS:,} characters at most.")
    return [line for paragraph in SourceFile(name, text).paragraphs() for line in paragraph]


def _read(lines: Sequence[Line], grammar: Grammar, read: Callable[[Scanner], T]) -> T:
    """Read several lines as one, and put a fault back on the line that has it."""
    joined = Line(" ".join(line.text for line in lines), Place(""))
    try:
        return read(Scanner(joined, Dialect(records=grammar.uses_records)))
    except NotationError as error:
        fault = error.diagnostic
        offset = fault.place.column - 1
        for line in lines:
            if offset <= len(line.text):
                break
            offset -= len(line.text) + 1
        raise NotationError(line.place_at(offset), fault.message, fault.hint) from None


def _read_bare_formula(scanner: Scanner) -> Formula:
    if scanner.sees("[") and "==" in scanner.text and not scanner.dialect.records:
        raise scanner.error("This is a record type, but the grammar is not DS-TTR.")
    formula = read_formula(scanner)
    if not scanner.at_end:
        hint = "A goal is one formula, such as like(john,mary), or a tree that starts at node 0."
        raise scanner.expected("the end of the formula", hint)
    if scanner.dialect.records and not isinstance(formula, Record):
        hint = "It looks like [x==john:e|e==arrive:es|p==subj(e,x):t]."
        raise scanner.error("In a DS-TTR grammar, a meaning is a record type.", hint, 0)
    return formula


def _with_labels_as_names(value: V, labels: frozenset[str] = frozenset()) -> V:
    """In the records of 2009 a field may be called X, and then X is no metavariable."""
    if isinstance(value, FormulaMeta) and value.name in labels:
        return cast(V, Name(value.name))
    if isinstance(value, OldRecord):
        labels |= {field.label for field in value.fields}
    return value.mapped(lambda part: _with_labels_as_names(part, labels)) if value.metas else value


def _read_address(scanner: Scanner) -> Address:
    address = scanner.require(_ADDRESS, "an address", _ADDRESS_HINT)
    if len(address) > MAX_DEPTH:
        raise scanner.error(f"This node is more than {MAX_DEPTH} deep.", at=0)
    return address


def _read_focus(scanner: Scanner) -> Address:
    scanner.expect("say")
    address = _read_address(scanner)
    if not scanner.at_end:
        raise scanner.expected("the end of the line", "say takes one address.")
    return address


def _read_node(scanner: Scanner) -> tuple[Address, Node]:
    address = _read_address(scanner)
    scanner.accept(":")
    return address, Node(_read_labels(scanner))


def _read_labels(scanner: Scanner) -> tuple[Label, ...]:
    labels: dict[Label, None] = {}
    while not scanner.at_end:
        start = scanner.at
        read = OPEN if scanner.accept("...", "…") else read_label(scanner)
        for label in read.labels if isinstance(read, AllOf) else (read,):
            if isinstance(label, Ty | Fo) and any(type(old) is type(label) for old in labels):
                kind = "type" if isinstance(label, Ty) else "formula"
                raise scanner.error(f"This node has a {kind} already.", at=start)
            labels[_with_labels_as_names(label)] = None
        if not scanner.at_end:
            scanner.expect(",", hint="Commas separate labels, and a node starts with its address.")
    return tuple(labels)


def _read_tree(statements: Sequence[Sequence[Line]], grammar: Grammar) -> Goal:
    nodes: dict[Address, Node] = {}
    places: dict[Address, Place] = {}
    focus: tuple[Address, Place] | None = None
    for lines in statements:
        place = lines[0].place
        if lines[0].text.startswith("say"):
            if focus:
                raise NotationError(place, f"Line {focus[1].line} already names the node to say.")
            focus = _read(lines, grammar, _read_focus), place
            continue
        address, node = _read(lines, grammar, _read_node)
        if address in nodes:
            raise NotationError(place, f"Node {address} is on line {places[address].line} already.")
        if len(nodes) == MAX_NODES:
            raise NotationError(place, f"A goal may have {MAX_NODES} nodes at most.")
        nodes[address], places[address] = node, place
    for address, place in places.items():
        if address != ROOT and address[:-1] not in nodes:
            hint = f"Add a line for {address[:-1]}."
            raise NotationError(place, f"Node {address} has no mother.", hint)
    if focus and focus[0] not in nodes:
        raise NotationError(focus[1], f"The goal has no node {focus[0]}.")
    return Goal.of_tree(Tree(nodes, ROOT, {}), focus[0] if focus else ROOT)
