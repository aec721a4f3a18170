"""`dsw learn` and `dsw evaluate`."""

from pathlib import Path
from time import perf_counter

import click

from app.cli.common import grammar_files, json_option, read_text, warn_of_errors, write_json
from app.cli.learning_reports import follow, show_learning, show_scores
from app.cli.terminal import with_progress
from app.resources import bundled_corpora
from engine import InputError
from engine.induction.corpus import Corpus, read_corpus
from engine.induction.evaluation import Evaluation, summary
from engine.induction.learning import ENTRIES_KEPT, MOST_PASSES, PASSES, Learner, Settings
from engine.induction.writing import is_learned_here
from engine.notation.files import FRAMES, LEXICON, NGRAM_TEXT, TEST_SET, standard_name

_ADDED_BY_PEOPLE = (TEST_SET, FRAMES, NGRAM_TEXT)


@click.command()
@click.argument("corpus")
@click.option("--out", required=True, metavar="FOLDER", help="Where to write the grammar.")
@click.option("--seed", metavar="GRAMMAR", help="Keep its words, and learn only the others.")
@click.option("--rules", metavar="FILE", help="Learn with these computational actions.")
@click.option(
    "--passes",
    type=click.IntRange(1, MOST_PASSES),
    help=f"How often to go through the corpus.  [default: {PASSES}]",
)
@click.option("--single-pass", is_flag=True, help="Estimate as the 2013 paper does.")
@click.option(
    "--top",
    type=click.IntRange(1, 100),
    default=ENTRIES_KEPT,
    show_default=True,
    help="The most entries to keep for a word.",
)
@json_option
def learn(
    corpus: str,
    out: str,
    seed: str | None,
    rules: str | None,
    passes: int | None,
    single_pass: bool,
    top: int,
    as_json: bool,
) -> None:
    """Learn a lexicon from CORPUS: a file of sentences with their meanings, or demo.

    FOLDER is then a grammar. It may be new, or hold one that was learned before.
    """
    if single_pass and passes:
        raise click.UsageError("Give --passes or --single-pass, not both.")
    began, read = perf_counter(), _corpus(corpus)
    settings = Settings(
        passes=passes or PASSES,
        single_pass=single_pass,
        top=top,
        rules=None if rules is None else read_text(rules),
        seed=None if seed is None else grammar_files(seed),
    )
    learner = Learner(read, settings)
    if seed:
        warn_of_errors(learner.seed.grammar)
    try:
        older = _replaceable_files(Path(out))
        follow(learner.run())
        files = learner.files()
        Path(out).mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            Path(out, name).write_text(text, "utf-8", newline="\n")
        for path in older:
            if path.name not in files:
                path.unlink()
    except OSError as error:
        raise InputError(f"Cannot write {error.filename or out}: {error.strerror}.") from None
    report = {**learner.summary(), "out": out, "seconds": round(perf_counter() - began, 2)}
    if as_json:
        write_json(report)
    else:
        show_learning(report)


@click.command()
@click.argument("grammar")
@click.argument("corpus")
@json_option
def evaluate(grammar: str, corpus: str, as_json: bool) -> None:
    """Score GRAMMAR on CORPUS: a file of sentences with their meanings, or demo-test."""
    files, read = grammar_files(grammar), _corpus(corpus)
    evaluation = Evaluation(files, read.pairs)
    warn_of_errors(evaluation.grammar)
    scores = summary(list(with_progress(evaluation, len(evaluation), "Parsing")))
    if as_json:
        write_json({**scores, "malformed": len(read.faults)})
    else:
        show_scores(scores)


def _corpus(argument: str) -> Corpus:
    bundled = bundled_corpora().get(argument)
    is_own = bundled is None or Path(argument).is_file()
    corpus = read_corpus(read_text(argument if is_own else str(bundled)), argument)
    for fault in corpus.faults:
        click.echo(f"{fault.place}: skipped: {fault.message} {fault.hint}".rstrip(), err=True)
    return corpus


def _replaceable_files(folder: Path) -> list[Path]:
    """Those of a grammar that was learned before. Any other grammar is left alone."""
    if not folder.exists():
        return []
    paths = [path for path in folder.iterdir() if standard_name(path.name)]
    names = {standard_name(path.name) for path in paths}
    is_ours = any(is_learned_here(read_text(str(path))) for path in paths)
    if paths and not (is_ours and LEXICON not in names):
        raise InputError(f"{folder} holds a grammar that was not learned. Name another folder.")
    return [path for path in paths if standard_name(path.name) not in _ADDED_BY_PEOPLE]
