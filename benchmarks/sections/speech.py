"""Accuracy and CPU time on word graphs, for docs/speech.md."""

from collections.abc import Sequence
from pathlib import Path
from statistics import mean
from time import process_time

from app.resources import bundled_grammars
from engine import Grammar, load_grammar
from engine.formalisms.analysers import adapted
from engine.notation.files import NGRAM_TEXT, read_path
from engine.speech.ds_analyser import DSAnalyser
from engine.speech.evaluation import Reference, Tally, read_references
from engine.speech.graph import WordGraph
from engine.speech.methods import DEFAULT_METHOD, METHODS, Method
from engine.speech.ngrams import Ngrams
from engine.speech.reading import read_graph, read_ngrams
from engine.speech.robust import Reading, understand
from harness import in_new_process, print_table

Result = tuple[Reference, Reading, float]


def _results(
    grammar: Grammar,
    references: Sequence[Reference],
    folder: Path | None,
    method: Method,
    ngrams: Ngrams,
) -> list[Result]:
    """With no folder, the transcripts. Each graph has a new analyser, so none helps the next."""
    method = adapted(method, grammar)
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


def _row(name: str, results: Sequence[Result]) -> list[object]:
    tally = Tally()
    for reference, reading, _ in results:
        tally.add(reference, reading.path.words, reading.units)
    times = [ms for *_, ms in results]
    scores = ["" if score is None else score for score in tally.scores().values()]
    return [name, *scores, round(mean(times)), round(max(times))]


def _rows(folder: Path) -> list[list[object]]:
    files = read_path(bundled_grammars()["travel"])
    grammar = load_grammar(files)
    references = read_references((folder / "dev.jsonl").read_text("utf-8"), "dev.jsonl")
    own = read_ngrams(files[NGRAM_TEXT], NGRAM_TEXT)
    trained = read_ngrams((folder / "train.txt").read_text("utf-8"), "train.txt")
    rows = [_row("transcripts", _results(grammar, references, None, DEFAULT_METHOD, own))]
    for name, ngrams in (("the grammar's n-grams", own), ("train.txt", trained)):
        results = _results(grammar, references, folder, DEFAULT_METHOD, ngrams)
        rows.append(_row(f"graphs, {name}", results))
        rows += [_row("even files", results[::2]), _row("odd files", results[1::2])]
    return rows + [
        _row(method.name, _results(grammar, references, folder, method, trained))
        for method in METHODS.values()
        if method is not DEFAULT_METHOD
    ]


def run(shared: Path) -> None:
    header = ("Input", "WA", "SA", "Match", "Precision", "Recall", "CA", "Mean ms", "Most ms")
    print_table(header, in_new_process(_rows, shared / "data" / "word-graphs"))
