"""CPU time for the server to draw one step."""

from functools import partial
from pathlib import Path
from statistics import median

from app import create_app
from harness import cpu_ms, in_new_process


def _step() -> float:
    get = partial(create_app("sqlite://").test_client().get, headers={"HX-Request": "true"})
    return median(cpu_ms(partial(get, f"/?text=mary+john+likes&step={n}")) for n in range(50))


def run(_shared: Path) -> None:
    print(f'One step of "mary john likes": {in_new_process(_step):.0f} ms at the median')
