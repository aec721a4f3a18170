"""A derivation, in the order in which the head-corner parser builds it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from engine.errors import LimitError
from engine.formalisms.interface import Analysis, Step
from engine.formalisms.ovis.compiling import Entry
from engine.formalisms.ovis.head_corner import Item
from engine.formalisms.ovis.printing import Printer
from engine.formalisms.ovis.structures import Bindings, Node, fresh, parts_of, settled, term, unify
from engine.formalisms.ovis.types import Types
from engine.speech.updates import Update
from engine.values import cached

MEANING = "sem"
_START = "The parser predicts a head, and climbs from it through the rules that it heads."


class Branch(NamedTuple):
    item: Item
    daughters: tuple[int, ...]
    """Their numbers, in the order in which they were found: the head first."""

    @property
    def left_to_right(self) -> tuple[int, ...]:
        source = self.item.source
        cut = 1 if isinstance(source, Entry) else source.head + 1
        return (*reversed(self.daughters[:cut]), *self.daughters[cut:])


def form_of(sign: Node) -> Node:
    return sign.arcs.get(MEANING) or Node()


def category_of(phrase: Item, types: Types) -> str:
    """A top category says nothing, so it goes by its only daughter."""
    shown = phrase.daughters[0] if len(phrase.daughters) == 1 else phrase
    return Printer(types).written(Node(shown.sign.label))


@dataclass(frozen=True, eq=False)
class Derivation(Analysis):
    """Of a whole string of words, or of the fragments among them."""

    phrases: tuple[Item, ...]
    words: tuple[str, ...]
    types: Types
    said: tuple[Update, ...] = ()

    @cached
    def meaning(self) -> str:
        return "; ".join(Printer(self.types).written(form_of(p.sign)) for p in self.phrases)

    @property
    def updates(self) -> list[str]:
        return [*map(str, self.said)]

    @cached
    def branches(self) -> list[Branch]:
        """Daughters come before their mothers."""
        branches: list[Branch] = []
        done: list[int] = []
        waiting = [(phrase, False) for phrase in reversed(self.phrases)]
        while waiting:
            item, is_ready = waiting.pop()
            if is_ready:
                cut = len(done) - len(item.daughters)
                branches.append(Branch(item, tuple(done[cut:])))
                done[cut:] = [len(branches) - 1]
            else:
                waiting += [(item, True), *[(d, False) for d in reversed(item.daughters)]]
        return branches

    @cached
    def steps(self) -> list[Step]:
        return [Step(0, "The words", _START), *[self._step(b.item) for b in self.branches]]

    @property
    def used(self) -> frozenset[tuple[str, str]]:
        sources = [branch.item.source for branch in self.branches]
        rules = [("rule", source.name) for source in sources if not isinstance(source, Entry)]
        return frozenset([*rules, *[("template", n) for s in sources for n in s.templates]])

    def _step(self, item: Item) -> Step:
        printer, source = Printer(self.types), item.source
        meaning, words = printer.written(form_of(item.sign)), " ".join(item.words)
        category, *heads = [printer.written(Node(i.sign.label)) for i in (item, *item.daughters)]
        if isinstance(source, Entry):
            caption = f"The lexicon has “{words}” as {category}."
            return Step(item.start + 1, f"Word “{words}”", caption, meaning, source.place)
        caption = f"A gap: {category}, with no words."
        if heads:
            others = f" takes {' and '.join(heads[1:])}, and" if heads[1:] else ""
            caption = f"The head, {heads[0]},{others} projects to {category}: “{words}”."
        return Step(0, f"Rule {source.name}", caption, meaning, source.place)

    def signs_after(self, step: int) -> Sequence[Node]:
        """Of the branches built by then, with what their mothers have since found out."""
        signs: list[Node] = []
        bindings: Bindings = {}
        for item, daughters in self.branches[:step]:
            if isinstance(item.source, Entry):
                signs.append(fresh(item.source.sign))
                continue
            mother, *sought = parts_of(fresh(item.source.signs))
            for wanted, daughter in zip(sought, daughters, strict=True):
                unify(wanted, signs[daughter], bindings)
            signs.append(mother)
        with suppress(LimitError):
            if together := settled(term(signs), bindings):
                return parts_of(together[0])
        return [branch.item.sign for branch in self.branches[:step]]
