"""CPU time until `dsw parse` gives up on an endless rule."""

from pathlib import Path
from tempfile import TemporaryDirectory

from engine.notation.files import RULES
from harness import dsw_cpu_ms
from inputs import bundled_files

ENDLESS_RULES = (
    "grow\nIF ty(e)\nTHEN make(\\/L)\ngo(\\/L)\nput(ty(e))",
    "grow\nIF ?ty(t)\nTHEN make(\\/L)\ngo(\\/L)\nput(?ty(t))",
    "*grow\nIF Ex.x\nTHEN make(\\/0)\ngo(\\/0)\nput(?ty(e))",
    "grow\nIF ty(e)\nTHEN freshput(S,entity)",
)


def run(_shared: Path) -> None:
    files = bundled_files("english-intro")
    times = []
    with TemporaryDirectory() as folder, TemporaryDirectory() as bytecode:
        dsw_cpu_ms(["--help"], bytecode)
        for rule in ENDLESS_RULES:
            for name, text in (files | {RULES: f"{files[RULES]}\n\n{rule}"}).items():
                Path(folder, name).write_text(text, "utf-8")
            times.append(dsw_cpu_ms(["parse", folder, "john likes mary", "--json"], bytecode))
    print(f"The worst of {len(times)} rules, start-up included: {max(times) / 1000:.1f} s")
