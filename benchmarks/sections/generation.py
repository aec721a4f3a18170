"""CPU time to generate a first string, for docs/generation.md."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import engine
from engine.generation.goal_notation import write_goal
from engine.generation.goals import Goal
from engine.generation.selection import word_index
from engine.notation.files import LEXICON, read_path
from harness import cpu_ms

RUNS = 41
SENTENCE = "john likes mary"
SWEPT = ("classic.2001-english", "classic.2009-english", "ttr.2013-english-ttr")
KNOWN_ROWS = (
    "john proper john s3 male",
    "mary proper mary s3 female",
    "likes v_tran_fin like pres s3",
    "he pron_nom s3 male",
    "her pron_acc s3 female",
    "who pron_whrel per",
    "the det_quant the",
)
INVENTED_ROWS = (
    "{0} proper {0} s3 male",
    "{0} count {0} s3 obj",
    "{0} adj {0}",
    "{0}s v_intran_fin {0} pres s3",
    "{0}s v_tran_fin {0} pres s3",
)


def medians(*works: Callable[[], object]) -> list[float]:
    """The works take turns, so that a busy machine slows them alike."""
    rounds = [[cpu_ms(work) for work in works] for _ in range(RUNS)]
    return [median(times) for times in zip(*rounds, strict=True)]


def first_string(grammar: engine.Grammar, goal: str | None = None) -> None:
    result = engine.generate(grammar, goal, utterance=None if goal else SENTENCE)
    if result.status != "complete":
        raise SystemExit(f"Nothing was generated: {result.reason}")


def against_parsing(folder: Path) -> None:
    grammar = engine.load_grammar(folder)
    parse = engine.parse(grammar, SENTENCE)
    parsing, *others = medians(
        partial(engine.parse, grammar, SENTENCE),
        partial(first_string, grammar, write_goal(Goal.of_parse(parse.state), grammar)),
        partial(first_string, grammar),
        partial(first_string, grammar, engine.as_ascii(parse.readings[0])),
    )
    ratios = [f"{time:5.1f} ms ({time / parsing:.1f}×)" for time in others]
    print(f"  {folder.name:17} {parsing:4.1f} ms  {'  '.join(ratios)}")


def with_words(folder: Path, size: int) -> engine.Grammar:
    count = size - len(KNOWN_ROWS)
    rows = [INVENTED_ROWS[n % len(INVENTED_ROWS)].format(f"word{n}") for n in range(count)]
    grammar = engine.load_grammar(read_path(folder) | {LEXICON: "\n".join([*rows, *KNOWN_ROWS])})
    print(f"  indexing {size:,} words: {cpu_ms(partial(word_index, grammar)):.0f} ms, once")
    return grammar


def against_lexicon_size(folder: Path) -> None:
    grammars = with_words(folder, 400), with_words(folder, 40_000)
    small, large = medians(*[partial(first_string, grammar) for grammar in grammars])
    print(f"  400 words: {small:.1f} ms; 40,000 words: {large:.1f} ms ({large / small:.2f}×)")


def run(shared: Path) -> None:
    grammars = shared / "dylan" / "grammars"
    print(f"“{SENTENCE}”: parsing; a first string from its tree, from itself, from its formula")
    for name in SWEPT:
        against_parsing(grammars / name.partition(".")[2])
    print("The size of the lexicon")
    against_lexicon_size(grammars / "2001-english")
