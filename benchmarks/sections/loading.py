"""CPU time in ms to load a grammar, to check it, and to do both again after an edit."""

from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import process_time

import engine
from engine.notation.files import RULES, read_path
from harness import RUNS, dsw_cpu_ms, in_new_process, print_table
from inputs import bundled_files, with_large_lexicon

_NEW_RULE = "\n\nnew-rule\nIF +new\nTHEN put(+newer)\nELSE abort\n"


def _stages(files: dict[str, str]) -> list[float]:
    began = process_time()
    grammar = engine.load_grammar(files)
    # All that a parse waits for: the index of spellings, and the first word with its entries.
    grammar.lexicon.lists("?!")
    engine.start(grammar, dialogue=grammar.needs_dialogue).feed(grammar.lexicon.words[0])
    loaded = process_time()
    _ = grammar.diagnostics
    checked = process_time()
    _ = engine.load_grammar(files | {RULES: files.get(RULES, "") + _NEW_RULE}).diagnostics
    seconds = loaded - began, checked - loaded, process_time() - checked
    return [1000 * each for each in seconds]


def _medians(files: dict[str, str], runs: int = RUNS) -> list[float]:
    timings = [in_new_process(_stages, files) for _ in range(runs)]
    return [median(stage) for stage in zip(*timings, strict=True)]


def run(shared: Path) -> None:
    folders = sorted((shared / "dylan" / "grammars").iterdir())
    dylan = [*zip(*[_medians(read_path(folder), runs=1) for folder in folders], strict=True)]
    rows = {
        f"DyLan's {len(folders)}, the median": [median(stage) for stage in dylan],
        f"DyLan's {len(folders)}, the slowest": [max(stage) for stage in dylan],
        **{f"`{n}`": _medians(bundled_files(n)) for n in ("english", "english-ttr", "japanese")},
        "`english` with 40,000 rows": _medians(with_large_lexicon(40_000), runs=3),
    }
    print_table(
        ["Grammar", "Load, and take a word", "Check", "Load and check after an edit"],
        ([name, *[f"{ms:.0f}" for ms in stages]] for name, stages in rows.items()),
    )
    command = ["parse", "english", "john likes mary", "--json"]
    with TemporaryDirectory() as bytecode:
        # The first run compiles the bytecode.
        times = [dsw_cpu_ms(command, bytecode) for _ in range(1 + RUNS)][1:]
    print(f'\n`dsw parse english "john likes mary" --json`, start to end: {median(times):.0f} ms')
