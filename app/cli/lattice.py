"""`dsw lattice`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import click

from app.cli.common import grammar_files, json_option, read_text, warn_of_errors, write_json
from engine import DSError, InputError
from engine.errors import LimitError
from engine.formalisms.analysers import adapted, analyser_for, slots_file, slots_of
from engine.formalisms.loading import load_any
from engine.notation.files import NGRAM_TEXT
from engine.speech.analyser import Analyser
from engine.speech.evaluation import Reference, Tally, read_references
from engine.speech.graph import WordGraph
from engine.speech.methods import METHODS, Method, default_method
from engine.speech.ngrams import Ngrams
from engine.speech.reading import MAX_BYTES, read_graph, read_ngrams, unpacked
from engine.speech.robust import STRINGS_PARSED, Reading, understand
from engine.speech.updates import updated


@dataclass(frozen=True)
class _Listener:
    analyser: Analyser
    method: Method
    ngrams: Ngrams | None
    count: int
    strings: int

    def hear(self, read: Callable[[], WordGraph], name: str) -> tuple[list[Reading], float]:
        """The readings, and the milliseconds that they took, with reading the graph."""
        began = perf_counter()
        sizes = {"count": self.count, "strings": self.strings}
        try:
            readings = understand(read(), self.analyser, self.method, self.ngrams, **sizes)
        except LimitError as error:
            raise InputError(f"{name}: {error}") from None
        return readings, (perf_counter() - began) * 1000


@click.command()
@click.argument("grammar")
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option("--ngram", metavar="TEXT_OR_ARPA", help="Sentences to train on, or an ARPA model.")
@click.option("--method", type=click.Choice(list(METHODS)), help="How paths are weighed.")
@click.option("--k-wg", type=float, help="The weight of acoustic costs.")
@click.option("--k-nlp", type=float, help="The cost of a skip or a phrase.")
@click.option("--best", type=click.IntRange(1, 1000), default=1, help="Give this many paths.")
@click.option(
    "--prune",
    type=click.IntRange(0, 100_000),
    default=STRINGS_PARSED,
    help=f"Parse the paths of this many strings; 0 for all. The default is {STRINGS_PARSED}.",
)
@click.option("--score", metavar="JSONL", help="Score the graphs that this file lists.")
@click.option("--transcripts", is_flag=True, help="With --score: parse what was really said.")
@json_option
def lattice(
    grammar: str,
    files: tuple[str, ...],
    ngram: str | None,
    method: str | None,
    k_wg: float | None,
    k_nlp: float | None,
    best: int,
    prune: int,
    score: str | None,
    transcripts: bool,
    as_json: bool,
) -> None:
    """Find the words and semantic units of word graphs.

    GRAMMAR is a folder, a zip, or the name of a bundled grammar. A FILE is in HTK's SLF or the
    typed form, and may be gzipped or `-`.
    """
    if bool(files) == (score is not None) or (transcripts and files):
        raise click.UsageError("Give either word graphs, or --score and a file that lists them.")
    texts = grammar_files(grammar)
    loaded = load_any(texts)
    analyser = analyser_for(loaded)
    warn_of_errors(loaded)
    if not slots_of(loaded):
        where = slots_file(loaded)
        click.echo(f"The grammar has no slots in {where}, so there will be no units.", err=True)
    ngrams = None
    if ngram is not None:
        ngrams = read_ngrams(_read(ngram), ngram)
    elif texts.get(NGRAM_TEXT, "").strip():
        ngrams = read_ngrams(texts[NGRAM_TEXT], NGRAM_TEXT)
    chosen = METHODS[method] if method else default_method(ngrams is not None)
    if chosen.order and ngrams is None:
        raise InputError(f"{chosen.name} needs n-grams. Give --ngram, or add {NGRAM_TEXT}.")
    chosen = adapted(chosen.weighted(k_wg, k_nlp), loaded)
    listener = _Listener(analyser, chosen, ngrams, best, prune)
    if score is None:
        _report(files, listener, as_json)
    else:
        _score(score, listener, transcripts, as_json)


def _read(name: str) -> str:
    try:
        with click.open_file(name, "rb") as stream:
            return unpacked(stream.read(MAX_BYTES + 1), name)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {name}: {getattr(error, 'strerror', error)}.") from None


def _graph_in(name: str) -> Callable[[], WordGraph]:
    return lambda: read_graph(_read(name), name)


def _report(files: Sequence[str], listener: _Listener, as_json: bool) -> None:
    """A bad file does not keep the others from being read."""
    all_read = True
    for name in files:
        try:
            readings, ms = listener.hear(_graph_in(name), name)
        except DSError as error:
            click.echo(f"Error: {error}", err=True)
            all_read = False
            continue
        if as_json:
            paths = [_as_json(reading) for reading in readings]
            more = {"paths": paths} if listener.count > 1 else {}
            write_json({"file": name, **paths[0], **more, "ms": round(ms, 3)})
        else:
            _show(name, readings, ms)
    raise click.exceptions.Exit(0 if all_read else 2)


def _as_json(reading: Reading) -> dict[str, Any]:
    path = reading.path
    return {
        "words": " ".join(path.words),
        "units": reading.units,
        "fragments": [
            {"words": " ".join(edge.words), "type": edge.phrase and edge.phrase.category}
            for edge in path.edges
            if edge.words
        ],
    }


def _show(name: str, readings: Sequence[Reading], ms: float) -> None:
    click.echo(f"{click.style(name, bold=True)}  ({ms:.0f} ms)")
    for reading in readings:
        pieces = [
            f"[{' '.join(edge.words)}]" if edge.phrase else click.style(edge.words[0], dim=True)
            for edge in reading.path.edges
            if edge.words
        ]
        click.echo(f"  {' '.join(pieces) or '(silence)'}")
        for unit in reading.units:
            click.echo("    {:<11} {:<13} {}".format(*unit))
        for frame in updated((), reading.updates):
            click.echo(f"    {frame}")


def _score(name: str, listener: _Listener, transcripts: bool, as_json: bool) -> None:
    listed = read_references(read_text(name), name)
    references: Iterable[Reference] = listed
    if not as_json:
        from app.cli.terminal import with_progress

        references = with_progress(iter(listed), len(listed), "Scoring")
    tally, times = Tally(), []
    for reference in references:
        file = str(Path(name).parent / reference.file)
        said = partial(WordGraph.of_words, reference.words)
        readings, ms = listener.hear(said if transcripts else _graph_in(file), file)
        tally.add(reference, readings[0].path.words, readings[0].units)
        times.append(ms)
    speed = {"mean_ms": round(sum(times) / len(times), 1), "max_ms": round(max(times), 1)}
    scores = {"graphs": len(times), "method": listener.method.name, **tally.scores(), **speed}
    if as_json:
        write_json(scores)
    else:
        for key, value in scores.items():
            click.echo(f"{key.replace('_', ' '):<19}{'–' if value is None else value}")
