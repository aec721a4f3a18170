"""What the sections share: CPU clocks, new processes, inputs and tables."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage
from time import process_time
from typing import TypeVar

from app.collector import collect_less_often

T = TypeVar("T")

RUNS = 5
ROOT = Path(__file__).resolve().parents[1]


def cpu_ms(work: Callable[[], object]) -> float:
    began = process_time()
    work()
    return (process_time() - began) * 1000


def yardstick_ms() -> float:
    """A fixed loop, which shows how fast a shared machine is running just now."""
    return cpu_ms(lambda: sum(len(str(number)) for number in range(1_000_000)))


def in_new_process(work: Callable[..., T], *arguments: object) -> T:
    """With every cache empty, and the garbage collector set as `dsw` sets it."""
    with ProcessPoolExecutor(1, get_context("spawn"), collect_less_often) as process:
        return process.submit(work, *arguments).result()


def dsw_cpu_ms(arguments: Sequence[str], bytecode: str) -> float:
    """One whole command, start-up included. Its bytecode is cached, as in an installation."""
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}
    before = getrusage(RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "app", *arguments]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    after = getrusage(RUSAGE_CHILDREN)
    if not done.stdout:
        raise RuntimeError(f"dsw {arguments[0]} gave no answer: {done.stderr}")
    return (after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime) * 1000


def dylan_grammar(shared: Path, name: str) -> Path:
    return shared / "dylan" / "grammars" / name


def recorded_inputs(shared: Path, name: str) -> list[list[str]]:
    """The distinct inputs of a case file, each a list of utterances."""
    lines = (shared / "conformance" / "cases" / f"{name}.jsonl").read_text("utf-8").splitlines()
    return [list(case) for case in dict.fromkeys(tuple(json.loads(x)["input"]) for x in lines)]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, a row at a time."""
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
