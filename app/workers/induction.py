"""Learning a lexicon as a job."""

from collections.abc import Iterator
from typing import Any

from engine.induction.corpus import read_corpus
from engine.induction.evaluation import Evaluation, summary
from engine.induction.learning import Learner, Settings

_POINTS_ON_CURVE = 120
_MOST_LISTED = 200

Upload = tuple[str, str]
"""A file's text and its name."""


def run_learning(
    training: Upload, test: Upload | None, settings: Settings
) -> Iterator[dict[str, Any]]:
    corpus, held_out = read_corpus(*training), read_corpus(*test) if test else None
    learner = Learner(corpus, settings)
    curve: list[tuple[float, float]] = []
    known = {"corpus": training[1], "passes": learner.passes, "curve": curve}
    for stage, done, total, explained in learner.run():
        if stage == "estimating" and done * _POINTS_ON_CURVE >= (len(curve) + 1) * total:
            curve.append((round(done / total, 4), round(explained, 4)))
        yield {**known, "stage": stage, "done": done, "total": total}
    files, outcomes = learner.files(), []
    if held_out:
        evaluation = Evaluation(files, held_out.pairs)
        for outcome in evaluation:
            outcomes.append(outcome)
            yield {**known, "stage": "testing", "done": len(outcomes), "total": len(evaluation)}
    learned = learner.summary(held_out.faults if held_out else ())
    for key in ("malformed", "no_hypothesis"):
        learned[key] = {"count": len(learned[key]), "listed": learned[key][:_MOST_LISTED]}
    yield {**known, **learned, "files": files, "test": summary(outcomes) if outcomes else None}
