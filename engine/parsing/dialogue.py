"""The dialogue parser: anyone may continue the tree, hesitate, or repair what was said."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import lru_cache, partial
from itertools import islice
from typing import Self

from engine.actions.grammar import Grammar
from engine.budget import Budget, Meter
from engine.errors import LimitError
from engine.formulae.terms import LABEL_SPELLING, Name, Record
from engine.parsing.analysis import Analysis, Token, taking
from engine.parsing.closure import Search
from engine.parsing.conventions import PAUSE, Conventions
from engine.parsing.depth_first import adjusted, analyses
from engine.parsing.graphs import StateEdge, StateGraph
from engine.parsing.grounding import asserted_content
from engine.parsing.repair import repair_edges
from engine.parsing.runaway import Runaway, diagnose
from engine.parsing.state import Halt, State
from engine.parsing.tuples import Exploration, ParserTuple, Setting
from engine.trees.tree import axiom
from engine.values import cached

_MOST_ANALYSES = 60
_ANALYSES_FOR_PREDICTION = 8


class Repair(Enum):
    """What the edit terms so far say about the next word."""

    NONE = auto()
    ALLOWED = auto()
    FORCED = auto()
    RESTART = auto()


@lru_cache(maxsize=256)
def participant(speaker: str) -> Name:
    """The constant for a speaker: lower case like a name, unless that would spell a field label."""
    name = re.sub(r"[^\w'-]+", "_", speaker.strip().lower())
    return Name(name.upper() if LABEL_SPELLING.fullmatch(name) else name)


@dataclass(frozen=True, slots=True)
class _Outlook:
    """The other analyses of the words so far, and the complete trees that they can give."""

    analyses: list[Analysis]
    complete: list[ParserTuple]
    explored: Exploration
    runaway: Runaway | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DialogueState(State):
    """`tuples` are the ways of taking the last word, given the best analysis of those before."""

    analysis: Analysis
    participants: tuple[Name, ...] = ()
    conventions: Conventions = field(default_factory=Conventions)
    repair: Repair = Repair.NONE
    opens_turn: bool = False
    is_repair: bool = False
    """Whether the last word replaced an earlier one."""

    @classmethod
    def start(
        cls, grammar: Grammar, budget: Budget, speakers: Iterable[str], conventions: Conventions
    ) -> Self:
        first = ParserTuple(axiom({}), Setting(0))
        participants = tuple(dict.fromkeys(map(participant, speakers)))
        return cls(
            grammar=grammar,
            budget=budget,
            tuples=(first,),
            explored=Exploration([first]),
            analysis=Analysis(first),
            participants=_with_listener(participants, conventions),
            conventions=conventions,
        )

    def new_utterance(self) -> Self:
        """A new turn changes nothing in itself: the next speaker may continue the tree."""
        return replace(self, opens_turn=True)

    def knows(self, word: str) -> bool:
        return self._edit(word.lower()) is not None or super().knows(word.lower())

    def _edit(self, word: str) -> Repair | None:
        """Edit terms are taken before the lexicon is asked, and add nothing to the tree."""
        if word == PAUSE:
            return self.repair
        if word in self.conventions.hesitations:
            return Repair.ALLOWED if self.repair is Repair.NONE else self.repair
        if word in self.conventions.corrections:
            return Repair.FORCED
        if word in self.conventions.restarts and self.repair is not Repair.NONE:
            return Repair.RESTART
        return None

    def _joined_by(self, speaker: str | None) -> tuple[Name, tuple[Name, ...]]:
        name = participant(speaker or self.speaker or self.conventions.default_speaker)
        known = self.participants if name in self.participants else (*self.participants, name)
        return name, _with_listener(known, self.conventions)

    def _token(self, word: str, speaker: Name, participants: Sequence[Name]) -> Token:
        others = [name for name in participants if name != speaker]
        addressee = others[0] if len(others) == 1 else Name(self.conventions.default_addressee)
        acknowledges = word in self.conventions.acknowledgements
        return Token(word, speaker, addressee, self.stage + 1, self.opens_turn, acknowledges)

    def next_token(self, speaker: str | None) -> tuple[Token, tuple[Name, ...]]:
        """A blank for the speaker's next word, and the participants once it is said."""
        name, participants = self._joined_by(speaker)
        return self._token("", name, participants), participants

    def _after(self, word: str, speaker: str | None) -> Self:
        name, participants = self._joined_by(speaker)
        following = partial(self._next, word, speaker or self.speaker, participants=participants)
        if (repair := self._edit(word.lower())) is not None:
            return following(repair=repair, is_repair=False)
        token, search = self._token(word.lower(), name, participants), self._search()
        try:
            analysis, is_repair = self._analyse(search, token, participants)
        except LimitError as error:
            return following(is_repair=False)._out_of_budget(search, error)
        if analysis is None:
            halt = Halt("failed", self.stage + 1)
            return following(explored=search.found, tuples=(), halt=halt, is_repair=False)
        return following(
            explored=search.found,
            analysis=analysis,
            tuples=(analysis.end, *[edge.end for edge in analysis.untried]),
            repair=Repair.NONE,
            opens_turn=False,
            is_repair=is_repair,
        )

    def _analyse(
        self, search: Search, token: Token, participants: Sequence[Name]
    ) -> tuple[Analysis | None, bool]:
        if self.repair in (Repair.NONE, Repair.ALLOWED):
            found = next(analyses(search, self.analysis, (token,), participants), None)
            if found or self.repair is Repair.NONE:
                return found, False
        edges = repair_edges(search, self.analysis, token, lambda old: self._is_site(old, token))
        return (taking(edges, participants) if edges else None), True

    def _is_site(self, old: Token, new: Token) -> bool:
        if self.repair is not Repair.RESTART:
            return True
        stems = [s for s in self.conventions.restart_stems if old.word.startswith(s)]
        is_same = old.word == new.word or new.word.startswith(tuple(stems))
        return is_same and old.speaker == new.speaker

    def _after_last_word(self, analysis: Analysis, stage: int) -> Setting:
        token = self._token("", *self._joined_by(None))
        return analysis.setting(replace(token, stage=stage))

    def next_setting(self, made: ParserTuple, speaker: str | None) -> Setting:
        return self.analysis.setting(self._token("", *self._joined_by(speaker)))

    @cached
    def _outlook(self) -> _Outlook:
        if self.halt:
            return _Outlook([], [], Exploration())
        search = self._search()
        found = {self.analysis.end.tree: self.analysis}
        complete: list[ParserTuple] = []
        rules = [rule for rule in self.grammar.rules if not rule.starts_tree]
        stage = self.analysis.edge.token.stage if self.analysis.edge else 0
        rivals = analyses(search, self.analysis, (), self.participants)
        try:
            for analysis in islice(rivals, _MOST_ANALYSES):
                if found.setdefault(analysis.end.tree, analysis) is analysis:
                    setting = self._after_last_word(analysis, stage)
                    reached = search.close([analysis.end], rules, setting)
                    complete += [made for made in reached if made.tree.is_complete]
        except LimitError as error:
            # A complete tree that has been found stands; only the list of its rivals is cut short.
            if not complete:
                runaway, explored = diagnose(search, str(error))
                return _Outlook([self.analysis], [], explored, runaway)
        complete.sort(key=lambda made: made.cost)
        return _Outlook(list(found.values()), complete, search.found)

    @property
    def runaway(self) -> Runaway | None:
        return super().runaway or self._outlook.runaway

    @property
    def candidates(self) -> Sequence[ParserTuple]:
        return [analysis.end for analysis in self._outlook.analyses]

    @property
    def complete(self) -> Sequence[ParserTuple]:
        return self._outlook.complete

    def ready_tuples(self, search: Search) -> Iterable[tuple[Sequence[ParserTuple], Setting]]:
        for analysis in self._outlook.analyses[:_ANALYSES_FOR_PREDICTION]:
            setting = self._after_last_word(analysis, self.stage + 1)
            yield adjusted(search, analysis, setting), setting

    @cached
    def grounded(self) -> Record:
        """The content that every participant has asserted or accepted."""
        return asserted_content(self.analysis, self.participants, Meter(self.budget))

    def commitments(self, speaker: str) -> Record:
        """The content that one participant has asserted or accepted."""
        return asserted_content(self.analysis, [participant(speaker)], Meter(self.budget))

    @property
    def is_edit_term(self) -> bool:
        edge = self.analysis.edge
        return bool(self.word) and not self.halt and (not edge or edge.token.stage < self.stage)

    def explorations(self) -> list[Exploration]:
        return [*super().explorations(), self._outlook.explored]

    def state_graph(self) -> StateGraph:
        history = self.history
        nodes, edges, words = [history[0]], [], []
        for state in history[1:]:
            words.append(state.word or "")
            if state.is_edit_term:
                continue
            source = nodes[-1]
            if state.is_repair and not state.halt and state.analysis.edge:
                before = state.analysis.edge.parent.edge
                source = history[before.token.stage if before else 0]
            edges.append(StateEdge(source, state, tuple(words), source is not nodes[-1]))
            nodes.append(state)
            words = []
        return StateGraph(tuple(nodes), tuple(edges))


def _with_listener(participants: tuple[Name, ...], conventions: Conventions) -> tuple[Name, ...]:
    if len(participants) != 1:
        return participants
    pair = tuple(map(participant, conventions.default_pair))
    return pair if participants[0] in pair else participants
