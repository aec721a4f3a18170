"""Fuzz one reader with atheris: `python tests/fuzz/run.py READER [libFuzzer options]`."""

import sys
import tempfile
from pathlib import Path

import atheris

TESTS = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(TESTS.parent), str(TESTS)]

with atheris.instrument_imports(include=["engine", "zipfile"]):
    from fuzz import readers

by_name = {reader.__name__: reader for reader in readers.SAMPLES}
if len(sys.argv) < 2 or sys.argv[1] not in by_name:
    sys.exit(f"Name a reader: {', '.join(by_name)}.")
reader = by_name[sys.argv[1]]
with tempfile.TemporaryDirectory() as corpus:
    for number, sample in enumerate(readers.samples(reader)):
        Path(corpus, str(number)).write_bytes(sample)
    atheris.Setup([sys.argv[0], corpus, "-max_total_time=30", "-timeout=10", *sys.argv[2:]], reader)
    atheris.Fuzz()
