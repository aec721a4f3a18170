"""The corpus of the 2013 paper. benchmarks/learning.py has the full run."""

from engine.induction.corpus import Corpus, read_corpus
from engine.induction.evaluation import Evaluation, summary
from engine.induction.learning import Learner, Settings


def read(shared, name):
    return read_corpus((shared / "dylan" / "childes" / name).read_text("utf-8"))


def test_the_corpus_reads_as_the_paper_describes_it(shared):
    training, test = read(shared, "train-400.txt"), read(shared, "test-100.txt")
    assert (len(training.pairs), len(test.pairs), training.faults, test.faults) == (
        400,
        100,
        (),
        (),
    )
    assert sum(len(pair.words) for pair in training.pairs) == 1481


def test_short_sentences_are_learned_well_enough_to_reach_the_bar(shared):
    short = [pair for pair in read(shared, "train-400.txt").pairs if len(pair.words) <= 4]
    training = tuple(pair for number, pair in enumerate(short) if number % 5)
    known = {word for pair in training for word in pair.words}
    learner = Learner(Corpus(training, ()), Settings())
    list(learner.run())
    held_out = [pair for pair in short[::5] if known.issuperset(pair.words)]
    scores = summary(list(Evaluation(learner.files(), held_out)))["scores"]
    assert scores["top-3"]["dylan"]["f_score"] > 0.851
    assert scores["all"]["most_probable"]["exact"] >= 0.7
