"""A goal in, strings out."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, get_args

from engine.actions.action import Action
from engine.actions.grammar import Grammar
from engine.budget import Budget, Meter, now
from engine.errors import InputError, LimitError, NotationError
from engine.failures import failure_of
from engine.generation.content import all_constants, spellings
from engine.generation.goal_notation import read_goal
from engine.generation.goals import Goal
from engine.generation.hearer import Hearer
from engine.generation.occasion import Occasion, at_fragment, fed, one_utterance
from engine.generation.revisions import Revisions, commands, conditions
from engine.generation.search import Generator, Output, Strategy
from engine.generation.selection import Offer, WordIndex, put_constants, word_index
from engine.generation.sharing import sharing_work
from engine.generation.shortfall import Shortfall, explain, unsupplied
from engine.generation.space import Space
from engine.generation.states import GeneratorState
from engine.generation.steps import Step
from engine.generation.subsumption import Subsumption
from engine.parsing.conventions import Conventions
from engine.parsing.graphs import StateGraph
from engine.parsing.state import State, Status
from engine.trees.addresses import Address

MOST_STRINGS = 10_000


@dataclass(frozen=True, kw_only=True)
class GenerationResult:
    status: Status
    reason: str | None = None
    """Why there is no string, or why the list was cut."""
    ms: float = 0
    goal: Goal | None = None
    """None if the utterance that should give it has no complete parse."""
    outputs: tuple[Output, ...] = ()
    blamed: tuple[Address, ...] = ()
    """The nodes of the goal that no word supplies."""
    speaker: str | None = None
    space: Space | None = field(default=None, repr=False)
    """None if the search could not start."""

    @property
    def strings(self) -> tuple[str, ...]:
        return tuple(output.text for output in self.outputs)

    @property
    def ambiguous(self) -> tuple[str, ...]:
        return tuple(output.text for output in self.outputs if output.is_ambiguous)

    @property
    def unchecked(self) -> tuple[str, ...]:
        """Those of a long list that the hearer did not get to, and so may be ambiguous."""
        return tuple(output.text for output in self.outputs if output.readings is None)

    @property
    def steps(self) -> Sequence[Step]:
        """Empty unless the search was recorded."""
        return (self.space and self.space.steps) or ()

    def state_graph(self) -> StateGraph:
        return self.space.state_graph() if self.space else StateGraph((), ())

    def as_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"status": self.status, "strings": list(self.strings)}
        data["ambiguous"] = list(self.ambiguous)
        if self.unchecked:
            data["unchecked"] = list(self.unchecked)
        if self.reason:
            data["reason"] = self.reason
        return {**data, "ms": round(self.ms, 3)}


@dataclass(frozen=True, kw_only=True)
class Request:
    """All that decides a generation. `generate` describes the fields."""

    goal: Goal | str | None = None
    utterance: str | None = None
    reading: int = 1
    subtree: Address | None = None
    context: str | Sequence[str] = ()
    begun: str | None = None
    speaker: str | None = None
    search: Strategy | None = "first"
    """None only works out the goal."""
    unambiguous: bool = False
    repeats: bool = False
    """Also give strings that say a phrase twice, if the grammar merges the two into one node."""
    most: int = MOST_STRINGS
    dialogue: bool = False
    record: bool = False
    """Keep a step for each word that is tried."""


def generate(
    grammar: Grammar,
    goal: str | None = None,
    *,
    utterance: str | None = None,
    context: str | Sequence[str] = (),
    begun: str | None = None,
    subtree: str | None = None,
    speaker: str | None = None,
    search: Strategy = "first",
    unambiguous: bool = False,
    dialogue: bool = False,
    budget: Budget | None = None,
    conventions: Conventions | None = None,
) -> GenerationResult:
    """Find strings for a goal, which is given as text or else is the tree of an `utterance`.

    `context` has been said before, and `begun` is the start of this utterance. `subtree` is the
    address of the only node to say. Raises `InputError` for a goal that cannot be read.
    """
    request = Request(
        goal=goal,
        utterance=utterance,
        context=context,
        begun=begun,
        subtree=subtree,
        speaker=speaker,
        search=search,
        unambiguous=unambiguous,
        dialogue=dialogue,
    )
    try:
        return run(grammar, request, budget, conventions)
    except NotationError as error:
        raise InputError(str(error)) from error


def run(
    grammar: Grammar,
    request: Request,
    budget: Budget | None = None,
    conventions: Conventions | None = None,
) -> GenerationResult:
    """As `generate`, but a fault in the text of a goal is a `NotationError`, with its place."""
    if (request.goal is None) == (request.utterance is None):
        raise InputError("Give either a goal or an utterance to take it from.")
    if request.search not in (None, *get_args(Strategy)):
        raise InputError(f"The search is one of {', '.join(get_args(Strategy))}.")
    # Indexing is done once for a grammar, so it counts as loading.
    index = word_index(grammar)
    began = now()
    occasion = Occasion(
        grammar=grammar,
        dialogue=request.dialogue,
        budget=budget or Budget(),
        conventions=conventions or Conventions(),
    )
    try:
        with sharing_work():
            result = _prepare(occasion, request, index)
    except LimitError as error:
        result = GenerationResult(status="limit", reason=f"The search stopped at {error}.")
    return replace(result, ms=(now() - began) * 1000)


def _unparsed(what: str, state: State, goal: Goal | None = None) -> GenerationResult:
    failure = failure_of(state)
    reason = f"{what} {failure.reason if failure else ''}".strip()
    return GenerationResult(status=state.status, reason=reason, goal=goal)


def _prepare(occasion: Occasion, request: Request, index: WordIndex) -> GenerationResult:
    goal = request.goal
    goal = read_goal(goal, occasion.grammar) if isinstance(goal, str) else goal
    source = one_utterance(occasion.turns(request.utterance), "The source of a goal")
    begun = one_utterance(occasion.turns(request.begun), "What has been begun")
    if goal is None and not source:
        raise InputError("There is nothing to take a goal from: the utterance is empty.")
    speaker = request.speaker or (source[0].speaker if source else None)
    to_come = [*[turn.speaker for turn in (*begun, *source)], speaker]
    parser = occasion.after(occasion.turns(request.context), to_come)
    if parser.halt:
        return _unparsed("The context cannot be parsed.", parser, goal)
    parsed = None
    if goal is None:
        parsed = fed(parser, [replace(turn, speaker=turn.speaker or speaker) for turn in source])
        if not parsed.complete:
            return _unparsed("The utterance has no complete parse to give a goal.", parsed)
        goal = Goal.of_parse(parsed, request.reading)
    if request.subtree is not None:
        goal = Goal.of_tree(goal.tree, request.subtree)
    if request.search is None:
        return GenerationResult(status="complete", goal=goal)
    if goal.is_fragment:
        parser = at_fragment(parser, goal)
    if begun:
        parser = fed(parser, begun)
        if parser.halt:
            return _unparsed("What has been begun cannot be parsed.", parser, goal)
        parser = parser.new_utterance() if occasion.dialogue else parser
    hearer = Hearer(parser, goal, speaker, parsed)
    return _search(occasion, replace(request, speaker=speaker), index, hearer)


def _search(
    occasion: Occasion, request: Request, index: WordIndex, hearer: Hearer
) -> GenerationResult:
    grammar, goal, parser = occasion.grammar, hearer.goal, hearer.start
    offers = index.select(goal.vocabulary, goal.blanks)
    words = {w: own for w, own in _in_order(offers, parser) if occasion.can_be_typed(w)}
    # Ellipsis may run the actions of any earlier word again.
    said = [state.word for state in parser.history if state.word]
    usable = list(dict.fromkeys([*words, *said]))
    in_context = occasion.dialogue or any(made.setting.earlier for made in parser.tuples)
    revisions = Revisions.of_words(grammar, usable, in_context=in_context)
    check = Subsumption(goal, revisions, repeats=request.repeats)
    first = GeneratorState.taking_over(parser, check, request.speaker)
    if request.search == "all" and _source_repeats(occasion, request, first):
        check = Subsumption(goal, revisions, repeats=True)
        first = GeneratorState.taking_over(parser, check, request.speaker)
    if first.runaway:
        raise LimitError(first.runaway.limit)
    generator = Generator(
        space=Space(first, words, record=request.record),
        hearer=hearer,
        unambiguous=request.unambiguous,
        most=request.most,
        may_be_silent=bool(request.begun and request.begun.strip()),
    )
    generator.run(request.search or "first")
    space = generator.space
    result = GenerationResult(
        status="limit" if space.cut else "complete",
        reason=space.cut and f"The search stopped at {space.cut}, so strings may be missing.",
        goal=goal,
        outputs=tuple(generator.outputs),
        speaker=request.speaker,
        space=space,
    )
    if generator.outputs:
        return result
    entries = [entry for word in usable for entry in grammar.lexicon.entries(word)]
    shortfall = unsupplied(goal, _supplied([*grammar.rules, *entries], first), index)
    if shortfall is None and not space.cut:
        if check.has_refused_repeat and not generator.refused:
            # A grammar may have no other way to say it, as with an expletive "it".
            again = _search(occasion, replace(request, repeats=True), index, hearer)
            if again.outputs:
                return again
        shortfall = explain(generator, goal, index) if first.tuples else _wrong_start(parser, first)
    if shortfall is None:
        return result
    return replace(result, status="failed", reason=shortfall.reason, blamed=shortfall.nodes)


def _source_repeats(occasion: Occasion, request: Request, first: GeneratorState) -> bool:
    """An utterance that says a phrase twice must still be among the strings for its own tree."""
    if request.repeats or request.begun or first.check.goal.is_fragment:
        return False
    state = first
    for turn in occasion.turns(request.utterance):
        for word in filter(occasion.grammar.lexicon.defines, turn.words):
            state = state.feed(word, request.speaker)
    return state is not first and not state.complete


def _in_order(offers: Sequence[Offer], parser: State) -> list[tuple[str, set[str]]]:
    """Alignment: the words that were said last are tried first."""
    recency = {s.word.casefold(): s.stage for s in parser.history if s.word}
    words: dict[str, set[str]] = {}
    for offer in offers:
        words.setdefault(offer.word, set()).update(offer.constants)
    return sorted(words.items(), key=lambda pair: -recency.get(pair[0].casefold(), 0))


def _supplied(actions: Sequence[Action], first: GeneratorState) -> set[str]:
    """A rule may move a name from any label into a formula, so all that is tested or put counts."""
    done = [command for action in actions for command in commands(action.blocks)]
    found = {name for command in done for name in (*spellings(command), *put_constants(command))}
    found.update(n for action in actions for x in conditions(action.blocks) for n in spellings(x))
    for state in first.history:
        for made in state.tuples:
            found.update(all_constants(made.tree))
    if first.token:
        found.update(name.text for name in (*first.participants, first.token.addressee))
    # A record type says with this predicate what a tree says with +Q.
    return found | {"question"} if first.grammar.uses_records else found


def _wrong_start(parser: State, first: GeneratorState) -> Shortfall:
    mismatch = first.check.mismatch(parser.candidates[0].tree, Meter(parser.budget))
    start = "What has been said so far" if parser.word else "The axiom"
    detail = f": {mismatch}" if mismatch else ""
    return Shortfall(f"{start} does not lead to the goal{detail}.")
