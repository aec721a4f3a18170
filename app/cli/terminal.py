"""Results for people at a terminal. All text goes through `Text`, so none is markup."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from rich.console import Console
from rich.progress import track
from rich.table import Table
from rich.text import Text
from rich.tree import Tree as Outline

from app.stepping.explorer import Explorer
from app.wording import CHANGE_WORDS, STATUS_WORDS, counted, percent
from engine import ParseResult, as_unicode
from engine.formalisms.interface import Outcome
from engine.notation.suites import Item
from engine.suites.comparison import CHANGES, Comparison
from engine.suites.running import Definition
from engine.trees.addresses import ROOT, Address
from engine.trees.labels import Requirement
from engine.trees.tree import Tree

T = TypeVar("T")

_EDGE_NAMES = {"*": " (unfixed)", "U": " (locally unfixed)", "L": " (LINK)"}
_DEEPEST_DRAWN = 40


def _status(status: str) -> Text:
    return Text(STATUS_WORDS[status], "bold green" if status == "complete" else "bold red")


def _with_probabilities(readings: list[str], shares: Sequence[float] | None) -> list[str]:
    if shares is None:
        return readings
    return [f"{percent(share):>6}  {text}" for text, share in zip(readings, shares, strict=True)]


def show_result(result: ParseResult | Outcome) -> None:
    console = Console()
    summary = f": {counted(len(result.readings), 'reading')}"
    console.print(
        _status(result.status) + Text(f". {result.failure.reason}" if result.failure else summary),
        soft_wrap=True,
    )
    if isinstance(result, Outcome):
        _show_analyses(result, console)
        return
    readings = [as_unicode(reading) for reading in result.readings]
    for reading in _with_probabilities(readings, result.probabilities):
        console.print(Text(f"  {reading}"), soft_wrap=True)
    if result.meanings and not result.readings:
        console.print(Text(f"Meaning so far: {as_unicode(result.meanings[0])}"), soft_wrap=True)
    console.print()
    console.print(_outline(Explorer(result.state, result).default_end.tree, ROOT))
    words = [word for utterance in result.utterances for word in utterance.words]
    counts = ", ".join(f"{word} {n}" for word, n in zip(words, result.states, strict=True))
    console.print(Text(f"\nTrees after each word: {counts} ({result.ms:.0f} ms)", "dim"))


def _show_analyses(outcome: Outcome, console: Console) -> None:
    for analysis in outcome.analyses if outcome.readings else outcome.analyses[:1]:
        for line in filter(None, (analysis.meaning, *analysis.updates)):
            console.print(Text(f"  {line}"), soft_wrap=True)
    table = Table(box=None, show_header=False, padding=(0, 2, 0, 0))
    for _ in range(3):
        table.add_column(overflow="fold")
    for step in outcome.analyses[0].steps[1:]:
        word = outcome.words[step.word - 1] if step.word and outcome.states else ""
        table.add_row(Text(word, "bold"), Text(step.name, "dim"), Text(step.meaning))
    console.print()
    console.print(table)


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


def with_progress(things: Iterable[T], total: int, doing: str) -> Iterable[T]:
    errors = Console(stderr=True)
    return track(
        things, doing, total, console=errors, transient=True, disable=not errors.is_terminal
    )


def show_table(inputs: Sequence[str], answers: Iterable[dict[str, Any]]) -> None:
    table = Table(box=None)
    for heading in ("Input", "Status", "Readings, or why there are none"):
        table.add_column(heading, overflow="fold")
    for answer, text in zip(with_progress(answers, len(inputs), "Parsing"), inputs, strict=True):
        readings = _with_probabilities(answer["readings"], answer.get("probabilities"))
        outcome = answer["failure"]["reason"] if "failure" in answer else "\n".join(readings)
        table.add_row(Text(text), _status(answer["status"]), Text(outcome))
    Console().print(table)


def show_suite(results: Sequence[Comparison], unused: Sequence[Definition]) -> None:
    console = Console(soft_wrap=True)
    failures = [result.now for result in results if not result.now.passes]
    for verdict in failures:
        place = f"{verdict.item.place.file}:{verdict.item.place.line}"
        console.print(Text.assemble(("✗ ", "bold red"), _input(verdict.item), "  ", (place, "dim")))
        console.print(Text(f"    {verdict.complaint}"))
    for change in CHANGES:
        if changed := [result for result in results if result.change == change]:
            console.print(Text(f"\n{CHANGE_WORDS[change]}: {len(changed)}", "bold"))
        for result in changed:
            console.print(Text(f"  {_input(result.now.item)}"))
            data = result.as_json()
            for sign, key in (("-", "removed"), ("+", "added")):
                for reading in data[key]:
                    console.print(Text(f"    {sign} {reading}"))
    if results[0].before and not any(result.change for result in results):
        console.print("No item has changed.")
    for kind in ("rule", "template"):
        if names := [name for its_kind, name in unused if its_kind == kind]:
            console.print(Text(f"\n{kind.title()}s that no test used: {', '.join(names)}", "dim"))
    summary = f"{len(results) - len(failures):,} of {counted(len(results), 'item')} passed."
    console.print(Text(f"\n{summary}", "bold red" if failures else "bold green"))


def _input(item: Item) -> str:
    return " / ".join([*item.context, "*" * item.starred + item.sentence])
