import pytest

from app.resources import bundled_grammars
from engine.formalisms.loading import load_any
from engine.notation.files import TEST_SET, read_path
from engine.notation.suites import read_suite
from engine.suites.any_formalism import judge, unused_definitions


@pytest.mark.parametrize("name", bundled_grammars())
def test_a_bundled_grammar_is_faultless_and_passes_a_suite_that_covers_it(name):
    files = read_path(bundled_grammars()[name])
    grammar = load_any(files)
    verdicts = [judge(grammar, item) for item in read_suite(files[TEST_SET])]
    assert grammar.diagnostics == ()
    assert [(v.item.utterances, v.complaint) for v in verdicts if not v.passes] == []
    assert {v.item.starred for v in verdicts} == {True, False}
    assert unused_definitions(grammar, verdicts) == []
