"""`mspacbot tournament`: compare planners on seeded games. The work is in `lab/tournament/`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from mspacbot.commands.common import DEFAULT_PLANNER, JsonOption, check_outputs, report, say
from mspacbot.commands.game_options import (
    GameOptions,
    SeedOption,
    WorkerOptions,
    with_groups,
)
from mspacbot.errors import Failures, UsageError
from mspacbot.live.stop_signals import INTERRUPTED


@with_groups
def tournament(
    *,
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="[NAME]...")] = None,
    planner: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME...",
            help=f"Planners, by name or as package.module:Class. Default: {DEFAULT_PLANNER}.",
        ),
    ] = None,
    games: Annotated[int, typer.Option(min=1, max=100_000, help="Games for each planner.")] = 10,
    seed: SeedOption = 0,
    game: GameOptions,
    params: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Parameters for the planner that it names. Repeatable."),
    ] = None,
    workers: WorkerOptions,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Save games as they end, resume from them, and write a report."
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Compare planners on seeded games, faster than real time."""
    from mspacbot.lab.tournament.display import Display
    from mspacbot.lab.tournament.report import FILES, PAGE, open_folder, write_report
    from mspacbot.lab.tournament.runners import open_runner
    from mspacbot.lab.tournament.schedule import enter, play_tournament, split_names
    from mspacbot.lab.tournament.standings import (
        Standing,
        as_text,
        count_lists,
        differences,
        old_rules_warnings,
        shares_taken,
    )

    conditions = game.conditions()
    # In `--planner a b c`, Typer gives `a` to the option and the rest to the hidden argument.
    names = [name for text in (planner or []) + (more or []) for name in split_names(text)]
    with redirect_stdout(sys.stderr):  # A user's module may print as it is imported.
        entrants = enter(names or [DEFAULT_PLANNER], params or [], conditions.edition)
    check_outputs([out / name for name in FILES] if out else [], params or [], names)
    results_file = open_folder(out, say) if out else None
    standings = {entrant.name: Standing(entrant.name) for entrant in entrants}
    params_now = {entrant.name: entrant.params for entrant in entrants}
    seeds = range(seed, seed + games)
    resumed = 0  # This counts the games that an earlier run had saved in `out`.
    outdated = 0  # This counts those of them that were played with other defaults.
    complete = True
    try:
        with (
            Display("games", games * len(entrants)) as display,
            open_runner(**vars(workers), say=say, watch=display.show_game) as run,
        ):
            for name, played, saved in play_tournament(
                entrants, seeds, conditions, display.following(run), results_file
            ):
                standings[name].add(played)
                if saved:
                    resumed += 1
                if played.match.params != params_now[name]:
                    outdated += 1
                display.advance(None if saved else f"{name}, {played}")
    except KeyboardInterrupt:
        complete = False
        say("Interrupted. " + ("The same command resumes." if out else "Give --out to resume."))

    table = list(standings.values())
    if resumed:
        say(f"{resumed} of the games were already in {out}.")
    if outdated:
        say(f"{outdated} of them had an earlier version's defaults. For today's, give a new --out.")
    for line in old_rules_warnings(table):
        say(line)
    planners = {standing.name: standing.to_dict() | count_lists(standing) for standing in table}
    result = conditions.to_dict() | {"complete": complete, "resumed": resumed}
    result |= {"planners": planners, "differences": differences(table)}
    text = [
        f"Games of {conditions.game_edition.console.name}, {conditions}:",
        "",
        as_text(table),
        "",
        *shares_taken(table),
    ]
    report(result, "\n".join(text).rstrip(), as_json)

    # The results are out, so now the files are written and any failure is raised.
    failures = Failures()
    if results_file and results_file.error:
        failures.add(results_file.error)
    if out and any(standing.results for standing in table):
        with failures.held_back():
            say(write_report(out, table, conditions) or f"The report is {out / PAGE}")
    failures.raise_all()
    if not complete:
        raise typer.Exit(INTERRUPTED)
    if not any(standing.games for standing in table):
        raise UsageError(f"Every game crashed. The first: {table[0].crashes[0].error}")
