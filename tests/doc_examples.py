"""The examples of a Markdown page, as grammars and the test items that they must pass.

A fenced block whose info string is the name of a grammar file adds its text to that file. A
`test-set.txt` block is run against the grammar so far. A bundled grammar's name after the file's,
as in `lexicon.txt english-intro`, starts again from that grammar; `empty` starts from nothing.
"""

from dataclasses import dataclass

from markdown_it import MarkdownIt

from app.resources import bundled_grammars
from engine import load_grammar
from engine.notation.files import STANDARD_FILES, TEST_SET, read_path
from engine.notation.suites import read_suite
from engine.suites.running import judge
from support import extended


@dataclass(frozen=True)
class Example:
    line: int
    files: dict[str, str]
    test_set: str

    def complaints(self):
        """Every fault of the grammar, and every item that it fails."""
        grammar = load_grammar(self.files | {TEST_SET: self.test_set})
        verdicts = [judge(grammar, item) for item in read_suite(self.test_set)]
        failures = [f"{v.item.sentence}: {v.complaint}" for v in verdicts if not v.passes]
        return [*map(str, grammar.diagnostics), *failures] if verdicts else ["It has no item."]


def examples(markdown):
    """Raises `ValueError` for a block that would never be run."""
    found, files, untested = [], {}, None
    for block in MarkdownIt().parse(markdown):
        if block.type != "fence" or ".txt" not in block.info:
            continue
        name, *base = block.info.split()
        line = block.map[0] + 1
        if name not in STANDARD_FILES:
            raise ValueError(f"Line {line}: {name} is not a grammar file.")
        if base and untested:
            break
        if base:
            files = {} if base == ["empty"] else read_path(bundled_grammars()[base[0]])
        if name == TEST_SET:
            found.append(Example(line, files, block.content))
            untested = None
        else:
            files, untested = extended(files, {name: block.content}), line
    if untested:
        raise ValueError(f"Line {untested}: no {TEST_SET} block tests this one.")
    return found
