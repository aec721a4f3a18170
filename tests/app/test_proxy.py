"""The recipe in docs/hosting.md, as it stands there, run by a real nginx before two servers."""

import re
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from urllib.parse import urlencode, urljoin
from urllib.request import Request, urlopen

import pytest

from support import INTRO, LEXICON, ROOT, call, extended, free_port, serving, unavailable

LONG_TEXT = ["john likes mary"] * 600


def configuration(folder, port, servers):
    manual = (ROOT / "docs" / "hosting.md").read_text("utf-8")
    recipe = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    return f"""
        daemon off; master_process off; pid "{folder}/pid"; error_log stderr; events {{}}
        http {{
            access_log off;
            {" ".join(f'{kind}_temp_path "{folder}/{kind}";' for kind in kinds)}
            upstream both {{ {" ".join(f"server {s.removeprefix('http://')};" for s in servers)} }}
            server {{ listen 127.0.0.1:{port}; {recipe.replace("127.0.0.1:8750", "both")} }}
        }}"""


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def public(tmp_path_factory):
    program = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    if not program:
        unavailable("nginx is not installed.")
    folder = tmp_path_factory.mktemp("proxy")
    port = free_port()
    address = f"http://127.0.0.1:{port}/ds"
    with ExitStack() as stack:
        flags = ["--public-url", address]
        servers = [stack.enter_context(serving(folder / "w.db", flags=flags)) for _ in range(2)]
        (folder / "nginx.conf").write_text(configuration(folder, port, servers), "utf-8")
        nginx = stack.enter_context(subprocess.Popen([program, "-c", folder / "nginx.conf"]))
        stack.callback(nginx.terminate)
        while not is_listening(port):
            assert nginx.poll() is None, "nginx refused the recipe."
            time.sleep(0.05)
        yield address


def test_a_long_text_fits_in_the_address(public):
    query = urlencode({"grammar": "english-intro", "text": "\n".join(LONG_TEXT)})
    with urlopen(f"{public}/?{query}") as page:
        assert "like(john, mary)" in page.read().decode()


def test_forking_a_long_trace_leads_to_its_text(public):
    _, made = call(f"{public}/api/v1/traces", {"grammar": "english-intro", "utterances": LONG_TEXT})
    with urlopen(Request(urljoin(public, f"{made['url']}/fork"), b"")) as page:
        assert page.url.startswith(f"{public}/edit?")
        assert page.url.count("mary") == len(LONG_TEXT)


def test_a_word_graph_of_5000_characters_comes_back_as_an_address(public):
    form = urlencode({"graph": f"// {'x' * 5000}\n0 1 yes 2\nfinal 1"}).encode()
    with urlopen(Request(f"{public}/speech", form, {"HX-Request": "true"})) as page:
        assert "x" * 5000 in page.headers["HX-Push-Url"]


def test_a_large_grammar_is_taken_and_both_servers_have_it(public):
    files = extended(INTRO, {LEXICON: "// a remark\n" * 150_000})
    assert call(f"{public}/api/v1/grammars", {"name": "large", "files": files})[0] == 201
    for _ in range(2):
        assert call(f"{public}/api/v1/grammars/large")[1]["files"][LEXICON] == files[LEXICON]
