"""Measure the figures of docs/performance.md.

Each module in `sections` is one section: a docstring that says what it measures, and a function
`run(shared)` that prints it.
"""

import argparse
import os
import platform
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from harness import yardstick_ms

HERE = Path(__file__).resolve().parent


def main() -> None:
    known = [module.name for module in iter_modules([str(HERE / "sections")])]
    parser = argparse.ArgumentParser(description="Measure the figures of docs/performance.md.")
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(known)}; by default all")
    parser.add_argument(
        "--shared",
        type=Path,
        default=HERE.parents[1] / "shared",
        help="the folder with DyLan's grammars and recorded parses; by default ../shared",
    )
    options = parser.parse_args()
    if unknown := [name for name in options.sections if name not in known]:
        parser.error(f"there is no section {unknown[0]}; choose from {', '.join(known)}")
    if not (options.shared / "dylan" / "grammars").is_dir():
        parser.error(
            f"{options.shared} does not hold dylan/grammars; name the folder with --shared"
        )
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in options.sections or known:
        section = import_module(f"sections.{name}")
        print(f"\n## {name}: {(section.__doc__ or '').splitlines()[0]}\n", flush=True)
        before = yardstick_ms()
        section.run(options.shared.resolve())
        print(f"\nYardstick, before and after: {before:.0f} and {yardstick_ms():.0f} ms")


if __name__ == "__main__":
    main()
