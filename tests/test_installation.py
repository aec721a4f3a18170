"""The package, installed far from the checkout on a machine with no Graphviz."""

import json
import os
import runpy
import shutil
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest

from support import ROOT, serving, unavailable


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)
    return str(next(folder.glob("*.whl")))


def git_url(_folder):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        unavailable("This is not a git checkout.")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.install
@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_parses_and_draws(tmp_path, source):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    scripts = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")
    run(scripts / "python", "-m", "pip", "install", "--quiet", "--no-compile", source(tmp_path))
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PATH": str(scripts)}}

    answer = run(scripts / "dsw", "parse", "english-intro", "sue sleeps", "--json", **elsewhere)
    assert json.loads(answer)["readings"] == ["sleep(sue)"]
    with serving(tmp_path / "w.db", [scripts / "dsw"], **elsewhere) as address:
        fetch = build_opener(ProxyHandler({})).open
        page = fetch(address).read().decode()
        assert fetch(f"{address}/static/vendor/htmx.min.js").status == 200
    for drawn in ('data-address="011"', 'id="tree-0"', 'id="state-3"'):
        assert drawn in page


def test_an_old_python_is_told_so(monkeypatch):
    main = runpy.run_path(str(ROOT / "run.py"))["main"]
    monkeypatch.setattr(sys, "version_info", (3, 9, 6))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or newer, and this is Python 3\.9"):
        main([])
