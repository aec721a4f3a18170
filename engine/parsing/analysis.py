"""One analysis of a dialogue: a path of word edges, with what is grounded along it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from engine.actions.context import GROUNDS, NOBODY, OPENS_FLOOR, Antecedent, Situation
from engine.formulae.terms import Name
from engine.parsing.conventions import RELEASE_TURN
from engine.parsing.tuples import ParserTuple, Setting
from engine.trees.tree import Tree

CLAUSE_RULE = "trp"
"""The rule that ends one clause and starts the next: a transition relevance place."""


@dataclass(frozen=True, slots=True)
class Token:
    """A word of the dialogue."""

    word: str
    speaker: Name
    addressee: Name
    stage: int
    opens_turn: bool = False
    acknowledges: bool = False


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Edge:
    """One way of taking a word: computational actions, then an entry."""

    parent: "Analysis"
    token: Token
    end: ParserTuple

    def tuples(self) -> list[ParserTuple]:
        """Those after the parent's tree, the newest first."""
        tuples, start = [], self.parent.end
        made: ParserTuple | None = self.end
        while made and made is not start:
            tuples.append(made)
            made = made.previous
        return tuples

    def closed_clause(self) -> ParserTuple | None:
        """If the word starts a new clause, the last tree of the old one."""
        for made in self.tuples():
            if made.action is None or (made.action.name == CLAUSE_RULE and not made.action.word):
                return made.previous
        return None


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Analysis:
    """The end of a path. It carries all that the next word needs, so no word walks the dialogue."""

    end: ParserTuple
    edge: Edge | None = None
    untried: Sequence[Edge] = ()
    """The other ways of taking the same word, best first."""
    clause_start: int = 0
    horizon: int = 0
    """Words before this stage are never analysed again."""
    grounded: frozenset[tuple[Name, int]] = frozenset()
    """Who has grounded which word of the present clause."""
    salient_tree: Tree | None = None
    earlier: Antecedent | None = None
    floor_open: bool = True

    def edges(self) -> Iterator[Edge]:
        """The path, the newest edge first."""
        edge = self.edge
        while edge:
            yield edge
            edge = edge.parent.edge

    def clause_edges(self) -> Iterator[Edge]:
        return takewhile(lambda edge: edge.token.stage >= self.clause_start, self.edges())

    @property
    def last_speaker(self) -> Name:
        return self.edge.token.speaker if self.edge else NOBODY

    def setting(self, token: Token) -> Setting:
        situation = Situation(
            token.speaker, token.addressee, self.last_speaker, self.floor_open, self.salient_tree
        )
        return Setting(token.stage, self.earlier, situation)


def taking(edges: Sequence[Edge], participants: Sequence[Name]) -> Analysis:
    """The analysis that follows the first edge, and remembers the others."""
    edge, token = edges[0], edges[0].token
    requests = set[str]().union(*[made.bindings for made in edge.tuples()])
    analysis = edge.parent
    if GROUNDS in requests:
        clause = {(token.speaker, old.token.stage) for old in analysis.clause_edges()}
        horizon = max(analysis.horizon, analysis.clause_start)
        analysis = replace(analysis, grounded=analysis.grounded | clause, horizon=horizon)
    if closed := edge.closed_clause():
        analysis = replace(
            analysis,
            clause_start=token.stage,
            # Looking back one clause at most keeps the cost of a word the same in any dialogue.
            horizon=max(analysis.horizon, analysis.clause_start),
            grounded=frozenset(),
            salient_tree=closed.tree,
            earlier=closed.as_antecedent(),
        )
    grounded = analysis.grounded
    if token.word == RELEASE_TURN:
        grounded |= {(token.speaker, token.stage)}
    if token.acknowledges:
        grounded |= {(edge.parent.last_speaker, token.stage)}
    common = [stage for _, stage in grounded if all((p, stage) in grounded for p in participants)]
    return Analysis(
        end=edge.end,
        edge=edge,
        untried=edges[1:],
        clause_start=analysis.clause_start,
        earlier=analysis.earlier,
        grounded=grounded,
        horizon=max([analysis.horizon, *[stage + 1 for stage in common]]),
        salient_tree=edge.end.tree if edge.end.tree.is_complete else analysis.salient_tree,
        floor_open=token.word == RELEASE_TURN or OPENS_FLOOR in requests,
    )
