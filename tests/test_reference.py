import re

import pytest

from doc_examples import examples
from engine.notation.read_effects import SIGNATURES
from engine.notation.read_labels import LABEL_NAMES
from support import ROOT

REFERENCE = (ROOT / "docs" / "action-language.md").read_text(encoding="utf-8")


def fenced(info, text):
    return f"```{info}\n{text}\n```\n"


@pytest.mark.parametrize("example", examples(REFERENCE), ids=lambda e: f"line-{e.line}")
def test_an_example_does_what_it_says(example):
    assert example.complaints() == []


@pytest.mark.parametrize(("heading", "names"), [("Labels", LABEL_NAMES), ("Effects", SIGNATURES)])
def test_every_name_has_a_row_in_its_section(heading, names):
    section = REFERENCE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    first_cells = " ".join(re.findall(r"^\| (.*?) \| ", section, re.MULTILINE))
    assert set(names) - set(re.findall(r"`([\w+-]+)[(`]", first_cells)) == set()


def test_a_wrong_example_is_caught():
    row = fenced("lexicon.txt english-intro", "ann name ann")
    (example,) = examples(row + fenced("test-set.txt", "ann sleeps\nsleep(sue)"))
    assert "sleep(ann)" in example.complaints()[0]


@pytest.mark.parametrize("info", ["lexicon.txt", "lexikon.txt"])
def test_a_block_that_is_never_run_is_refused(info):
    with pytest.raises(ValueError, match="Line 1"):
        examples(fenced(info, "ann name ann"))
