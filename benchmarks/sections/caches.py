"""The memory of an engine whose caches have been filled and overfilled."""

import sys
from pathlib import Path
from resource import RUSAGE_SELF, getrusage

import engine
from harness import dylan_grammar, in_new_process, print_table, recorded_inputs
from inputs import bundled_files, suite_inputs, with_large_lexicon
from sections.parsing import BUNDLED, DYLAN_MS_A_WORD

_ROWS = 40_000


def _peak_mb() -> float:
    return getrusage(RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def _peaks(shared: Path) -> list[tuple[str, float]]:
    work = [
        (engine.load_grammar(bundled_files(name)), suite_inputs(name), dialogue)
        for name, dialogue in BUNDLED.items()
    ]
    for name in DYLAN_MS_A_WORD:
        family, folder = name.split(".", 1)
        grammar = engine.load_grammar(dylan_grammar(shared, folder))
        work.append((grammar, recorded_inputs(shared, name), family == "dialogue"))
    peaks = [(f"Loading {len(work)} grammars", _peak_mb())]
    for grammar, inputs, dialogue in work:
        for utterances in inputs:
            engine.parse(grammar, utterances, dialogue=dialogue)
    peaks.append((f"Parsing {sum(len(inputs) for _, inputs, _ in work):,} inputs", _peak_mb()))
    large = engine.load_grammar(with_large_lexicon(_ROWS))
    state, words = engine.start(large).feed("john"), large.lexicon.words
    peaks.append((f"Loading a ninth, of {_ROWS:,} rows", _peak_mb()))
    for count, more in ((4_000, words[::10]), (8_000, words[1::10])):
        for word in more:
            state.feed(word)
        peaks.append((f"Trying {count:,} of its words", _peak_mb()))
    return peaks


def run(shared: Path) -> None:
    peaks = in_new_process(_peaks, shared)
    print_table(["After", "Peak MB of the process"], ([after, f"{mb:.0f}"] for after, mb in peaks))
