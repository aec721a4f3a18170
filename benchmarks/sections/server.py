"""A class of 40 on one server, and its memory after thousands of varied requests."""

import random
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean, median, quantiles
from time import monotonic, sleep

import psutil

from engine.notation.files import LEXICON, MACROS, RULES, TEMPLATES, TEST_SET, read_path
from engine.notation.suites import read_suite
from harness import dylan_grammar, print_table, recorded_inputs, yardstick_ms
from inputs import bundled_files
from serving import Client, server

_STUDENTS = 40
_SECONDS = 40
_SHARE_OF_PARSES = 0.25
_REQUESTS = 8000
_BUNDLED = ("english-intro", "english", "english-ttr", "japanese")
_DYLAN = ("classic.2001-english", "ttr.2013-english-ttr", "dialogue.2017-english-ttr")
_EDITED = (LEXICON, RULES, TEMPLATES, MACROS)
_LOOP = "\n\nsprout\nIF ty(e)\nTHEN make(\\/L)\n go(\\/L)\n put(ty(e))\nELSE abort\n"


def _texts(name: str) -> list[str]:
    return ["\n".join(item.utterances) for item in read_suite(bundled_files(name)[TEST_SET])]


@dataclass
class _Tally:
    page_ms: list[float] = field(default_factory=list)
    graphs_deferred: int = 0
    extras_served: list[bool] = field(default_factory=list)


def _student(port: int, seed: int, grammar: str, texts: list[str], tally: _Tally) -> None:
    """Once a second a step or a new sentence, and then what the page asks for after it."""
    chance, client = random.Random(seed), Client(port)
    began = monotonic() + seed / _STUDENTS
    query: dict[str, object] = {}
    filled = b""
    for second in range(_SECONDS):
        sleep(max(0, began + second - monotonic()))
        if not query or chance.random() < _SHARE_OF_PARSES:
            query, step = {"grammar": grammar, "text": chance.choice(texts)}, 0
        else:
            step += 3
            query["step"] = step
        page = client.get("/", query)
        # From when it was due, so that a late answer counts against those that it holds up.
        tally.page_ms.append(1000 * (monotonic() - began - second))
        tally.graphs_deferred += b'"graphs":"deferred"' in page
        sleep(0.25)
        for source, key in re.findall(rb'data-source="(.*?)"(?: data-key="(.*?)")?', page):
            if not key or key != filled:
                client.form(source.decode(), query)
                # A busy server puts it off, and is asked again later.
                tally.extras_served.append(not client.was_put_off)
                filled = filled if client.was_put_off else key or filled


def _looper(port: int) -> int:
    client, files = Client(port), bundled_files("english-intro")
    client.json(
        "/api/v1/grammars", {"name": "loop", "files": files | {RULES: files[RULES] + _LOOP}}
    )
    end, count = monotonic() + _SECONDS, 0
    while monotonic() < end:
        count += 1
        if b"Limit reached" not in client.get(
            "/", {"grammar": "loop", "text": "john" + " likes" * count}
        ):
            raise RuntimeError("The grammar did not loop.")
    return count


def _own_copy(port: int, name: str, seed: int) -> str:
    """With every line of one file moved down, so that nothing read from it can be shared."""
    files, edited = bundled_files(name), _EDITED[seed // len(_BUNDLED) % len(_EDITED)]
    files[edited] = "// mine\n" * (1 + seed) + files.get(edited, "")
    Client(port).json("/api/v1/grammars", {"name": f"copy-{seed}", "files": files})
    return f"copy-{seed}"


def _class(*, looping: bool = False, own_copies: bool = False) -> list[object]:
    texts, tally, before = {name: _texts(name) for name in _BUNDLED}, _Tally(), yardstick_ms()
    with server() as (pid, port), ThreadPoolExecutor(_STUDENTS) as pool:
        sources = {seed: _BUNDLED[seed % len(_BUNDLED)] for seed in range(looping, _STUDENTS)}
        grammars = {n: _own_copy(port, sources[n], n) for n in sources} if own_copies else sources
        # Each grammar has been opened once.
        for name in dict.fromkeys(grammars.values()):
            Client(port).get("/", {"grammar": name})
            Client(port).form("/next-words", {"grammar": name})
        looper = pool.submit(_looper, port) if looping else None
        for student in [
            pool.submit(_student, port, n, grammars[n], texts[sources[n]], tally) for n in sources
        ]:
            student.result()
        title = f"{_STUDENTS} students" + " with edited copies" * own_copies
        title = f"one loops {looper.result()} times" if looper else title
        memory = " + ".join(map(str, _megabytes(pid)))
    times = tally.page_ms
    figures = [f"{ms:.0f}" for ms in (median(times), quantiles(times, n=20)[-1], max(times))]
    put_off = f"{tally.graphs_deferred / len(times):.0%}, {1 - mean(tally.extras_served):.0%}"
    yardstick = f"{before:.0f}, {yardstick_ms():.0f}"
    return [title, f"{len(times):,}", *figures, put_off, memory, yardstick]


def _megabytes(pid: int) -> tuple[int, int]:
    """Resident in the server, and in all its workers."""
    process = psutil.Process(pid)
    workers = sum(worker.memory_info().rss for worker in process.children())
    return process.memory_info().rss // 10**6, workers // 10**6


def _varied(client: Client, shared: Path) -> Iterator[None]:
    chance = random.Random(1)
    files = {name: bundled_files(name) for name in _BUNDLED}
    texts = {name: _texts(name) for name in _BUNDLED}
    for cases in _DYLAN:
        name = cases.partition(".")[2]
        files[name] = read_path(dylan_grammar(shared, name))
        texts[name] = [*map("\n".join, recorded_inputs(shared, cases))]
    for name in files:
        client.json("/api/v1/grammars", {"name": f"own-{name}", "files": files[name]})
    while True:
        name, roll = chance.choice(list(files)), chance.random()
        query: dict[str, object] = {"grammar": f"own-{name}", "text": chance.choice(texts[name])}
        if roll < 0.15:
            edit = {RULES: f"{files[name][RULES]}\n// {roll}"}
            query["draft"] = client.json("/edit/draft", query | {"version": 1, "files": edit})[
                "draft"
            ]
        yield
        client.get("/", query)
        for step in chance.sample(range(60), 3):
            yield
            client.get("/", query | {"step": step, "why": int(roll > 0.8)})
        yield
        if roll < 0.7:
            client.form("/next-words", query)
        elif roll < 0.8:
            client.get("/export", query | {"figure": "svg"})
        elif roll < 0.95 or name not in _BUNDLED:
            client.get(re.findall(r"/t/\w+", client.form("/t", query).decode())[0], {})
        else:
            client.get("/generate", {"grammar": name, "source": str(query["text"]).split("\n")[0]})


def _memory(shared: Path) -> list[list[object]]:
    rows: list[list[object]] = []
    with server() as (pid, port):
        for number, _ in zip(range(_REQUESTS + 1), _varied(Client(port), shared), strict=False):
            if number % (_REQUESTS // 4) == 0:
                rows.append([f"{number:,}", *_megabytes(pid)])
    return rows


def run(shared: Path) -> None:
    header = [
        "Class",
        "Pages, all successful",
        "Median, ms",
        "95%",
        "Slowest",
        "Graphs, extras put off",
    ]
    print_table(
        [*header, "MB, server + workers", "Yardstick"],
        (_class(**kind) for kind in ({}, {"looping": True}, {"own_copies": True})),
    )
    print()
    print_table(["Requests", "Server, MB", "Its workers, MB"], _memory(shared))
