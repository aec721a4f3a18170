"""`dsw parse`."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import click

from app.cli.common import (
    grammar_files,
    json_option,
    read_text,
    top_option,
    warn_of_errors,
    write_json,
)
from engine import InputError
from engine.formalisms.loading import AnyGrammar, load_any, parse_any
from engine.notation.decoding import split_lines
from engine.results import split_transcript


@click.command()
@click.argument("grammar")
@click.argument("utterances", metavar="[UTTERANCE]...", nargs=-1)
@click.option(
    "--batch",
    metavar="FILE",
    help="Parse each line by itself: text, or a JSON array of utterances. - is standard input.",
)
@click.option(
    "--transcript",
    metavar="FILE",
    help="Parse a file with an utterance on each line, and a blank line between dialogues.",
)
@click.option("--dialogue", is_flag=True, help="Let turns continue and repair one another.")
@top_option
@json_option
def parse(
    grammar: str,
    utterances: tuple[str, ...],
    batch: str | None,
    transcript: str | None,
    dialogue: bool,
    top: int | None,
    as_json: bool,
) -> None:
    """Parse with GRAMMAR: a folder, a zip, or the name of a bundled grammar.

    Each UTTERANCE is the context of the next, and may start with "speaker: ".
    Exits with 1 if there is no complete parse; --batch and --transcript give 0.
    """
    if sum([bool(utterances), batch is not None, transcript is not None]) != 1:
        raise click.UsageError('Give a sentence, such as "john likes mary", or else one file.')
    loaded = load_any(grammar_files(grammar), top=top)
    warn_of_errors(loaded)
    if batch is not None:
        # Blank lines count, so that answers line up with lines, except at the end of the file.
        text = read_text(batch).rstrip()
        _parse_all(
            loaded, list(map(_utterances, split_lines(text) if text else [])), dialogue, as_json
        )
    elif transcript is not None:
        _parse_all(loaded, split_transcript(read_text(transcript)), dialogue, as_json)
    else:
        result = parse_any(loaded, utterances, dialogue=dialogue)
        if result.failure and utterances[1:] and not dialogue and " " not in "".join(utterances):
            click.echo("Each argument is an utterance. Put a sentence in quotes.", err=True)
        if as_json:
            write_json(result.as_json())
        else:
            # Imported here because rich takes longer to load than most parses take.
            from app.cli.terminal import show_result

            show_result(result)
        raise click.exceptions.Exit(0 if result.status == "complete" else 1)


def _utterances(line: str) -> Sequence[str] | InputError:
    if not line.lstrip().startswith("["):
        return [line]
    try:
        array = json.loads(line)
    except json.JSONDecodeError as error:
        return InputError(f"This is not a JSON array: {error.msg}, at column {error.colno}.")
    except (RecursionError, ValueError):
        array = [None]
    if all(isinstance(utterance, str) for utterance in array):
        return list(array)
    return InputError("A JSON array of utterances may hold only strings.")


def _answers(
    grammar: AnyGrammar, inputs: Iterable[Sequence[str] | InputError], dialogue: bool
) -> Iterator[dict[str, Any]]:
    for number, utterances in enumerate(inputs, start=1):
        try:
            if isinstance(utterances, InputError):
                raise utterances
            yield parse_any(grammar, utterances, dialogue=dialogue).as_json()
        except InputError as error:
            click.echo(f"Input {number}: {error}", err=True)
            failure = {"word": None, "position": 0, "reason": str(error)}
            yield {"status": "failed", "readings": [], "states": [], "failure": failure, "ms": 0}


def _parse_all(
    grammar: AnyGrammar, inputs: Sequence[Sequence[str] | InputError], dialogue: bool, as_json: bool
) -> None:
    if not inputs:
        click.echo("There is nothing to parse: the file is empty.", err=True)
    answers = _answers(grammar, inputs, dialogue)
    if as_json:
        for answer in answers:
            write_json(answer)
    else:
        from app.cli.terminal import show_table

        show_table(["" if isinstance(i, InputError) else "\n".join(i) for i in inputs], answers)
