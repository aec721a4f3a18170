"""Grammars and small helpers that several test modules use."""

import io
import json
import os
import re
import socket
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

import engine
from engine.errors import Place
from engine.formulae.equivalence import DistinctFormulae
from engine.notation.files import read_path
from engine.notation.read_formulae import read_formula
from engine.notation.read_labels import read_label
from engine.notation.scanner import Dialect, Scanner
from engine.notation.source import Line

ROOT = Path(__file__).resolve().parent.parent
RULES, TEMPLATES = "computational-actions.txt", "lexical-actions.txt"
MACROS, LEXICON = "lexical-macros.txt", "lexicon.txt"

INTRO = read_path(ROOT / "grammars" / "english-intro")
ENDLESS_RULE = "sprout\nIF ty(e)\nTHEN make(\\/L)\n go(\\/L)\n put(ty(e))\nELSE abort\n"


def extended(files, additions):
    return files | {name: f"{files.get(name, '')}\n\n{text}" for name, text in additions.items()}


CONTEXT = extended(INTRO, read_path(ROOT / "tests" / "grammars" / "context"))
DIALOGUE = extended({RULES: INTRO[RULES]}, read_path(ROOT / "tests" / "grammars" / "dialogue"))


def _read(reader, text, records):
    scanner = Scanner(Line(text, Place("test")), Dialect(records=records))
    value = reader(scanner)
    scanner.finish()
    return value


def formula(text):
    return _read(read_formula, text, records=False)


def record(text):
    return _read(read_formula, text, records=True)


def label(text, records=False):
    return _read(read_label, text, records)


def alike(first, second):
    """Equal up to the names of variables and labels."""
    distinct = DistinctFormulae()
    return distinct.add(first) and not distinct.add(second)


def readings(files, *utterances):
    return engine.parse(engine.load_grammar(files), utterances).as_json()["readings"]


def write_grammar(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def unavailable(reason):
    """Skip on a user's machine. In CI, where everything is installed, fail."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(database, command=(sys.executable, "-m", "app"), **options):
    """Run `dsw serve` on a free loopback port, and give its address."""
    with server_process(database, command, **options) as (_, address):
        yield address


@contextmanager
def server_process(database, command=(sys.executable, "-m", "app"), port=0, flags=(), **options):
    arguments = [*command, "serve", "--port", str(port), "--no-browser", "--db", str(database)]
    with subprocess.Popen(
        [*arguments, *flags], stdout=subprocess.PIPE, text=True, **options
    ) as server:
        try:
            yield server, re.search(r"http://\S+(?=/)", server.stdout.readline())[0]
        finally:
            server.terminate()


def call(url, body=None):
    """The status and the JSON answer of a GET, or with a body of a POST."""
    data = None if body is None else json.dumps(body).encode()
    try:
        response = urlopen(Request(url, data, {"Content-Type": "application/json"}), timeout=60)
    except HTTPError as refusal:
        response = refusal
    with response:
        return response.status, json.load(response)
