"""Parse results for people at a terminal. All text goes through `Text`, so none is markup."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.progress import track
from rich.table import Table
from rich.text import Text
from rich.tree import Tree as Outline

from app.stepping.explorer import Explorer
from app.wording import STATUS_WORDS, counted
from engine import ParseResult, as_unicode
from engine.trees.addresses import ROOT, Address
from engine.trees.labels import Requirement
from engine.trees.tree import Tree

_EDGE_NAMES = {"*": " (unfixed)", "U": " (locally unfixed)", "L": " (LINK)"}
_DEEPEST_DRAWN = 40


def _status(status: str) -> Text:
    return Text(STATUS_WORDS[status], "bold green" if status == "complete" else "bold red")


def show_result(result: ParseResult) -> None:
    console = Console()
    summary = f": {counted(len(result.readings), 'reading')}"
    console.print(
        _status(result.status) + Text(f". {result.failure.reason}" if result.failure else summary),
        soft_wrap=True,
    )
    for reading in result.readings:
        console.print(Text(f"  {as_unicode(reading)}"), soft_wrap=True)
    if result.meanings and not result.readings:
        console.print(Text(f"Meaning so far: {as_unicode(result.meanings[0])}"), soft_wrap=True)
    console.print()
    console.print(_outline(Explorer(result.state, result).default_end.tree, ROOT))
    words = [word for utterance in result.utterances for word in utterance.words]
    counts = ", ".join(f"{word} {n}" for word, n in zip(words, result.states, strict=True))
    console.print(Text(f"\nTrees after each word: {counts} ({result.ms:.0f} ms)", "dim"))


def _outline(tree: Tree, address: Address) -> Outline:
    line = Text.assemble((address + _EDGE_NAMES.get(address[-1], ""), "dim"), "  ")
    line += Text(", ").join(
        Text(as_unicode(label), "yellow" if isinstance(label, Requirement) else "")
        for label in tree.nodes[address].labels
    )
    outline = Outline(line + Text(" ◇" if address == tree.pointer else "", "bold"))
    for daughter in (address + step for step in "*U01L"):
        if daughter in tree.nodes:
            too_deep = len(daughter) > _DEEPEST_DRAWN
            outline.children.append(Outline("…") if too_deep else _outline(tree, daughter))
    return outline


def show_table(inputs: Sequence[str], answers: Iterable[dict[str, Any]]) -> None:
    table = Table(box=None)
    for heading in ("Input", "Status", "Readings, or why there are none"):
        table.add_column(heading, overflow="fold")
    errors = Console(stderr=True)
    progress = track(
        answers,
        "Parsing",
        len(inputs),
        console=errors,
        transient=True,
        disable=not errors.is_terminal,
    )
    for answer, text in zip(progress, inputs, strict=True):
        outcome = (
            answer["failure"]["reason"] if "failure" in answer else "\n".join(answer["readings"])
        )
        table.add_row(Text(text), _status(answer["status"]), Text(outcome))
    Console().print(table)
