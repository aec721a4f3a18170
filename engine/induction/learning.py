"""A corpus in, a grammar out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files as package_files
from math import ceil
from typing import Any, Literal, NamedTuple

from engine.errors import Diagnostic, InputError
from engine.induction.alternations import Counts, with_alternations
from engine.induction.corpus import Corpus, Pair
from engine.induction.estimation import Example, Model, expected_counts, has_path
from engine.induction.evaluation import judge
from engine.induction.examples import Examples
from engine.induction.referents import NoHypothesisError
from engine.induction.seeds import Seed
from engine.induction.skeletons import Skeletons, rules_for_records, without_hypotheses
from engine.induction.writing import Entry, lexicon_text
from engine.notation.files import RULES, SENTENCES
from engine.notation.loader import load_grammar

PASSES = 6
MOST_PASSES = 50
ENTRIES_KEPT = 8
_LEAST_PROBABILITY = 0.002
_PAIRS_CHECKED = 20
_NEGLIGIBLE = 1e-6
_ESTABLISHED = 0.1
"""For the learning curve: the probability from which an entry counts as learned."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    passes: int = PASSES
    single_pass: bool = False
    """The paper's method: once through the corpus as it stands, with a uniform prior."""
    top: int = ENTRIES_KEPT
    rules: str | None = None
    """The text of the computational actions. By default the seed's, or else the learner's own."""
    seed: Mapping[str, str] | None = None


class Progress(NamedTuple):
    stage: Literal["hypothesising", "estimating"]
    done: int
    total: int
    explained: float = 0
    """The share of pairs that, when last met, followed from what other pairs had taught."""


class Unexplained(NamedTuple):
    pair: Pair
    reason: str


def default_rules() -> str:
    return package_files(__package__).joinpath(RULES).read_text("utf-8")


