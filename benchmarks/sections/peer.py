"""The PyPI package dynamicsyntax beside ours, on the inputs that it accepts.

It is installed in a temporary environment, and called only through its public API.
"""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import engine
from harness import ROOT, RUNS, cpu_ms, dylan_grammar, in_new_process, print_table, recorded_inputs
from sections.parsing import first_pass

PEER = "dynamicsyntax==0.2.6"
GRAMMAR = "2015-english-ttr"


def _installed(folder: str) -> Path:
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    python = Path(folder, "bin", "python")
    done = subprocess.run([python, "-m", "pip", "install", PEER], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{PEER} could not be installed:\n{done.stderr}")
    return python


def _peer_pass(python: Path, grammar: Path, turns: list[str]) -> Any:
    task = json.dumps({"grammar": str(grammar), "inputs": [turn.split(": ", 1) for turn in turns]})
    command = [str(python), "-I", str(ROOT / "benchmarks" / "peer_driver.py")]
    done = subprocess.run(
        command, input=task, cwd=python.parents[1], capture_output=True, text=True, check=True
    )
    return json.loads(done.stdout.splitlines()[-1])


def _load(grammar: Path) -> float:
    return cpu_ms(partial(engine.load_grammar, grammar))


def run(shared: Path) -> None:
    grammar = dylan_grammar(shared, GRAMMAR)
    # The peer's `parse` takes one utterance.
    turns = [case[0] for case in recorded_inputs(shared, f"dialogue.{GRAMMAR}") if len(case) == 1]
    theirs, ours = [], []
    with TemporaryDirectory() as folder:
        python = _installed(folder)
        for _ in range(RUNS):
            theirs.append(_peer_pass(python, grammar, turns))
            ours.append(in_new_process(first_pass, grammar, [[turn] for turn in turns], True))
    accepted = [number for number, (_, ok) in enumerate(theirs[0]["timings"]) if ok]
    words = sum(len(turns[number].split()) - 1 for number in accepted)
    their_ms = median(sum(each["timings"][n][0] for n in accepted) / words for each in theirs)
    our_ms = median(sum(each[n][0] for n in accepted) / words for each in ours)
    their_load = median(each["load"] for each in theirs)
    our_load = median(in_new_process(_load, grammar) for _ in range(RUNS))
    print(f"It accepts {len(accepted)} of {len(turns)} inputs, with {words} words.\n")
    print_table(
        ["", "Ours", f"`{PEER}`", "Times as fast"],
        [
            ["ms a word", f"{our_ms:.2f}", f"{their_ms:.1f}", f"{their_ms / our_ms:.0f}"],
            ["ms to load", f"{our_load:.0f}", f"{their_load:.0f}", f"{their_load / our_load:.0f}"],
        ],
    )
