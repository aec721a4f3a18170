"""A generator state: a parser state that keeps only the trees which subsume the goal."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import NamedTuple, Self

from engine.actions.action import Action
from engine.errors import InputError, LimitError
from engine.formulae.terms import Name
from engine.generation.arrival import difference, is_finished
from engine.generation.mismatches import Mismatch
from engine.generation.revisions import commands
from engine.generation.subsumption import Subsumption
from engine.parsing.analysis import CLAUSE_RULE, Analysis, Edge, Token, taking
from engine.parsing.closure import Search
from engine.parsing.depth_first import analyses, new_trees
from engine.parsing.dialogue import DialogueState
from engine.parsing.state import Halt, State
from engine.parsing.tuples import Exploration, ParserTuple, Setting
from engine.trees.labels import Feature
from engine.trees.nodes import Marks
from engine.values import cached

_ANALYSES_OF_CONTEXT = 8


class Branch(NamedTuple):
    """Trees that see the same context. In a dialogue they all come from one analysis."""

    tuples: Sequence[ParserTuple]
    setting: Setting
    analysis: Analysis | None = None


class Attempt(NamedTuple):
    """A word's entries applied to a state, before any rule has run."""

    word: str
    search: Search
    kept: list[Branch]
    refused: list[tuple[ParserTuple, Mismatch]]

    @property
    def seeds(self) -> list[ParserTuple]:
        return [seed for branch in self.kept for seed in branch.tuples]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GeneratorState(State):
    check: Subsumption
    token: Token | None = None
    """In a dialogue, who is speaking and to whom."""
    participants: tuple[Name, ...] = ()
    branches: tuple[Branch, ...] = ()
    arrived: tuple[ParserTuple, ...] = ()

    @classmethod
    def taking_over(cls, parser: State, check: Subsumption, speaker: str | None) -> Self:
        """Go on from where a parser is, with the trees of it that subsume the goal."""
        state = cls(
            grammar=parser.grammar,
            budget=parser.budget,
            previous=parser.previous,  # type: ignore[arg-type]  # A history may mix kinds of state.
            word=parser.word,
            speaker=speaker,
            stage=parser.stage,
            check=check,
        )
        search = state._search()
        search.found = Exploration([*parser.explored.tuples], [*parser.explored.rejoinings])
        try:
            if not isinstance(parser, DialogueState):
                return state._keeping(search, [Branch(*g) for g in parser.ready_tuples(search)])
            token, participants = parser.next_token(speaker)
            state = replace(state, token=token, participants=participants)
            return state._keeping(search, state._openings(search, parser, token))
        except LimitError as error:
            return state._out_of_budget(search, error)

    def _openings(self, search: Search, parser: DialogueState, token: Token) -> Iterator[Branch]:
        """A turn may continue the last tree, or start a new one."""
        rules = self.grammar.rules
        rivals = analyses(search, parser.analysis, (), self.participants)
        for analysis in islice(rivals, _ANALYSES_OF_CONTEXT):
            setting = analysis.setting(replace(token, stage=self.stage))
            ready = search.close([analysis.end], rules, setting)
            yield Branch(ready, setting, analysis)
            if token.opens_turn and all(rule.name != CLAUSE_RULE for rule in rules):
                for fresh, context in new_trees(search, ready, setting):
                    yield Branch(fresh, context, analysis)

    def _keeping(self, search: Search, branches: Iterable[Branch]) -> Self:
        goal, meter = self.check.goal, search.meter
        mismatch = self.check.mismatch
        kept = [
            Branch([t for t in b.tuples if not mismatch(t.tree, meter)], b.setting, b.analysis)
            for b in branches
        ]
        tuples = tuple(made for branch in kept for made in branch.tuples)
        finished = [made for made in tuples if is_finished(made.tree, goal)]
        return replace(
            self,
            branches=tuple(kept),
            tuples=tuples,
            arrived=tuple(made for made in finished if not difference(made, goal, meter)),
            explored=search.found,
            halt=None if tuples or self.token else Halt("failed", self.stage),
        )

    @cached
    def _ready(self) -> list[Branch]:
        """The trees in which a word may be said, with what it would see."""
        focus, stage = self.check.goal.focus, self.stage + 1
        return [
            Branch(
                [made for made in branch.tuples if made.tree.pointer.startswith(focus)],
                Setting(stage, branch.setting.earlier, branch.setting.situation),
                branch.analysis,
            )
            for branch in self.branches
        ]

    @cached
    def _marks(self) -> set[Marks]:
        ends = [branch.analysis.end for branch in self.branches if branch.analysis]
        return {made.tree.pointed.marks for made in (*self.tuples, *ends)}

    def may_take(self, entries: Sequence[Action]) -> bool:
        """False if a glance at the pointed nodes shows that none of a word's entries applies."""
        return any(entry.needs <= marks for entry in entries for marks in self._marks)

    def attempt(self, word: str) -> Attempt:
        """Raises `LimitError` if the budget for one word runs out."""
        attempt = Attempt(word, self._search(), [], [])
        entries = self.grammar.lexicon.entries(word)
        if self.grammar.has_probabilities and self.check.goal.open_addresses:
            # A learned word that means nothing would fit anywhere, and in any number.
            entries = tuple(entry for entry in entries if not _only_marks(entry))
        for branch in self._ready:
            ready, setting = branch.tuples, branch.setting
            ordinary = [e for e in entries if not e.starred] if branch.analysis else entries
            made = attempt.search.scan(ready, ordinary, setting)
            if branch.analysis and len(ordinary) < len(entries):
                starred = [entry for entry in entries if entry.starred]
                made += attempt.search.scan([branch.analysis.end], starred, setting)
            seeds = []
            for seed in made:
                if mismatch := self.check.mismatch(seed.tree, attempt.search.meter):
                    attempt.refused.append((seed, mismatch))
                else:
                    seeds.append(seed)
            if seeds:
                attempt.kept.append(Branch(seeds, setting, branch.analysis))
        return attempt

    def following(self, attempt: Attempt) -> Self:
        """Close what the attempt kept under the rules. Raises `LimitError` as it does."""
        state = self._next(attempt.word, self.speaker)
        state = state._keeping(attempt.search, state._closed(attempt))
        return state if state.tuples else state.refusing(attempt.search)

    def _closed(self, attempt: Attempt) -> Iterator[Branch]:
        search = attempt.search
        hopeless = partial(self.check.mismatch, meter=search.meter)
        if self.token is None:
            for branch in attempt.kept:
                closed = search.close(branch.tuples, self.grammar.rules, branch.setting, hopeless)
                yield Branch(closed, branch.setting)
            return
        # The goal is one clause, so no second one is begun.
        rules = [rule for rule in self.grammar.rules if not rule.starts_tree]
        token = replace(self.token, word=attempt.word, stage=self.stage)
        edges = {
            seed.tree: Edge(branch.analysis, token, seed)
            for branch in reversed(attempt.kept)
            for seed in reversed(branch.tuples)
            if branch.analysis
        }
        for edge in reversed(edges.values()):
            analysis = taking([edge], self.participants)
            setting = analysis.setting(token)
            yield Branch(search.close([edge.end], rules, setting, hopeless), setting, analysis)

    def refusing(self, search: Search) -> Self:
        halt = Halt("failed", self.stage)
        return replace(self, tuples=(), branches=(), arrived=(), halt=halt, explored=search.found)

    def after_refused(self, attempt: Attempt) -> Self:
        """A dead state, whose tree graph shows the trees that the word did give."""
        return self._next(attempt.word, self.speaker).refusing(attempt.search)

    def _after(self, word: str, speaker: str | None) -> Self:
        try:
            return self.following(self.attempt(word))
        except LimitError as error:
            search = self._search()
            return self._next(word, speaker).refusing(search)._out_of_budget(search, error)

    def new_utterance(self) -> Self:
        raise InputError("A generation is one utterance. Parse its string to go on from it.")

    def ready_tuples(self, search: Search) -> Iterable[tuple[Sequence[ParserTuple], Setting]]:
        return [(b.tuples, replace(b.setting, stage=self.stage + 1)) for b in self.branches]

    def next_setting(self, made: ParserTuple, speaker: str | None) -> Setting:
        setting = next((b.setting for b in self.branches if made in b.tuples), made.setting)
        return replace(setting, stage=self.stage + 1)

    @property
    def candidates(self) -> Sequence[ParserTuple]:
        return sorted(self.tuples, key=lambda made: (made not in self.arrived, made.tree.openness))

    @property
    def complete(self) -> Sequence[ParserTuple]:
        """The tuples that have reached the goal."""
        return () if self.halt else self.arrived


def _only_marks(entry: Action) -> bool:
    done = (command for command in commands(entry.blocks) if command.name != "abort")
    return all(c.name == "put" and isinstance(c.arguments[0], Feature) for c in done)
