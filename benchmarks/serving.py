"""A server of the benchmark's own, on loopback, and a client that asks as a browser does."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus
from http.client import HTTPConnection
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

from harness import ROOT


@contextmanager
def server() -> Iterator[tuple[int, int]]:
    """Gives its process id and its port."""
    with TemporaryDirectory() as folder:
        options = ["--port", "0", "--no-browser", "--db", f"{folder}/w.db"]
        command = [sys.executable, "-m", "app", "serve", *options]
        with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
            try:
                address = re.search(r":(\d+)/", process.stdout.readline() if process.stdout else "")
                if address is None:
                    raise RuntimeError("The server did not start.")
                yield process.pid, int(address[1])
            finally:
                process.terminate()


class Client:
    """Any answer but a success is an error."""

    def __init__(self, port: int) -> None:
        self._connection = HTTPConnection("127.0.0.1", port, timeout=120)
        self._graphs = ""
        self.was_put_off = False

    def _ask(self, method: str, path: str, body: str | None, headers: dict[str, str]) -> bytes:
        self._connection.request(method, path, body, headers)
        response = self._connection.getresponse()
        data = response.read()
        if response.status >= 300:
            raise RuntimeError(f"{method} {path[:200]} gave {response.status}: {data[:200]!r}")
        self.was_put_off = response.status == HTTPStatus.ACCEPTED
        return data

    def get(self, path: str, query: Mapping[str, object]) -> bytes:
        headers = {"HX-Request": "true", "Graphs-Shown": self._graphs}
        data = self._ask("GET", f"{path}?{urlencode(query)}", None, headers)
        graphs = re.search(rb'"graphs":"(\w+)"', data)
        self._graphs = graphs[1].decode() if graphs else ""
        return data

    def form(self, path: str, query: Mapping[str, object]) -> bytes:
        kind = {"Content-Type": "application/x-www-form-urlencoded"}
        return self._ask("POST", path, urlencode(query), kind)

    def json(self, path: str, body: object) -> Any:
        kind = {"Content-Type": "application/json"}
        return json.loads(self._ask("POST", path, json.dumps(body), kind))
