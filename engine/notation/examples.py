"""DyLan's `test-set.txt`: a sentence, its formulae a line each, and `--` to end the item."""

from dataclasses import dataclass

from engine.notation.files import TEST_SET
from engine.notation.source import SourceFile


@dataclass(frozen=True, slots=True)
class Example:
    sentence: str
    starred: bool
    """Whether the grammar should reject it."""
    formulae: tuple[str, ...]


def read_test_set(text: str) -> list[Example]:
    items: list[list[str]] = [[]]
    for line in map(str.strip, SourceFile(TEST_SET, text).code):
        if line.startswith("--"):
            items.append([])
        elif line:
            items[-1].append(line)
    return [
        Example(sentence.lstrip("* "), sentence.startswith("*"), tuple(formulae))
        for sentence, *formulae in filter(None, items)
    ]
