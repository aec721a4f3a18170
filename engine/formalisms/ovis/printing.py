"""Quasi-logical forms and other structures on one line."""

from engine.formalisms.ovis.structures import ANY, CELL, Node, items_of, parts_of
from engine.formalisms.ovis.types import Types


class Printer:
    """It numbers variables as it meets them, so one printer serves one picture."""

    def __init__(self, types: Types) -> None:
        self.types = types
        self._variables: dict[Node, str] = {}

    def written(self, node: Node) -> str:
        label = node.label
        if isinstance(label, str):
            return label
        if label == ANY:
            return self._variables.setdefault(node, f"x{len(self._variables) + 1}")
        if isinstance(label, int):
            features = ",".join([f"{name}:{self.written(v)}" for name, v in node.arcs.items()])
            return self.types.written(label) + (f"[{features}]" if features else "")
        if label == CELL:
            items, end = items_of(node)
            inside = ",".join([self.written(item) for item in items])
            return f"[{inside}]" if end.label == "[]" else f"[{inside}|{self.written(end)}]"
        functor, *arguments = [self.written(part) for part in parts_of(node)]
        if functor == "^" and len(arguments) == 2:
            return f"λ{arguments[0]}.{arguments[1]}"
        return f"{functor}({','.join(arguments)})"
