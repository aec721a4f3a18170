"""Seeded mutation of every reader's input, and what atheris has found."""

from random import Random

import pytest

import engine
from engine import Budget, InputError, load_grammar
from engine.notation.files import read_path, read_zip
from fuzz.readers import SAMPLES, samples
from support import CONTEXT, DIALOGUE, INTRO, LEXICON, MACROS, ROOT, RULES, TEMPLATES, zipped

INSERTS = [*'()[]<>^|,;:?¬X\n\t"λ⟨↓∃=', "", "IF ", "ELSE ", "//*", "++"]


def mutated(text, random):
    at, source = random.randrange(len(text)), random.randrange(len(text))
    insert = random.choice(INSERTS)
    insert = insert.encode() if isinstance(text, bytes) else insert
    insert = random.choice([insert, text[source : source + 9]])
    return text[:at] + insert + text[at + random.randrange(4) :]


@pytest.mark.parametrize("reader", SAMPLES, ids=lambda reader: reader.__name__)
def test_a_reader_raises_only_what_it_means_to(reader):
    random = Random(0)
    for sample in random.choices(samples(reader), k=100):
        reader(mutated(mutated(sample, random), random))


@pytest.mark.parametrize(
    ("files", "sentence"),
    [
        (CONTEXT, "tom likes himself\nsam does"),
        (DIALOGUE, "a: john uh leaves .\nb: okay"),
        (read_path(ROOT / "grammars" / "english-ttr"), "john likes mary"),
    ],
    ids=["context", "dialogue", "english-ttr"],
)
def test_a_mutated_grammar_gives_diagnostics_and_a_status(files, sentence):
    random, outcomes = Random(0), set()
    for _ in range(12):
        changed = dict(files)
        for name in random.choices([RULES, TEMPLATES, MACROS, LEXICON], k=6):
            changed[name] = mutated(changed[name], random)
        grammar = load_grammar(changed)
        assert all(d.place.line >= 1 and d.place.column >= 1 for d in grammar.diagnostics)
        outcomes |= {fault.severity for fault in grammar.diagnostics}
        for dialogue in (False, True):
            result = engine.parse(grammar, sentence, dialogue=dialogue, budget=Budget(trees=300))
            assert ("failure" in result.as_json()) == (result.status != "complete")
            outcomes.add(result.status)
    assert {"error", "complete"} <= outcomes


def test_a_zip_of_an_unknown_version_is_refused():
    data = bytearray(zipped(INTRO))
    data[data.index(b"PK\x01\x02") + 6] = 80
    with pytest.raises(InputError, match="not a readable zip"):
        read_zip(bytes(data), "g.zip")
