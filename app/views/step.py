"""Everything that the parse page shows for one step of one path."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from hashlib import sha256
from typing import TypeVar

from app.drawing.boxes import Box
from app.drawing.layout import DrawingError
from app.drawing.pictures import Pictures, part_at
from app.drawing.state_graph import StateGraphPicture
from app.drawing.tree import Style, TreePicture
from app.drawing.tree_graph import TreeGraphPicture
from app.drawing.typesetting import Typesetter, shortened
from app.stepping.captions import Caption, caption
from app.stepping.derivation import Grain
from app.stepping.listing import SourceLine, listing
from app.stepping.meaning import meaning_so_far
from app.stepping.transcript import Turn, text_up_to, transcript
from app.stepping.why_not import Options, near_spellings, options_at
from app.views.location import Location
from app.wording import percent
from engine import State, as_ascii, as_unicode
from engine.errors import LimitError, Place
from engine.explanation.attempts import Attempt
from engine.formulae.terms import Formula
from engine.generation.goal_notation import write_goal
from engine.generation.goals import Goal
from engine.notation.files import TEST_SET
from engine.notation.source import Line
from engine.notation.suites import Item
from engine.parsing.dialogue import DialogueState
from engine.parsing.tuples import ParserTuple
from engine.results import reason_for_dialogue
from engine.values import cached

T = TypeVar("T")

_READINGS_LISTED = 50
_LONGEST_READING = 2000


@dataclass(frozen=True, slots=True)
class Reading:
    text: str
    link: str
    is_chosen: bool
    probability: str = ""


@dataclass(frozen=True, slots=True)
class SetFormula:
    box: Box
    text: str


@dataclass(frozen=True, slots=True)
class UnknownWord:
    word: str
    respelled: dict[str, str]
    """Near spellings, each with a link to the input as it would then be."""
    templates: list[str]
    """Those of the words that would fit in its place."""


class Step:
    def __init__(self, pictures: Pictures, asked: Location, lines: tuple[str, ...]) -> None:
        self.lines = lines
        self.pictures = pictures
        explorer = self.explorer = pictures.explorer
        wanted = explorer.find(asked.tree)
        end = explorer.end_through(wanted) if wanted else explorer.find(asked.path)
        if asked.at and end is None:
            end = explorer.reading_through(asked.at)
        derivation = self.derivation = explorer.derivation(end or explorer.default_end)
        last = len(derivation.frames) - 1
        number = derivation.frame_of[wanted] if wanted else asked.step
        if asked.at and number is None:
            number = derivation.frame_after(asked.at)
        self.number = last if number is None else min(max(number, 0), last)
        self.frame = derivation.frames[self.number]
        path = None if derivation.end is explorer.default_end else explorer.numbers[derivation.end]
        self.location = replace(asked, tree=None, at=None, path=path, step=self.number)

        self.action = self.frame.made.action
        self.part = part_at(derivation, self.number)
        # A result opens clean: no step has been taken yet.
        self._marked = None if number is None else asked.by

    @cached
    def turns(self) -> list[Turn]:
        return transcript(self.explorer)

    @cached
    def listing(self) -> list[SourceLine]:
        return listing(self.action, self.frame.events) if self.action else []

    @cached
    def tree(self) -> TreePicture | str:
        return self.tree_in("whole" if self.location.unfold else "folded")

    def tree_in(self, style: Style) -> TreePicture | str:
        return drawn(lambda: self.pictures.tree(self.derivation, self.number, self._marked, style))

    def caption(self, grain: Grain | None = None) -> Caption:
        return caption(self.derivation, self.number, grain or self.location.by)

    @cached
    def tree_graph(self) -> TreeGraphPicture | str:
        draw = self.pictures.tree_graph
        return drawn(lambda: draw(self.derivation, self.part, self.location.open))

    @cached
    def state_graph(self) -> StateGraphPicture | str:
        return drawn(lambda: self.pictures.state_graph(self.part))

    @cached
    def graphs_key(self) -> str:
        """Equal for the steps that have the same two graphs."""
        # A link leaves out a long text, and different texts can share their pictures.
        here = self.location
        subject = self.pictures.key, here.link(step=None), here.text, self.part.number
        return sha256(repr(subject).encode()).hexdigest()[:16]

    @property
    def has_drawn_graphs(self) -> bool:
        return ((self.graphs_key, "trees"),) in self.pictures.markup

    def kept(self, *subject: Hashable, caller: Callable[[], str]) -> str:
        """Markup that is the same at all those steps. `subject` is whatever else it depends on."""
        return self.pictures.markup.get(((self.graphs_key, *subject),), caller, len)

    def link_to_tree(self, made: ParserTuple) -> str:
        if made in self.derivation.frame_of:
            return self.location.link(step=self.derivation.frame_of[made])
        return self.location.link(tree=self.explorer.numbers[made], path=None, step=None)

    def link_to_stage(self, stage: int) -> str:
        state = self.explorer.states[stage]
        if stage == 0 or stage in self.derivation.frame_of_stage:
            return self.location.link(step=stage and self.derivation.frame_of_stage[stage])
        if not state.tuples:
            return self.location.link(path=None, step=None)
        return self.link_to_tree(self.explorer.ranked(state)[0])

    def number_of_state(self, state: State) -> int:
        return state.stage

    def link_to_state(self, state: State) -> str:
        return self.link_to_stage(state.stage)

    def generation_query(self) -> dict[str, object]:
        """For generating from this parse: from its chosen reading, or else from its last tree."""
        state, end, here = self.explorer.state, self.derivation.end, self.location
        query: dict[str, object] = {
            "grammar": here.grammar,
            "version": here.version,
            "draft": here.draft,
        }
        query |= {
            "context": "\n".join(self.lines[:-1]) or None,
            "dialogue": "1" if self.explorer.is_dialogue else None,
        }
        if end in state.reading_tuples:
            return query | {
                "source": self.lines[-1],
                "reading": state.reading_tuples.index(end) + 1,
            }
        return query | {"text": write_goal(Goal.of_tree(end.tree), state.grammar)}

    def link_to_part(self, direction: int) -> str:
        """The nearest action of the tree graph's part before (-1) or after (1) this one."""
        actions = self.part.actions
        return self.link_to_tree(
            self.derivation.path[actions.stop if direction > 0 else actions.start]
        )

    def link_to_attempt(self, tried: Attempt) -> str | None:
        """To the tree that an action gives, or else to the one that it fails on."""
        if not tried.results:
            return (
                self.link_to_tree(tried.subject) if tried.subject in self.explorer.numbers else None
            )
        edges = self.explorer.rejoinings.get(tried.subject, ())
        reached = [*self.explorer.children[tried.subject], *[edge.target for edge in edges]]
        return next((self.link_to_tree(m) for m in reached if m.tree in tried.results), None)

    def options(self) -> Options:
        return options_at(self.explorer, self.frame.made)

    def unknown_word(self) -> UnknownWord | None:
        state = self.explorer.state
        if state.halt is None or state.halt.status != "unknown-word":
            return None
        word = self.explorer.states[state.halt.stage].word or ""
        text = self.location.text or ""
        whole_word = re.compile(rf"(?<!\w){re.escape(word)}(?!\w)")
        respelled = {
            near: self.location.afresh(
                text=whole_word.sub(near.replace("\\", r"\\"), text), part=self.location.part
            )
            for near in near_spellings(state, word)
        }
        return UnknownWord(word, respelled, self.explorer.fitting_templates)

    def suite_item(self, *, starred: bool) -> Item:
        """The input as an item of a suite, with the readings that it has now."""
        *context, sentence = self.lines
        readings = self.explorer.state.readings
        is_automatic = bool(reason_for_dialogue(self.explorer.state.grammar, self.lines))
        return Item(
            sentence=sentence,
            place=Place(TEST_SET),
            context=tuple(context),
            starred=starred,
            expected=tuple(Line(as_ascii(reading), Place(TEST_SET)) for reading in readings),
            dialogue=None if self.explorer.is_dialogue == is_automatic else not is_automatic,
        )

    def link_opening(self, made: ParserTuple) -> str:
        """The script adds the step, so that the graph is the same at all of them."""
        opened = (*self.location.open, self.explorer.numbers[made])
        return self.location.link(open=opened, step=None)

    def links_adding(self) -> Callable[[str], str]:
        """From a word to the input so far, with that word next."""
        *earlier, line = text_up_to(self.turns, self.frame.stage)
        starts_utterance = self.frame.stage and self.explorer.states[self.frame.stage].word is None
        start = "\n".join([*earlier, f"{line}\n" if starts_utterance else f"{line} ".lstrip()])
        return lambda word: self.location.afresh(text=start + word)

    def readings(self) -> list[Reading]:
        """The formulae of the complete trees; failing those, the meanings of the partial ones."""
        state = self.explorer.state
        choices = [(made.tree.formula, made) for made in state.reading_tuples if made.tree.formula]
        if not choices and self.explorer.result:
            choices = list(state.meaning_tuples)
        return [
            Reading(
                shortened(as_unicode(formula), _LONGEST_READING),
                self.location.link(path=self.explorer.numbers[made], step=None),
                made is self.derivation.end,
                percent(state.probabilities[number]) if state.probabilities else "",
            )
            for number, (formula, made) in enumerate(choices[:_READINGS_LISTED])
        ]

    def meaning(self) -> list[SetFormula]:
        alternatives = meaning_so_far(self.derivation, self.number)
        return [
            _set(side.formula, Typesetter(folding=False, new=side.new)) for side in alternatives
        ]

    def grounded(self) -> SetFormula | None:
        """What everyone had accepted by this step's word."""
        state = self.explorer.states[self.frame.stage]
        try:
            content = state.grounded if isinstance(state, DialogueState) else None
        except LimitError:
            return None
        return _set(content, Typesetter(folding=False)) if content and content.fields else None


def _set(formula: Formula, typesetter: Typesetter) -> SetFormula:
    return SetFormula(typesetter.formula(formula), as_unicode(formula))


def drawn(draw: Callable[[], T]) -> T | str:
    """The picture, or a sentence on why there is none."""
    try:
        return draw()
    except DrawingError as error:
        return str(error)