class Learner:
    """Run it to the end, and then ask for its `files`."""

    def __init__(self, corpus: Corpus, settings: Settings) -> None:
        self._pairs, self._faults, self._settings = corpus.pairs, corpus.faults, settings
        self.seed = Seed(settings.seed or {})
        self._support = {RULES: default_rules(), **self.seed.files}
        rules = self._support[RULES] if settings.rules is None else settings.rules
        self._support[RULES] = without_hypotheses(rules)
        self._skeletons = Skeletons(rules_for_records(self._support))
        self._model = Model()
        self._examples: list[Example] = []
        self.unexplained: list[Unexplained] = []
        """The pairs that gave no hypothesis."""

    @property
    def passes(self) -> int:
        return 1 if self._settings.single_pass else self._settings.passes

    def run(self) -> Iterator[Progress]:
        yield from self._hypothesise()
        examples, verdicts = self._examples, [False] * len(self._examples)
        if not self._settings.single_pass:
            examples.sort(key=lambda example: len(example.words))
        total, explained = self.passes * len(examples), 0
        for done in range(total):
            number = done % len(examples)
            verdict = self._estimate(examples[number])
            explained, verdicts[number] = explained + verdict - verdicts[number], verdict
            yield Progress("estimating", done + 1, total, explained / len(examples))

    def _hypothesise(self) -> Iterator[Progress]:
        maker = Examples(self._skeletons, self._model)
        made: dict[object, Example] = {}
        for done, pair in enumerate(self._pairs, start=1):
            try:
                if not all(word in self.seed.entries for word in pair.words):
                    example = self._example(pair, maker)
                    # A sentence that is repeated is no new evidence of how it divides.
                    key = frozenset(example.senses[0]), frozenset(example.senses[-1]), pair.words
                    if self._settings.single_pass or made.setdefault(key, example) is example:
                        self._examples.append(example)
                    else:
                        made[key].occurrences += 1
            except NoHypothesisError as error:
                self.unexplained.append(Unexplained(pair, str(error)))
            yield Progress("hypothesising", done, len(self._pairs))

    def _example(self, pair: Pair, maker: Examples) -> Example:
        seed, model = self.seed, self._model
        if example := seed.by_analogy(pair, self._support, model):
            return example
        example = maker.of(pair)
        allowed = [[True] * len(senses) for senses in example.senses]
        for at, (word, senses) in enumerate(zip(pair.words, example.senses, strict=True)):
            if word in seed.entries:
                example.fixed[at] = [seed.weight(model.senses[n], self._skeletons) for n in senses]
                allowed[at] = [weight > 0 for weight in example.fixed[at]]
        if example.fixed and not has_path(example.layers, allowed):
            raise NoHypothesisError("No hypothesis agrees with the seed's entries for its words.")
        return example

    def _estimate(self, example: Example) -> bool:
        """Whether the entries established so far could derive the pair."""
        model = self._model
        weigh = model.uniform_weights if self._settings.single_pass else model.weights
        model.add(example, -1)
        weights, established = [], []
        for at, (word, senses) in enumerate(zip(example.words, example.senses, strict=True)):
            fixed = example.fixed.get(at)
            weights.append(fixed or weigh(word, senses))
            least = 0 if fixed else _ESTABLISHED * max(model.occurrences(word), 1)
            established.append([weight > least for weight in weights[-1]])
        example.shares = expected_counts(example.layers, weights)
        model.add(example)
        return has_path(example.layers, established)

    def lexicon(self) -> dict[str, list[Entry]]:
        """The new words, each with its most probable entries, best first."""
        counts: dict[str, Counts] = {}
        for example in self._examples:
            for word, senses, shares in zip(
                example.words, example.senses, example.shares, strict=False
            ):
                own = counts.setdefault(word, {})
                for number, share in zip(senses, shares, strict=True):
                    if share > _NEGLIGIBLE:
                        sense = self._model.senses[number]
                        own[sense] = own.get(sense, 0) + share * example.occurrences
        if not self._settings.single_pass:
            counts = with_alternations(counts, self._model.constants)
        return {w: self._best(own) for w, own in counts.items() if w not in self.seed.entries}

    def _best(self, counts: Counts) -> list[Entry]:
        total = sum(counts.values())
        first, *others = sorted(counts, key=lambda sense: -counts[sense])[: self._settings.top]
        kept = [first, *[sense for sense in others if counts[sense] >= _LEAST_PROBABILITY * total]]
        return [Entry(counts[sense] / total, sense.entry) for sense in kept]

    def files(self) -> dict[str, str]:
        """The grammar. Raises `InputError` if it would have no word."""
        lexicon = self.lexicon()
        for word, entries in self.seed.entries.items():
            lexicon[word] = sorted(entries, key=lambda entry: -entry.probability)
        if not lexicon:
            pair, reason = self.unexplained[0]
            raise InputError(f"No pair gave a hypothesis. Line {pair.line}, for one: {reason}")
        top = max(self._settings.top, *map(len, lexicon.values()))
        earlier = (self._settings.seed or {}).get(SENTENCES, "").splitlines()
        sentences = dict.fromkeys([*earlier, *[pair.sentence for pair in self._pairs]])
        return {
            **self._support,
            f"lexicon.lex-top-{top}.txt": lexicon_text(lexicon),
            SENTENCES: "".join(f"{sentence}\n" for sentence in sentences),
        }

    def _check(self) -> dict[str, int]:
        """Parse a sample of the corpus, which shows up rules that do not work as is assumed."""
        grammar = load_grammar(self.files())
        sample = self._pairs[:: ceil(len(self._pairs) / _PAIRS_CHECKED)]
        return {
            "pairs": len(sample),
            "exact": sum(judge(grammar, pair).is_exact for pair in sample),
        }

    def summary(self, other_faults: Sequence[Diagnostic] = ()) -> dict[str, Any]:
        lexicon = self.lexicon()
        return {
            "pairs": len(self._pairs),
            "words": len(lexicon),
            "entries": sum(map(len, lexicon.values())),
            "passes": self.passes,
            "check": self._check(),
            "malformed": [
                {"file": fault.place.file, "line": fault.place.line, "message": fault.message}
                for fault in (*self._faults, *other_faults)
            ],
            "no_hypothesis": [
                {"line": pair.line, "sentence": pair.sentence, "reason": reason}
                for pair, reason in self.unexplained
            ],
        }
