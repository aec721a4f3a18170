"""The generation page, and permanent links to it."""

from dataclasses import replace
from typing import Any, cast

from flask import Blueprint, render_template, request
from werkzeug.datastructures import MultiDict

from app import saving
from app.library import Edition, Loaded, library
from app.store import Trace
from app.views.errors import wants_fragment
from app.views.finding import find_edition
from app.views.generation import GRAINS, GenerationLocation, GenerationStep, steps_shown
from app.workers.pacing import repeatable
from engine import Budget, GenerationResult, InputError
from engine.errors import NotationError
from engine.generation.goal_notation import edit_node, write_goal, write_labels
from engine.generation.goals import Goal
from engine.generation.results import Request, run
from engine.generation.search import Strategy
from engine.notation.decoding import split_lines
from engine.results import reason_for_dialogue

blueprint = Blueprint("generate", __name__, url_prefix="/generate")

_BUDGET = Budget(total_seconds=10)
_MOST_STRINGS = 200


def _generated(edition: Edition, asked: GenerationLocation) -> GenerationResult:
    wanted = Request(
        goal=asked.text,
        utterance=asked.source if asked.text is None else None,
        reading=asked.reading,
        context=tuple(filter(str.strip, split_lines(asked.context))),
        begun=asked.begun or None,
        speaker=asked.speaker or None,
        search=None if asked.search == "none" else cast(Strategy, asked.search),
        unambiguous=asked.unambiguous,
        dialogue=asked.dialogue,
        most=_MOST_STRINGS,
        record=True,
    )
    return library().computed(
        edition,
        wanted,
        lambda loaded: run(loaded.grammar, wanted, _BUDGET),
        lambda result: sum(1 + len(step.state.explored.tuples) for step in result.steps),
    )


def _completed(asked: GenerationLocation, loaded: Loaded) -> GenerationLocation:
    """With a goal to start from, and the parser that the grammar needs."""
    if asked.text is None and asked.source is None:
        examples = [item for item in loaded.examples if not (item.starred or item.context)]
        asked = replace(asked, source=examples[0].sentence if examples else "")
    said = [*split_lines(asked.context), asked.source or "", asked.begun]
    return replace(
        asked, dialogue=asked.dialogue or bool(reason_for_dialogue(loaded.grammar, said))
    )


def _with_node_edited(edition: Edition, asked: GenerationLocation) -> GenerationLocation:
    """`labels` and `say` in the address change the goal's node, and the new goal replaces them."""
    grammar = library().load(edition).grammar
    goal = _generated(edition, replace(asked, search="none")).goal
    if goal is None or asked.node is None:
        return asked
    goal = edit_node(goal, asked.node, request.args["labels"], grammar)
    goal = Goal.of_tree(goal.tree, request.args.get("say") or goal.focus)
    return replace(asked, text=write_goal(goal, grammar), source=None, node=None, step=None)


def _render(edition: Edition, asked: GenerationLocation, **more: Any) -> str:
    grammar, error = library().load(edition).grammar, ""
    result = GenerationResult(status="failed")
    try:
        # A grammar with no suite has no example to start from, and that is no fault of the user's.
        if asked.text is not None or asked.source:
            result = _generated(edition, asked)
        if "labels" in request.args and not asked.is_pinned:
            asked = _with_node_edited(edition, asked)
            result = _generated(edition, asked)
    except NotationError as refused:
        fault = refused.diagnostic
        where = f"Line {fault.place.line}, column" if fault.place.file == "goal" else "Column"
        error = f"{where} {fault.place.column}: {fault.message} {fault.hint}"
    except InputError as refused:
        error = str(refused)
    goal = result.goal
    node = asked.node if goal and asked.node in goal.tree.nodes else None
    is_whole = not wants_fragment()
    return render_template(
        "generate/page.html" if is_whole else "generate/update.html",
        search=GenerationStep(result, replace(asked, node=node)),
        goal_text=write_goal(goal, grammar) if goal and asked.text is None else asked.text or "",
        labels=request.args.get("labels", write_labels(goal, node)) if goal and node else "",
        error=error,
        version=edition.version,
        grammars=library().ds_versions() if is_whole else [],
        grains=GRAINS,
        **{"trace": None, **more},
    )


def _opened(query: MultiDict[str, str]) -> tuple[Edition, GenerationLocation]:
    asked = GenerationLocation.read(query)
    edition, draft = find_edition(asked.grammar, asked.version, asked.draft)
    version = edition.version
    asked = replace(
        asked, grammar=version.name, version=version.number, draft=draft.id if draft else None
    )
    return edition, _completed(asked, library().load(edition))


@blueprint.get("")
def page() -> str:
    return _render(*_opened(request.args))


@blueprint.post("/share")
@repeatable
def share() -> str:
    edition, asked = _opened(request.form)
    search = GenerationStep(_generated(edition, asked), asked)
    step = search.current
    record = {
        "kind": "generation",
        "query": asked.subject(),
        "status": search.result.status,
        "strings": search.result.strings,
        "by": asked.by,
        # What was tried, and not its number, which a later engine may change.
        "step": step and [*step.words, step.word, step.outcome],
    }
    return render_template("trace/share.html", trace_id=saving.pin(edition, record), has_file=False)


def generation_page(trace: Trace) -> str:
    record, version = trace.record, trace.version
    edition = library().edition(version, trace.changes)
    own = {k: v for k, v in request.args.items() if k not in (*GenerationLocation.PINNED, "node")}
    asked = GenerationLocation.read(MultiDict({"by": record["by"], **own, **record["query"]}))
    draft = trace.id if trace.changes else None
    asked = replace(
        asked, is_pinned=True, grammar=version.name, version=version.number, draft=draft
    )
    result = _generated(edition, asked)
    if "by" not in request.args:
        tried = [[*step.words, step.word, step.outcome] for step in steps_shown(result)]
        asked = replace(
            asked, step=tried.index(record["step"]) if record["step"] in tried else None
        )
    return _render(edition, asked, trace=trace, is_same=list(result.strings) == record["strings"])
