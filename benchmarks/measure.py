"""Measure the figures of docs/performance.md.

    .venv/bin/python benchmarks/measure.py [FOLDER]

FOLDER holds DyLan's grammars and recorded parses, and is ../shared by default.
"""

import json
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter

import engine
from app import create_app
from app.resources import bundled_grammars
from engine.notation.files import RULES, read_path
from engine.results import split_transcript

RUNS = 3
CASE_FILES = (
    "classic.2001-english",
    "classic.2010-aux-VP-Ellipsis",
    "ttr.2013-english-ttr",
    "dialogue.2016-english-ttr-restaurant-search",
    "dialogue.2017-english-ttr",
)
ENDLESS_RULES = (
    "grow\nIF ty(e)\nTHEN make(\\/L)\ngo(\\/L)\nput(ty(e))",
    "grow\nIF ?ty(t)\nTHEN make(\\/L)\ngo(\\/L)\nput(?ty(t))",
    "*grow\nIF Ex.x\nTHEN make(\\/0)\ngo(\\/0)\nput(?ty(e))",
    "grow\nIF ty(e)\nTHEN freshput(S,entity)",
)


def milliseconds(work: Callable[[], object]) -> float:
    began = perf_counter()
    work()
    return (perf_counter() - began) * 1000


def time_per_word(shared: Path, name: str) -> float:
    """A first pass over the file's inputs, in a new process."""
    family, grammar = name.split(".", 1)
    cases = (shared / "conformance" / "cases" / f"{name}.jsonl").read_text("utf-8").splitlines()
    command = [sys.executable, "-m", "app", "parse", str(shared / "dylan" / "grammars" / grammar)]
    command += ["--batch", "-", "--json", *(["--dialogue"] if family == "dialogue" else [])]
    lines = "\n".join(json.dumps(json.loads(case)["input"]) for case in cases)
    output = subprocess.run(command, input=lines, capture_output=True, text=True, check=True).stdout
    answers = [json.loads(line) for line in output.splitlines()]
    parsed = sum(bool(count) for answer in answers for count in answer["states"])
    return float(sum(answer["ms"] for answer in answers) / parsed)


def long_dialogue(shared: Path) -> None:
    grammar = engine.load_grammar(shared / "dylan" / "grammars" / "2017-english-ttr")
    turns = split_transcript((shared / "dylan" / "dialogues" / "burchak.txt").read_text("utf-8"))[0]
    engine.parse(grammar, turns, dialogue=True)
    for repeats in (1, 10, 40):
        results = [engine.parse(grammar, turns * repeats, dialogue=True) for _ in range(RUNS)]
        each = median(result.ms / len(result.states) for result in results)
        print(f"  {len(turns) * repeats:4} turns ({results[0].status}): {each:.2f} ms a word")


def endless_rules() -> float:
    """The longest that the command takes to give up, start-up included."""
    files = read_path(bundled_grammars()["english-intro"])
    times = []
    for rule in ENDLESS_RULES:
        with tempfile.TemporaryDirectory() as folder:
            for name, text in (files | {RULES: f"{files[RULES]}\n\n{rule}"}).items():
                Path(folder, name).write_text(text, "utf-8")
            command = [sys.executable, "-m", "app", "parse", folder, "john likes mary", "--json"]
            times.append(milliseconds(partial(subprocess.run, command, capture_output=True)))
    return max(times)


def step_on_the_server() -> float:
    client = create_app("sqlite://").test_client()
    get = partial(client.get, headers={"HX-Request": "true"})
    return median(milliseconds(partial(get, f"/?text=mary+john+likes&step={n}")) for n in range(50))


def main() -> None:
    shared = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).resolve().parents[2] / "shared")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    print("Parsing, in ms a word")
    for name in CASE_FILES:
        print(f"  {median(time_per_word(shared, name) for _ in range(RUNS)):5.2f}  {name}")
    folders = sorted((shared / "dylan" / "grammars").iterdir())
    loads = [milliseconds(partial(engine.load_grammar, folder)) for folder in folders]
    print(f"Loading a grammar: {median(loads):.0f} ms at the median, {max(loads):.0f} ms at most")
    print("One dialogue, repeated")
    long_dialogue(shared)
    print(f"Stopping an endless rule: {endless_rules() / 1000:.1f} s at most")
    print(f"Drawing a step on the server: {step_on_the_server():.0f} ms at the median")


if __name__ == "__main__":
    main()
