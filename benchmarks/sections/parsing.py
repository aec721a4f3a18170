"""CPU time a word, in a first pass over distinct inputs."""

from pathlib import Path
from statistics import median
from time import process_time

import engine
from app.resources import bundled_grammars
from harness import RUNS, dylan_grammar, in_new_process, print_table, recorded_inputs
from inputs import suite_inputs

DYLAN_MS_A_WORD = {
    "classic.2001-english": 12,
    "classic.2010-aux-VP-Ellipsis": 46,
    "ttr.2013-english-ttr": 43,
    "dialogue.2016-english-ttr-restaurant-search": 5.4,
    "dialogue.2017-english-ttr": 6.1,
}
"""Recorded on this kind of machine, warmed up and with logging off. DyLan is not run here."""
BUNDLED = {"english": False, "english-ttr": True, "japanese": False}
"""Whether each is for the dialogue parser."""


def first_pass(folder: Path, inputs: list[list[str]], dialogue: bool) -> list[tuple[float, int]]:
    """For each input, its CPU time in ms and the number of words that were accepted."""
    grammar = engine.load_grammar(folder)
    timings = []
    for utterances in inputs:
        began = process_time()
        result = engine.parse(grammar, utterances, dialogue=dialogue)
        timings.append(((process_time() - began) * 1000, sum(map(bool, result.states))))
    return timings


def ms_a_word(folder: Path, inputs: list[list[str]], dialogue: bool) -> float:
    passes = [in_new_process(first_pass, folder, inputs, dialogue) for _ in range(RUNS)]
    return median(sum(ms for ms, _ in each) / sum(words for _, words in each) for each in passes)


def _against_dylan(shared: Path, name: str) -> list[object]:
    family, grammar = name.split(".", 1)
    inputs = recorded_inputs(shared, name)
    ours = ms_a_word(dylan_grammar(shared, grammar), inputs, family == "dialogue")
    theirs = DYLAN_MS_A_WORD[name]
    return [f"`{name}`", f"{ours:.2f}", theirs, f"{theirs / ours:.0f}"]


def _bundled(name: str) -> list[object]:
    ours = ms_a_word(bundled_grammars()[name], suite_inputs(name), BUNDLED[name])
    return [f"`{name}`", f"{ours:.2f}"]


def run(shared: Path) -> None:
    rows = (_against_dylan(shared, name) for name in DYLAN_MS_A_WORD)
    print_table(["Inputs", "ms a word", "DyLan", "Times as fast"], rows)
    print()
    print_table(["Suite of", "ms a word"], map(_bundled, BUNDLED))
