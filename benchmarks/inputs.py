"""Grammars and inputs that more than one section makes."""

from itertools import cycle, islice

from app.resources import bundled_grammars
from engine.notation.files import LEXICON, TEST_SET, read_path
from engine.notation.suites import read_suite


def bundled_files(name: str) -> dict[str, str]:
    return read_path(bundled_grammars()[name])


def suite_inputs(name: str) -> list[list[str]]:
    items = read_suite(bundled_files(name)[TEST_SET])
    return [list(case) for case in dict.fromkeys(item.utterances for item in items)]


def with_large_lexicon(rows: int) -> dict[str, str]:
    """The english grammar, its rows repeated with new words and new predicates."""
    files = bundled_files("english")
    real = [cells for line in files[LEXICON].splitlines() if (cells := line.split("//")[0].split())]
    made = []
    for number, (word, template, *arguments) in enumerate(islice(cycle(real), rows - len(real))):
        if arguments and len(word) > 3 and arguments[0][:3] == word[:3]:
            arguments[0] += f"_{number}"
        made.append(" ".join([f"{word}_{number}", template, *arguments]))
    return files | {LEXICON: "\n".join([files[LEXICON], *made])}
