"""`dsw test`."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from app.cli.common import grammar_files, json_option, read_text, warn_of_errors, write_json
from engine import InputError
from engine.formalisms.loading import AnyGrammar, load_any
from engine.notation.files import TEST_SET
from engine.notation.suite_tables import read_any_suite
from engine.notation.suites import Item
from engine.suites.any_formalism import judge, unused_definitions
from engine.suites.comparison import Comparison


@click.command("test")
@click.argument("grammar")
@click.argument("suite", required=False)
@click.option("--against", metavar="GRAMMAR", help="Also list what changed since this grammar.")
@click.option("--dialogue", is_flag=True, help="Use the dialogue parser where an item names none.")
@json_option
def run_suite(
    grammar: str, suite: str | None, against: str | None, dialogue: bool, as_json: bool
) -> None:
    """Run a test suite with GRAMMAR: a folder, a zip, or the name of a bundled grammar.

    SUITE is a test set, a list of sentences or a CSV file; by default, the grammar's
    test-set.txt. Exits with 1 if an item fails.
    """
    files = grammar_files(grammar)
    if suite is not None:
        items = read_any_suite(read_text(suite), Path(suite).name)
    elif TEST_SET in files:
        items = read_any_suite(files[TEST_SET], TEST_SET)
    else:
        raise InputError(f"{grammar} has no {TEST_SET}. Name a suite after the grammar.")
    loaded = load_any(files)
    older = None if against is None else load_any(grammar_files(against))
    warn_of_errors(loaded)
    comparisons = _compare(items, loaded, older, dialogue or None)
    if as_json:
        results = []
        for comparison in comparisons:
            write_json(comparison.as_json())
            results.append(comparison)
    else:
        from app.cli.terminal import show_suite, with_progress

        results = list(with_progress(comparisons, len(items), "Testing"))
        show_suite(results, unused_definitions(loaded, [result.now for result in results]))
    raise click.exceptions.Exit(0 if all(result.now.passes for result in results) else 1)


def _compare(
    items: Iterable[Item], grammar: AnyGrammar, older: AnyGrammar | None, dialogue: bool | None
) -> Iterator[Comparison]:
    for item in items:
        now = judge(grammar, item, dialogue=dialogue)
        yield Comparison(now, judge(older, item, dialogue=dialogue) if older else None)
