"""From the files to rules and lexical entries, with every template resolved."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from engine.budget import Budget, Meter, now, pace
from engine.errors import Diagnostic, LimitError, NotationError, Place
from engine.formalisms.interface import Definition
from engine.formalisms.ovis.checks import faults_of
from engine.formalisms.ovis.clauses import Clause, read_clauses
from engine.formalisms.ovis.solving import BUILT_IN, Solution, Solver
from engine.formalisms.ovis.structures import EMPTY, Node, items_of, term
from engine.formalisms.ovis.translation import CONDITIONS, FUNCTION, SLOT, check_translation_rule
from engine.formalisms.ovis.types import Types
from engine.notation.files import OVIS_FILES, OVIS_LEXICON, OVIS_RULES, OVIS_TRANSLATION, OVIS_TYPES
from engine.notation.limits import MAX_FAULTS

RULE, ENTRY, TOP = ("rule", 3), ("lex", 2), ("top_category", 1)
_FORMS = {
    RULE: "rule(name, Mother, [Daughter, *Head])",
    ENTRY: "lex(word, Sign)",
    TOP: "top_category(Sign)",
    SLOT: "slot(Pattern, frame, slot, Value)",
    FUNCTION: "function(Pattern, deny)",
}
_STEPS_FOR_A_CLAUSE = 500_000
_SECONDS = 20
_MOST_PARTS = 500_000


@dataclass(frozen=True, eq=False)
class Rule:
    name: str
    place: Place
    signs: Node
    """The mother, and then the daughters as they are sought: the head, leftwards, rightwards."""
    categories: tuple[int, ...]
    """Of those signs: the context-free skeleton."""
    head: int
    """How many daughters stand before the head."""
    templates: frozenset[str]


@dataclass(frozen=True, eq=False)
class Entry:
    words: tuple[str, ...]
    place: Place
    sign: Node
    templates: frozenset[str]


class Compilation:
    def __init__(self, files: Mapping[str, str]) -> None:
        self.faults: list[Diagnostic] = []
        read = {name: read_clauses(name, files.get(name, ""), self.faults) for name in OVIS_FILES}
        self.types = Types(read.pop(OVIS_TYPES), self.faults)
        self.definitions = [Definition("type", n, e.place) for n, e in self.types.declared.items()]
        self.rules: list[Rule] = []
        self.entries: dict[str, list[Entry]] = {}
        self.tops: list[Node] = []
        self.templates: dict[tuple[str, int], list[Clause]] = {}
        self.translation_rules: list[Clause] = []
        self.size = 0
        self._rule_places: dict[str, Place] = {}
        self._used: set[Place] = set()
        self._deadline = now() + _SECONDS
        clauses = list(self._sound([clause for found in read.values() for clause in found]))
        for clause in clauses:
            if clause.head.signature not in _FORMS:
                self.templates.setdefault(clause.head.signature, []).append(clause)
        self._has_faulty_clauses = self._has_errors()
        for clause in clauses:
            try:
                self._compile(clause)
            except NotationError as error:
                self.faults.append(error.diagnostic)
            except LimitError as limit:
                is_late = now() >= self._deadline
                message = f"Resolving this clause reached a limit: {limit}."
                hint = "The clauses after it are left out too." if is_late else ""
                self.faults.append(Diagnostic(clause.head.place, "error", message, hint))
                if is_late:
                    break
        self.faults += [] if self._has_errors() else self._omissions()

    def _has_errors(self) -> bool:
        return any(fault.severity == "error" for fault in self.faults)

    def _sound(self, clauses: list[Clause]) -> Iterator[Clause]:
        templates = dict.fromkeys(
            c.head.signature for c in clauses if c.head.signature not in _FORMS
        )
        known = dict.fromkeys(BUILT_IN) | templates
        for_translation = known | dict.fromkeys(CONDITIONS)
        for clause in clauses:
            pace()
            head = clause.head
            if len(self.faults) >= MAX_FAULTS:
                message = "There are too many faults to go on. The rest is left out."
                self.faults.append(Diagnostic(Place(OVIS_RULES), "error", message))
                return
            self._list(clause)
            is_translation = head.signature in (SLOT, FUNCTION)
            callable_ = for_translation if is_translation else known
            faults = list(islice(faults_of(clause, self.types, callable_), MAX_FAULTS))
            form = next((f for s, f in _FORMS.items() if s[0] == head.text), None)
            if form and head.signature not in _FORMS:
                faults.append(Diagnostic(head.place, "error", f"Write {form}."))
            if head.text in [name for name, _ in (*BUILT_IN, *CONDITIONS)]:
                faults.append(Diagnostic(head.place, "error", f"{head.text} is built in."))
            self.faults += faults
            if all(fault.severity == "warning" for fault in faults):
                yield clause

    def _list(self, clause: Clause) -> None:
        head, first = clause.head, clause.head.arguments[0]
        if head.signature == RULE:
            self.definitions.append(Definition("rule", first.text, head.place))
        elif head.signature == ENTRY and first.kind == "name":
            self.entries.setdefault(first.text.lower(), [])
        elif head.signature not in _FORMS:
            kind = "condition" if head.place.file == OVIS_TRANSLATION else "template"
            self.definitions.append(Definition(kind, head.text, head.place))

    def _compile(self, clause: Clause) -> None:
        signature = clause.head.signature
        adders: dict[tuple[str, int], Callable[[Clause, Solution], None]]
        adders = {RULE: self._add_rule, ENTRY: self._add_entry, TOP: self._add_top}
        if signature in (SLOT, FUNCTION):
            check_translation_rule(clause)
            self.translation_rules.append(clause)
        elif signature in adders:
            for solution in self._solutions(clause):
                adders[signature](clause, solution)
                self._used.update(used.head.place for used in solution.used)

    def _solutions(self, clause: Clause) -> list[Solution]:
        time_left = self._deadline - now()
        budget = Budget(steps=_STEPS_FOR_A_CLAUSE, seconds=_SECONDS, total_seconds=time_left)
        solver = Solver(self.types, self.templates, Meter(budget))
        solutions, size = [], self.size
        for solution in solver.solutions(clause):
            solutions.append(solution)
            size += solution.size
            if size > _MOST_PARTS:
                raise LimitError(f"rules and entries of more than {_MOST_PARTS:,} parts in all")
        self.size = size
        calls = solver.farthest or (clause.head,)
        # A template that has been left out is reported once, and not with each of its callers.
        is_explained = self._has_faulty_clauses and not (
            calls[-1].signature in (*BUILT_IN, *self.templates) or calls[-1] is clause.head
        )
        if not solutions and not is_explained:
            hint = f"It fails at {calls[-1].place}." if calls[1:] else ""
            message = "This cannot hold together with the rest of its clause."
            raise NotationError(calls[0].place, message, hint)
        return solutions

    def _category(self, sign: Node, clause: Clause, what: str) -> int:
        if not (isinstance(sign.label, int) and self.types.is_most_specific(sign.label)):
            hint = "Give it a type that has no subtypes, as in X => np."
            raise NotationError(clause.head.place, f"{what} has no category.", hint)
        return sign.label

    def _add_rule(self, clause: Clause, solution: Solution) -> None:
        name, _, written = clause.head.arguments
        if name.kind != "name" or written.kind != "list" or written.text:
            raise NotationError(clause.head.place, f"Write {_FORMS[RULE]}.")
        heads = [at for at, part in enumerate(written.parts) if part.kind == "head"]
        if len(heads) != 1 and written.parts[1:]:
            raise NotationError(written.place, "Mark just one daughter as the head, with *.")
        head = heads[0] if heads else 0
        mother, (daughters, _) = solution.arguments[1], items_of(solution.arguments[2])
        self._category(mother, clause, "The mother")
        for number, daughter in enumerate(daughters, start=1):
            self._category(daughter, clause, f"Daughter {number}")
        signs = [mother, *reversed(daughters[: head + 1]), *daughters[head + 1 :]]
        categories = tuple(self._category(sign, clause, "A sign") for sign in signs)
        place = clause.head.place
        if (other := self._rule_places.setdefault(name.text, place)) != place:
            raise NotationError(name.place, f"A rule at {other} is called {name.text} too.")
        self.rules.append(Rule(name.text, place, term(signs), categories, head, _names(solution)))

    def _add_entry(self, clause: Clause, solution: Solution) -> None:
        spelling, sign = solution.arguments
        items, end = items_of(spelling)
        labels = [item.label for item in items] if end.label == EMPTY else [spelling.label]
        if not all(isinstance(label, str) for label in labels) or not (
            words := tuple(" ".join(map(str, labels)).lower().split())
        ):
            hint = "A capital starts a variable. Write words in lower case."
            raise NotationError(clause.head.place, "This entry has no word.", hint)
        self._category(sign, clause, f"“{' '.join(words)}”")
        # Where one clause inflects many stems, the stem is what to look at.
        stems = [c for c in solution.used if c.head.place.file == OVIS_LEXICON]
        is_general = clause.head.arguments[0].kind == "variable"
        place = (stems[0] if stems and is_general else clause).head.place
        entry = Entry(words, place, sign, _names(solution))
        for word in dict.fromkeys(words):
            self.entries.setdefault(word, []).append(entry)

    def _add_top(self, clause: Clause, solution: Solution) -> None:
        self._category(solution.arguments[0], clause, "The top category")
        self.tops.append(solution.arguments[0])

    def _omissions(self) -> Iterator[Diagnostic]:
        if not self.tops:
            hint = "Declare one, as in top_category(X) :- X => start."
            yield Diagnostic(Place(OVIS_RULES), "error", "There is no top category.", hint)
        if not self.entries:
            yield Diagnostic(Place(OVIS_LEXICON), "warning", "The lexicon has no words.")
        for clauses in self.templates.values():
            for head in (c.head for c in clauses if c.head.place not in self._used):
                if head.place.file == OVIS_LEXICON:
                    message = "No entry comes of this clause."
                    hint = "Either nothing calls it, or its constraints cannot all hold."
                    yield Diagnostic(head.place, "warning", message, hint)


def _names(solution: Solution) -> frozenset[str]:
    return frozenset(clause.head.text for clause in solution.used)
