"""Measure the figures of docs/speech.md.

    .venv/bin/python benchmarks/speech.py [FOLDER]

FOLDER holds dev.jsonl, the word graphs that it lists, and train.txt. By default it is
../shared/data/word-graphs.
"""

import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import mean
from time import process_time

from app.resources import bundled_grammars
from engine import Grammar, load_grammar
from engine.notation.files import NGRAM_TEXT, read_path
from engine.speech.ds_analyser import DSAnalyser
from engine.speech.evaluation import Reference, Tally, read_references
from engine.speech.graph import WordGraph
from engine.speech.methods import DEFAULT_METHOD, METHODS, Method
from engine.speech.ngrams import Ngrams
from engine.speech.reading import read_graph, read_ngrams
from engine.speech.robust import Reading, understand

Result = tuple[Reference, Reading, float]


def run(
    grammar: Grammar,
    references: Sequence[Reference],
    folder: Path | None,
    method: Method,
    ngrams: Ngrams,
) -> list[Result]:
    """With no folder, the transcripts. Each graph has a new analyser, so none helps the next."""
    method = method.with_word_costs(grammar.domain.word_costs)
    results = []
    for reference in references:
        began = process_time()
        if folder:
            graph = read_graph((folder / reference.file).read_text("utf-8"))
        else:
            graph = WordGraph.of_words(reference.words)
        (reading,) = understand(graph, DSAnalyser(grammar), method, ngrams)
        results.append((reference, reading, (process_time() - began) * 1000))
    return results


def report(name: str, results: Sequence[Result]) -> None:
    tally = Tally()
    for reference, reading, _ in results:
        tally.add(reference, reading.path.words, reading.units)
    times = [ms for *_, ms in results]
    cells = [*tally.scores().values(), round(mean(times)), round(max(times))]
    print(f"{name:34}", *[f"{'-' if cell is None else cell:>6}" for cell in cells], flush=True)


def main() -> None:
    shared = Path(__file__).resolve().parents[2] / "shared"
    folder = Path(sys.argv[1]) if sys.argv[1:] else shared / "data" / "word-graphs"
    files = read_path(bundled_grammars()["travel"])
    grammar = load_grammar(files)
    references = read_references((folder / "dev.jsonl").read_text("utf-8"), "dev.jsonl")
    own = read_ngrams(files[NGRAM_TEXT], NGRAM_TEXT)
    trained = read_ngrams((folder / "train.txt").read_text("utf-8"), "train.txt")
    headings = ("WA", "SA", "match", "prec.", "recall", "CA", "ms", "max ms")
    print(" " * 34, *[f"{heading:>6}" for heading in headings])
    report("transcripts", run(grammar, references, None, DEFAULT_METHOD, own))
    for name, ngrams in (("the grammar's n-grams", own), ("train.txt", trained)):
        results = run(grammar, references, folder, DEFAULT_METHOD, ngrams)
        report(f"graphs, {name}", results)
        report("  even files (tuning)", results[::2])
        report("  odd files (held out)", results[1::2])
    for method in METHODS.values():
        if method is not DEFAULT_METHOD:
            report(method.name, run(grammar, references, folder, method, trained))


if __name__ == "__main__":
    main()
