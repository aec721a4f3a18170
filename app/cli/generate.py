"""`dsw generate`."""

import click

import engine
from app.cli.common import (
    grammar_files,
    json_option,
    read_text,
    top_option,
    warn_of_errors,
    write_json,
)
from app.wording import counted
from engine import GenerationResult, as_unicode
from engine.generation.goal_notation import read_goal, write_goal
from engine.generation.results import MOST_STRINGS, Request, run
from engine.generation.search import Output, Strategy

_OTHER_READINGS_SHOWN = 2


@click.command()
@click.argument("grammar")
@click.option("--from", "utterance", metavar="UTTERANCE", help="Take the goal from this parse.")
@click.option("--goal", "goal_file", metavar="FILE", help="Read the goal. - is standard input.")
@click.option("--formula", metavar="TEXT", help="The goal itself, such as like(john,mary).")
@click.option(
    "--context", metavar="UTTERANCE", multiple=True, help="What was said before. May be repeated."
)
@click.option("--all", "all_strings", is_flag=True, help="Give every string.")
@click.option("--shortest", is_flag=True, help="Give the strings with the fewest words.")
@click.option("--unambiguous", is_flag=True, help="Leave out strings with a second reading.")
@click.option("--begun", metavar="WORDS", help="Complete an utterance that starts like this.")
@click.option("--subtree", metavar="ADDRESS", help="Say only this node of the goal, such as 01.")
@click.option(
    "--reading", type=click.IntRange(1), default=1, metavar="N", help="The reading of --from."
)
@click.option("--repeats", is_flag=True, help="Allow a phrase to be said twice.")
@click.option(
    "--most", type=click.IntRange(1), default=MOST_STRINGS, metavar="N", help="Cut the list at N."
)
@click.option("--dialogue", is_flag=True, help="Generate for the dialogue parser.")
@click.option("--speaker", metavar="NAME", help="Who speaks, in a dialogue.")
@click.option("--show-goal", is_flag=True, help="Print the goal as --goal reads it, and stop.")
@top_option
@json_option
def generate(
    grammar: str,
    utterance: str | None,
    goal_file: str | None,
    formula: str | None,
    context: tuple[str, ...],
    all_strings: bool,
    shortest: bool,
    unambiguous: bool,
    begun: str | None,
    subtree: str | None,
    reading: int,
    repeats: bool,
    most: int,
    dialogue: bool,
    speaker: str | None,
    show_goal: bool,
    top: int | None,
    as_json: bool,
) -> None:
    """Find strings that GRAMMAR parses to a goal: a tree, a formula or a record type.

    Gives one string, unless --all or --shortest is set. Exits with 1 if there is none.
    """
    if sum(source is not None for source in (utterance, goal_file, formula)) != 1:
        raise click.UsageError('Give one of --from "john likes mary", --goal FILE and --formula.')
    if all_strings and shortest:
        raise click.UsageError("Give --all or --shortest, but not both.")
    loaded = engine.load_grammar(grammar_files(grammar), top=top)
    warn_of_errors(loaded)
    goal = None
    if goal_file is not None:
        goal = read_goal(read_text(goal_file), loaded, "<stdin>" if goal_file == "-" else goal_file)
    elif formula is not None:
        goal = read_goal(formula, loaded, "--formula")
    search: Strategy = "all" if all_strings else "shortest" if shortest else "first"
    request = Request(
        goal=goal,
        utterance=utterance,
        reading=reading,
        subtree=subtree,
        context=context,
        begun=begun,
        speaker=speaker,
        search=None if show_goal else search,
        unambiguous=unambiguous,
        repeats=repeats,
        most=most,
        dialogue=dialogue,
    )
    result = run(loaded, request)
    if show_goal and result.goal:
        text = write_goal(result.goal, loaded)
        write_json({"goal": text}) if as_json else click.echo(text)
        return
    if loaded.needs_dialogue and not dialogue and not result.strings:
        click.echo("This grammar is written for the dialogue parser. Try --dialogue.", err=True)
    write_json(result.as_json()) if as_json else _show(result, begun)
    raise click.exceptions.Exit(0 if result.strings else 1)


def _show(result: GenerationResult, begun: str | None) -> None:
    if not result.outputs:
        click.echo(f"{click.style('No string.', fg='red', bold=True)} {result.reason}")
        return
    start = click.style(f"{begun.strip()} … ", dim=True) if begun else ""
    for output in result.outputs:
        text = output.text or click.style("(nothing is left to say)", dim=True)
        click.echo(start + text + click.style(_remark(output), fg="yellow"))
    summary = f"{counted(len(result.outputs), 'string')} ({result.ms:.0f} ms)."
    click.secho(f"\n{summary} {result.reason or ''}".rstrip(), dim=not result.reason, err=True)


def _remark(output: Output) -> str:
    if output.readings is None:
        return "   (not checked for ambiguity)"
    others = [as_unicode(reading) for reading in output.readings[1:]]
    if len(others) > _OTHER_READINGS_SHOWN:
        others[_OTHER_READINGS_SHOWN:] = [f"{len(others) - _OTHER_READINGS_SHOWN} more"]
    return f"   (ambiguous: also {'; '.join(others)})" if others else ""
