import json

import pytest
from click.testing import CliRunner

from app.cli import dsw


@pytest.mark.parametrize(("flags", "least"), [(["--transcripts"], 97), ([], 82)])
def test_travel_understands_real_recogniser_output(shared, flags, least):
    listed = shared / "data" / "word-graphs" / "dev.jsonl"
    result = CliRunner().invoke(
        dsw, ["lattice", "travel", "--score", str(listed), "--json", *flags]
    )
    scores = json.loads(result.stdout)
    assert scores["graphs"] == 150
    assert scores["concept_accuracy"] >= least
    assert scores["word_accuracy"] >= 86
