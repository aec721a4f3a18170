"""Every string for each recorded parse, each parsed again. This takes minutes."""

import json
from pathlib import Path
from statistics import median

import engine
from engine.errors import LimitError
from engine.generation.hearer import Hearer
from sections.generation import SWEPT


def parses_to_goal(parser: Hearer, text: str) -> bool:
    try:
        hearing = parser.hear(text.split(), may_pass=False)
    except LimitError:
        return False
    return bool(hearing and hearing.finds_goal)


def sweep(shared: Path, name: str) -> None:
    grammar = engine.load_grammar(shared / "dylan" / "grammars" / name.partition(".")[2])
    lines = (shared / "conformance" / "cases" / f"{name}.jsonl").read_text("utf-8").splitlines()
    cases = [case for case in map(json.loads, lines) if "complete" in case["status"]]
    sentences = [case["input"][0] for case in cases if len(case["input"]) == 1]
    exceptions, strings, times = 0, 0, []
    for sentence in sentences:
        result = engine.generate(grammar, utterance=sentence, search="all")
        wrong = list(result.strings)
        if result.goal:
            parser = Hearer(engine.start(grammar), result.goal, None)
            wrong = [text for text in result.strings if not parses_to_goal(parser, text)]
        if wrong or sentence not in result.strings or result.status != "complete":
            exceptions += 1
            print(f"    {sentence}: {result.status}, {len(wrong)} wrong. {result.reason or ''}")
        strings += len(result.strings)
        times.append(result.ms)
    print(
        f"  {name}: {len(sentences)} cases, {exceptions} exceptions, {strings:,} strings;"
        f" {median(times):.0f} ms at the median, {max(times):,.0f} ms at most"
    )


def run(shared: Path) -> None:
    for name in SWEPT:
        sweep(shared, name)
