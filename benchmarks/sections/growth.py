"""CPU time and memory as sentences and dialogues grow."""

import tracemalloc
from collections.abc import Iterator
from itertools import cycle, islice
from math import inf
from pathlib import Path
from statistics import median
from time import process_time

import engine
from app.resources import bundled_grammars
from engine.results import split_transcript
from harness import dylan_grammar, in_new_process, print_table

_RUNS = 3
_NO_CLOCK = engine.Budget(seconds=inf, total_seconds=inf)
"""Tracing memory slows a parse several times over."""
_SENTENCE_LENGTHS = (12, 20, 40)
_TURNS = (25, 100, 400)
_DISCOURSE = ("john likes mary", "bill does too", "she sleeps", "the dog likes her")


def _measured(
    folder: Path, utterances: list[str], dialogue: bool, traced: bool
) -> tuple[str, int, int, float]:
    """The status, the trees and their nodes, and the cost: bytes if traced, or else seconds."""
    grammar = engine.load_grammar(folder)
    # Compiling the rules and entries costs the same at any length, and would hide the growth.
    engine.parse(grammar, [" ".join(u.split()[:8]) for u in utterances[:12]], dialogue=dialogue)
    if traced:
        tracemalloc.start()
    began = process_time()
    result = engine.parse(grammar, utterances, dialogue=dialogue, budget=_NO_CLOCK)
    cost = tracemalloc.get_traced_memory()[1] if traced else process_time() - began
    trees = [made.tree for made in result.state.tree_graph().nodes]
    return result.status, len(trees), sum(len(tree.nodes) for tree in trees), cost


def _row(name: str, folder: Path, utterances: list[str], dialogue: bool) -> list[object]:
    status, trees, nodes, peak = in_new_process(_measured, folder, utterances, dialogue, True)
    runs = [in_new_process(_measured, folder, utterances, dialogue, False) for _ in range(_RUNS)]
    seconds = median(cost for *_, cost in runs)
    totals = [f"{trees:,}", f"{nodes:,}", f"{seconds * 1e3:.0f}", f"{peak / 1e6:.1f}"]
    return [name, status, *totals, f"{seconds * 1e6 / nodes:.1f}", f"{peak / nodes:.0f}"]


def _rows(shared: Path) -> Iterator[list[object]]:
    english = bundled_grammars()["english"]
    for words in _SENTENCE_LENGTHS:
        sentence = "john thinks mary knows " * (words // 4 - 1) + "bill likes the dog"
        yield _row(f"Sentence, {words} words", english, [sentence], False)
    for turns in _TURNS:
        yield _row(f"Discourse, {turns} turns", english, [*islice(cycle(_DISCOURSE), turns)], False)
    transcript = (shared / "dylan" / "dialogues" / "burchak.txt").read_text("utf-8")
    for turns in _TURNS:
        lines = [*islice(cycle(split_transcript(transcript)[0]), turns)]
        grammar = dylan_grammar(shared, "2017-english-ttr")
        yield _row(f"Dialogue, {turns} turns", grammar, lines, True)


def run(shared: Path) -> None:
    header = ["Input", "Status", "Trees", "Nodes", "ms", "MB", "µs a node", "Bytes a node"]
    print_table(header, _rows(shared))
