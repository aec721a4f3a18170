"""The progress of learning, and its scores, for people at a terminal."""

from collections.abc import Iterable, Mapping
from typing import Any

from rich.console import Console
from rich.progress import Progress as Bars
from rich.table import Table
from rich.text import Text

from app.wording import LEARNING_STAGES, counted
from engine.induction.learning import Progress

_TABLES = {
    "dylan": "By DyLan's protocol: the nearest of the ten best trees",
    "most_probable": "The most probable complete parse",
}
_COLUMNS = {
    "coverage": ("Coverage", ".0%"),
    "precision": ("Precision", ".3f"),
    "recall": ("Recall", ".3f"),
    "f_score": ("F-score", ".3f"),
    "exact": ("Exact", ".0%"),
}


def follow(reports: Iterable[Progress]) -> None:
    errors = Console(stderr=True)
    with Bars(console=errors, transient=True, disable=not errors.is_terminal) as bars:
        tasks = {stage: bars.add_task(doing) for stage, doing in LEARNING_STAGES.items()}
        for report in reports:
            bars.update(tasks[report.stage], completed=report.done, total=report.total)


def show_learning(report: Mapping[str, Any]) -> None:
    console = Console(soft_wrap=True)
    for pair in report["no_hypothesis"]:
        console.print(Text(f"Line {pair['line']}, “{pair['sentence']}”: {pair['reason']}"))
    entries = f"{report['entries']:,} {'entry' if report['entries'] == 1 else 'entries'}"
    learned = f"Learned {entries} for {counted(report['words'], 'word')}"
    source = f"from {counted(report['pairs'], 'pair')} in {report['seconds']:.0f} s."
    console.print(Text(f"{learned} {source}", "bold green"))
    skipped = f"Malformed: {len(report['malformed'])}."
    console.print(Text(f"{skipped} Without a hypothesis: {len(report['no_hypothesis'])}."))
    sample = f"{report['check']['exact']} of {counted(report['check']['pairs'], 'training pair')}"
    console.print(Text(f"As a check, the parser gets {sample} exactly right."))
    console.print(Text(f"The grammar is in {report['out']}."))


def show_scores(scores: Mapping[str, Any]) -> None:
    console = Console()
    parts = {counted(scores["pairs"], "pair"): scores}
    if unseen := scores.get("unseen"):
        parts[f"{counted(unseen['pairs'], 'pair')} whose sentence was not in training"] = unseen
    for heading, part in parts.items():
        console.print(Text(heading, "bold"))
        for key, title in _TABLES.items() if part["pairs"] else ():
            rows = {name: row[key] for name, row in part["scores"].items()}
            table = Table("Entries", box=None)
            for column in rows["all"]:
                table.add_column(_COLUMNS[column][0], justify="right")
            for name, row in rows.items():
                table.add_row(name, *[format(v, _COLUMNS[column][1]) for column, v in row.items()])
            console.print(Text(f" {title}", "italic"), table, "")
