"""Training on CHILDES and scoring the result, for docs/learning.md."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

DSW = [sys.executable, "-m", "app"]


def measure(training: str, test: str, *flags: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [*DSW, "learn", training, "--out", folder, "--json", *flags]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout
            report = json.load(process.stdout)
            usage = os.wait4(process.pid, 0)[2]
        scores = json.loads(subprocess.check_output([*DSW, "evaluate", folder, test, "--json"]))
    megabytes = usage.ru_maxrss / (10**6 if sys.platform == "darwin" else 10**3)
    print(
        f"{' '.join([Path(training).stem, *flags])}: {usage.ru_utime + usage.ru_stime:.0f} s of CPU"
        f" ({report['seconds']:.0f} s in all), {megabytes:.0f} MB, {report['entries']} entries for"
        f" {report['words']} words, {len(report['no_hypothesis'])} pairs without a hypothesis"
    )
    for name, part in (("all", scores), ("unseen", scores["unseen"])):
        print(f"  {name}, {part['pairs']} pairs: DyLan's protocol | the most probable parse")
        for entries, row in part["scores"].items():
            sides = [" ".join(f"{k} {v:.3f}" for k, v in side.items()) for side in row.values()]
            print(f"    {entries:6}{' | '.join(sides)}", flush=True)


def run(shared: Path) -> None:
    childes = shared / "dylan" / "childes"
    test = str(childes / "test-100.txt")
    measure("demo", "demo-test")
    measure(str(childes / "train-400.txt"), test)
    measure(str(childes / "train-400.txt"), test, "--single-pass")
    measure(str(childes / "train-3200.txt"), test)
