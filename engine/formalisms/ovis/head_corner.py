"""A memoising head-corner parser that finds phrases anywhere in a word graph (section 3.4).

To meet a goal it predicts the words and gaps that could be its head, and climbs from each through
the rules that it heads, with their other daughters as new goals. Goals are weakened to a category,
with no positions, so each is solved once. Whoever has the same goal waits on its table, which is
why gaps and left recursion cannot make it loop.
"""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from engine.budget import Meter
from engine.formalisms.ovis.compiling import Entry, Rule
from engine.formalisms.ovis.structures import Bindings, Node, fresh, parts_of, settled, term, unify
from engine.speech.graph import WordGraph


@dataclass(frozen=True, slots=True, eq=False)
class Item:
    """A phrase; or, while its rule has more daughters, the part of one around its head."""

    sign: Node
    """Of a part: the mother and the daughters still sought, as in `Rule.signs`."""
    start: int
    end: int
    words: tuple[str, ...]
    source: Rule | Entry
    daughters: tuple["Item", ...] = ()
    """In the order in which they were found."""
    size: int = 1


class HeadCornerParser:
    """For one word graph."""

    def __init__(
        self,
        rules: Sequence[Rule],
        entries: Mapping[str, Sequence[Entry]],
        graph: WordGraph,
        meter: Meter,
    ) -> None:
        self._rules, self._entries, self._graph, self._meter = rules, entries, graph, meter
        self._goals: set[object] = set()
        self._headed_by: dict[object, list[Rule]] = defaultdict(list)
        self._agenda: deque[Item] = deque()
        self._known: set[Hashable] = set()
        self._phrases: dict[object, list[Item]] = defaultdict(list)
        # By category, whether it is the phrase's end that counts, and that state.
        self._found: dict[tuple[object, bool, int], list[Item]] = defaultdict(list)
        self._waiting: dict[tuple[object, bool, int], list[Item]] = defaultdict(list)
        # Equal signs are one object, so a unification is done once, wherever its words recur.
        self._signs: dict[Hashable, Node] = {}
        self._combined: dict[tuple[Node, Node], Node | None] = {}

    @property
    def size(self) -> int:
        return len(self._known)

    def parse(self, goal: Node) -> list[Item]:
        """Every phrase that has words and unifies with the goal, wherever it lies."""
        self._predict(goal.label)
        while self._agenda:
            item = self._agenda.popleft()
            if isinstance(item.sign.label, int):
                self._offer(item)
            else:
                self._seek(item)
        found = self._phrases[goal.label]
        return [item for item in found if item.words and unify(goal, item.sign, {})]

    def _predict(self, goal: object) -> None:
        """Follow the head-corner relation down from a category."""
        categories = [goal]
        while categories:
            category = categories.pop()
            if category in self._goals:
                continue
            self._goals.add(category)
            for item in self._words_of(category):
                self._add(item)
            for rule in (rule for rule in self._rules if rule.categories[0] == category):
                self._meter.step()
                if not rule.categories[1:]:
                    gap = self._one_of(parts_of(rule.signs)[0], {})
                    for state in self._graph.leaving if gap else ():
                        self._add(Item(gap or Node(), state, state, (), rule))
                    continue
                categories.append(rule.categories[1])
                self._headed_by[rule.categories[1]].append(rule)
                for head in self._phrases[rule.categories[1]]:
                    self._climb(rule, head)

    def _words_of(self, category: object) -> Iterator[Item]:
        signs: dict[Entry, Node] = {}
        for step in self._graph.transitions:
            self._meter.step()
            for entry in self._entries.get(step.word.lower(), ()):
                if entry.sign.label != category or entry.words[0] != step.word.lower():
                    continue
                if entry not in signs:
                    signs[entry] = self._one_of(entry.sign, {}) or fresh(entry.sign)
                reached: list[tuple[int, tuple[str, ...]]] = [(step.end, (step.word,))]
                for word in entry.words[1:]:
                    onward = ((s, words) for at, words in reached for s in self._graph.leaving[at])
                    longer = ((s.end, (*w, s.word)) for s, w in onward if s.word.lower() == word)
                    reached = list(dict.fromkeys(longer))
                for end, words in reached:
                    yield Item(signs[entry], step.start, end, words, entry)

    def _add(self, item: Item) -> None:
        rule = None if isinstance(item.sign.label, int) else item.source
        key = item.sign, item.start, item.end, item.words, rule
        if key not in self._known:
            self._meter.step()
            self._meter.count_tree(item.size)
            self._known.add(key)
            self._agenda.append(item)

    def _offer(self, phrase: Item) -> None:
        category = phrase.sign.label
        self._phrases[category].append(phrase)
        for rule in self._headed_by[category]:
            self._climb(rule, phrase)
        for place in ((category, True, phrase.end), (category, False, phrase.start)):
            self._found[place].append(phrase)
            for part in self._waiting[place]:
                self._extend(part, phrase)

    def _climb(self, rule: Rule, head: Item) -> None:
        self._extend(Item(rule.signs, head.start, head.start, (), rule), head)

    def _seek(self, part: Item) -> None:
        category, is_leftward = part.sign.arcs["1"].label, _is_leftward(part)
        self._predict(category)
        place = category, is_leftward, part.start if is_leftward else part.end
        self._waiting[place].append(part)
        for phrase in self._found[place]:
            self._extend(part, phrase)

    def _extend(self, part: Item, daughter: Item) -> None:
        self._meter.step()
        pair = part.sign, daughter.sign
        if pair not in self._combined:
            mother, sought, *rest = parts_of(part.sign)
            bindings: Bindings = {}
            fits = unify(sought, daughter.sign, bindings)
            whole = term([mother, *rest]) if rest else mother
            self._combined[pair] = self._one_of(whole, bindings) if fits else None
        if sign := self._combined[pair]:
            left, right = (daughter, part) if _is_leftward(part) else (part, daughter)
            daughters, size = (*part.daughters, daughter), part.size + daughter.size
            words = left.words + right.words
            self._add(Item(sign, left.start, right.end, words, part.source, daughters, size))

    def _one_of(self, node: Node, bindings: Bindings) -> Node | None:
        found = settled(node, bindings)
        if found is None:
            return None
        sign, key = found
        if key not in self._signs:
            # This bounds the memory that signs take.
            self._meter.spend(len(key))
        return self._signs.setdefault(key, sign)


def _is_leftward(part: Item) -> bool:
    return isinstance(part.source, Rule) and 0 < len(part.daughters) <= part.source.head
