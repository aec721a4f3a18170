"""The bundled grammars give the same answers under any hash seed, and in any thread."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

import engine
from engine import Budget
from engine.notation.files import TEST_SET, read_path
from engine.notation.suites import read_suite
from engine.results import reason_for_dialogue
from support import ROOT, RULES

NAMES = ["english", "english-ttr", "japanese"]
UNHURRIED = Budget(seconds=600, total_seconds=600)


def files_and_inputs(name):
    files = read_path(ROOT / "grammars" / name)
    short = [i.utterances for i in read_suite(files[TEST_SET]) if len(i.sentence.split()) <= 5]
    return files, Random(0).sample(short, 6)


def answer(grammar, utterances):
    dialogue = bool(reason_for_dialogue(grammar, utterances))
    result = engine.parse(grammar, utterances, dialogue=dialogue, budget=UNHURRIED)
    trees = [
        {address: [*map(engine.as_ascii, node.labels)] for address, node in tree.nodes.items()}
        for tree in result.state.trees
    ]
    return result.as_json() | {"ms": 0, "trees": trees}


def everything():
    found = []
    for files, inputs in map(files_and_inputs, NAMES):
        grammar = engine.load_grammar(files)
        broken = engine.load_grammar(files | {RULES: files[RULES].replace("(X)", "(X", 9)})
        found += [*[answer(grammar, given) for given in inputs], *map(str, broken.diagnostics)]
    return json.dumps(found)


def test_any_hash_seed():
    expected = everything()
    for seed in "12":
        paths = os.pathsep.join([str(ROOT), str(ROOT / "tests")])
        settings = os.environ | {"PYTHONHASHSEED": seed, "PYTHONPATH": paths}
        run = subprocess.run([sys.executable, __file__], env=settings, capture_output=True)
        assert run.stdout.decode() == expected


@pytest.mark.parametrize("name", NAMES)
def test_threads_that_race_to_fill_a_new_grammar(name):
    files, inputs = files_and_inputs(name)
    alone, shared = engine.load_grammar(files), engine.load_grammar(files)
    expected = [answer(alone, given) for given in inputs]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(12) as pool:
            assert list(pool.map(lambda given: answer(shared, given), inputs * 2)) == expected * 2
    finally:
        sys.setswitchinterval(interval)


if __name__ == "__main__":
    sys.stdout.write(everything())
