"""Values to text: the ASCII of the grammar files, or the notation of the literature."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.actions.scope import SCOPE
from engine.formulae import terms
from engine.formulae.records import in_reading_order
from engine.formulae.terms import Formula
from engine.formulae.types import BasicType, FunctionType, Type
from engine.trees import labels
from engine.trees.labels import Label
from engine.trees.modalities import DOWN, UP, Modality
from engine.values import Meta, Value


@dataclass(frozen=True)
class Notation:
    """Each key of `symbols` is a piece of the files' notation; those absent stay as they are."""

    symbols: Mapping[str, str] = field(default_factory=dict)

    def _symbol(self, written: str) -> str:
        return self.symbols.get(written, written)

    def __call__(self, value: Value) -> str:
        if isinstance(value, Meta):
            return value.name
        if isinstance(value, Formula):
            return self._formula(value)
        if isinstance(value, Type):
            return self._type(value)
        if isinstance(value, Modality):
            return self._modality(value)
        if isinstance(value, Label):
            return self._label(value)
        raise TypeError(f"{type(value).__name__} has no notation")

    def _type(self, kind: Type) -> str:
        if isinstance(kind, BasicType):
            return kind.name
        parts = [f"({self(p)})" if isinstance(p, FunctionType) else self(p) for p in kind.children]
        return self._symbol("{}>{}").format(*parts)

    def _modality(self, modality: Modality) -> str:
        written = [step.replace(UP, "/\\").replace(DOWN, "\\/") for step in modality.steps]
        # Without the space, a step up and then across a link would read as one step.
        return "".join(map(self._symbol, written)).replace("↑L", "↑ L")

    def _list(self, values: tuple[Formula, ...]) -> str:
        spelled = [self(v) if isinstance(v, terms.Infix) else self._operand(v) for v in values]
        return self._symbol(",").join(spelled)

    def _operand(self, formula: Formula) -> str:
        """In brackets, if what follows could be taken for part of it."""
        is_open = isinstance(formula, terms.Lambda | terms.Pair | terms.Opaque)
        is_conjunction = isinstance(formula, terms.Infix) and formula.operator == "&"
        return f"({self(formula)})" if is_open or is_conjunction else self(formula)

    def _formula(self, formula: Formula) -> str:
        match formula:
            case terms.Name(text):
                return text
            case terms.Predication(functor, arguments):
                nested = isinstance(functor, terms.Predication | terms.Record | terms.OldRecord)
                head = f"({self(functor)})" if nested else self._operand(functor)
                return f"{head}({self._list(arguments)})"
            case terms.Infix(operator, operands):
                text = f" {self._symbol(operator)} ".join(map(self._operand, operands))
                return text if operator == "&" else f"({text})"
            case terms.Pair(variable, restrictor):
                return f"{self._operand(variable)}, {self(restrictor)}"
            case terms.EpsilonTerm(binder, body):
                return f"({self._symbol(binder)}, {self(body)})"
            case terms.Lambda(variable, body):
                return self._symbol("{}^").format(variable) + self(body)
            case terms.Opaque(pieces):
                return "".join(p if isinstance(p, str) else self(p) for p in pieces)
        return self._record_formula(formula)

    def _record_formula(self, formula: Formula) -> str:
        match formula:
            case terms.Field():
                return self._symbol(":").join(self.field_parts(formula))
            case terms.Record():
                return f"[{self._symbol('|').join(map(self, in_reading_order(formula)))}]"
            case terms.OldRecord():
                rows = [self._symbol(":").join(row) for row in self.old_record_rows(formula)]
                return f"[{self._symbol('|').join(rows)}]"
            case terms.Path(root, path):
                return ".".join([self._operand(root), *path])
            case terms.Merge(left, right):
                return f"({self._operand(left)} ++ {self._operand(right)})"
        raise TypeError(f"{type(formula).__name__} has no notation")

    def field_parts(self, field: terms.Field) -> tuple[str, str]:
        """What stands before the colon, and what after."""
        content = self._operand(field.content) if field.content else ""
        if field.type is None:
            return field.label, content
        return field.label + (content and self._symbol("==") + content), self(field.type)

    def old_record_rows(self, record: terms.OldRecord) -> list[tuple[str, str]]:
        starred = record.head if len(record.fields) > 1 else None
        return [
            ("*" * (number == starred) + field.label, self.field_parts(field)[1])
            for number, field in enumerate(record.fields)
        ]

    def _label(self, label: Label) -> str:
        symbol = self._symbol
        match label:
            case labels.Ty() | labels.Fo() | labels.Tn():
                return f"{symbol(type(label).__name__.lower())}({self(label.children[0])})"
            case labels.Feature(name):
                return f"+{name}"
            case labels.Bottom():
                return symbol("!")
            case labels.Requirement(inner):
                return f"?{self(inner)}"
            case labels.Not(inner):
                return f"¬{self(inner)}"
            case labels.Exists(inner):
                return symbol("Ex.") + self(inner)
            case labels.Modal(modality, inner, box):
                return ("[{}]" if box else symbol("<{}>")).format(self(modality)) + self(inner)
            case labels.AllOf(parts) | labels.AnyOf(parts):
                joint = symbol("&" if isinstance(label, labels.AllOf) else "||")
                return "(" + f" {joint} ".join(map(self, parts)) + ")"
        return self._named_label(label)

    def _named_label(self, label: Label) -> str:
        match label:
            case labels.Relation(name, arguments) if name == SCOPE:
                return f"{name}({'<'.join(map(self._operand, arguments))})"
            case labels.Relation(name, arguments):
                return (
                    f"{name}({self._symbol(',').join(map(self._operand, arguments))})"
                    if arguments
                    else name
                )
            case labels.SpeechAct(name, actor, keys, arguments):
                named = [f"{k}:{self._operand(a)}" for k, a in zip(keys, arguments, strict=True)]
                return f"sa:{name}({', '.join([self._operand(actor), *named])})"
            case labels.Equal(left, right):
                return f"{self._operand(left)}={self._operand(right)}"
            case labels.Subtype(formula, pattern):
                return self._operand(formula) + self._symbol("<<") + self._operand(pattern)
            case labels.Subsumes(modality):
                return f"subsumes({self._symbol('<{}>').format(self(modality))})"
            case labels.ContextTree(inner):
                return f"context_tree({self(inner)})"
            case labels.TriggeredBy(actions, inner):
                return f"triggered_by({self(actions)}, {self(inner)})"
        raise TypeError(f"{type(label).__name__} has no notation")


ASCII = Notation()
UNICODE = Notation(
    {
        **{"ty": "Ty", "fo": "Fo", "tn": "Tn", "!": "[↓]⊥", "Ex.": "∃x.", "{}>{}": "{}→{}"},
        **{"eps": "ε", "tau": "τ", "iota": "ι", "{}^": "λ{}.", ",": ", "},
        **{"&": "∧", "||": "∨", "subset": "⊆", "overlap": "○", "<<": " ⊑ "},
        **{"==": "=", ":": " : ", "|": " | ", "<{}>": "⟨{}⟩"},
        **{"\\/0": "↓₀", "\\/1": "↓₁", "\\/*": "↓*", "\\/U": "↓ᵤ", "\\/L": "L", "/\\": "↑"},
        **{"/\\0": "↑₀", "/\\1": "↑₁", "/\\*": "↑*", "/\\U": "↑ᵤ", "/\\L": "L⁻¹", "/\\C": "↑C"},
    }
)


def as_ascii(value: Value) -> str:
    """A type, formula or label as the grammar files write it: `?ty(e>t)`."""
    return ASCII(value)


def as_unicode(value: Value) -> str:
    """A type, formula or label as the literature writes it: `?Ty(e→t)`."""
    return UNICODE(value)
