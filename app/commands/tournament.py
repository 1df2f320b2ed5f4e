"""`mspacbot tournament`, and the options that it shares with `tune`."""

import sys
from contextlib import redirect_stdout
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from mspacbot.commands.common import DEFAULT_PLANNER, JsonOption, report, say
from mspacbot.errors import UsageError
from mspacbot.lab.tournament import TIMEOUT

INTERRUPTED = 130

SeedOption = Annotated[int, typer.Option(min=0, help="The first game's seed; the rest count up.")]
EditionOption = Annotated[
    str,
    typer.Option(
        metavar="arcade|atari", help="The built-in cabinet, or the real Atari cartridge in ALE."
    ),
]
LatencyOption = Annotated[
    int | None,
    typer.Option(
        min=1,
        max=60,
        metavar="FRAMES",
        help="From a picture to the first picture that can show its move. Default: 3; Atari: 1.",
    ),
]
FastOption = Annotated[bool, typer.Option("--fast", help="Arcade: with the speed-up chip.")]
HardOption = Annotated[bool, typer.Option("--hard", help="Arcade: with the hard switch on.")]
StickyOption = Annotated[
    float | None,
    typer.Option(metavar="P", help="Atari: the chance that the last action sticks. Default: 0.25."),
]
PixelsOption = Annotated[
    bool, typer.Option("--pixels", help="Play through the whole bot, from the cabinet's pictures.")
]
LevelOption = Annotated[int, typer.Option(min=1, max=9999, help="The level that games start on.")]
MaxLevelOption = Annotated[
    int | None, typer.Option(min=1, max=9999, help="End a game once it has cleared this level.")
]
MaxFramesOption = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=2**31 - 1,
        help="End a game after this many frames. Default: 0, for never; Atari: 108,000.",
    ),
]
TimeoutOption = Annotated[
    int,
    typer.Option(
        min=0, metavar="SECONDS", help="Give up a game whose planner takes this long; 0 for never."
    ),
]
JobsOption = Annotated[
    int | None, typer.Option(min=1, help="Games at a time on this machine. Default: one a core.")
]
SchedulerOption = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Play on this Dask cluster instead.")
]


def tournament(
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
    edition: EditionOption = "arcade",
    latency: LatencyOption = None,
    pixels: PixelsOption = False,
    level: LevelOption = 1,
    max_level: MaxLevelOption = None,
    max_frames: MaxFramesOption = None,
    sticky: StickyOption = None,
    fast: FastOption = False,
    hard: HardOption = False,
    params: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Parameters for the planner that it names. Repeatable."),
    ] = None,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    timeout: TimeoutOption = TIMEOUT,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Save games as they end, resume from them, and write a report."
        ),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Compare planners on seeded games, faster than real time."""
    from mspacbot.lab.tournament.conditions import Conditions
    from mspacbot.lab.tournament.display import Display
    from mspacbot.lab.tournament.notes import changes, count_lists, shares_taken
    from mspacbot.lab.tournament.report import PAGE, open_folder, write_report
    from mspacbot.lab.tournament.runners import open_runner
    from mspacbot.lab.tournament.schedule import enter, play_tournament
    from mspacbot.lab.tournament.standings import Standing, as_text, differences

    conditions = Conditions.from_options(
        edition,
        latency,
        pixels,
        max_frames,
        sticky,
        first_level=level,
        max_level=max_level,
        fast=fast,
        hard=hard,
    )
    conditions.check_console()
    names = [name.strip() for text in (planner or []) + (more or []) for name in text.split(",")]
    with redirect_stdout(sys.stderr):  # a user's module may print as it is imported
        entrants = enter(names or [DEFAULT_PLANNER], params or [], conditions.edition)
    results_file = open_folder(out, say) if out else None
    standings = {entrant.name: Standing(entrant.name) for entrant in entrants}
    seeds, resumed, complete = range(seed, seed + games), 0, True
    try:
        with (
            Display("games", games * len(entrants)) as display,
            open_runner(jobs, scheduler, say, display.show_game, timeout) as run,
        ):
            for name, game, saved in play_tournament(
                entrants, seeds, conditions, display.following(run), results_file
            ):
                standings[name].add(game)
                resumed += saved
                display.advance(None if saved else f"{name}, {game}")
    except KeyboardInterrupt:
        complete = False
        say("Interrupted. " + ("The same command resumes." if out else "Give --out to resume."))

    table = list(standings.values())
    if resumed:
        say(f"{resumed} of the games were already in {out}.")
    for line in changes(table):
        say(line)
    planners = {standing.name: standing.to_dict() | count_lists(standing) for standing in table}
    result = asdict(conditions) | {"complete": complete, "resumed": resumed, "planners": planners}
    result["differences"] = differences(table)
    text = [
        f"Games of {conditions.game_edition.console.name}, {conditions}:",
        "",
        as_text(table),
        "",
        *shares_taken(table),
    ]
    report(result, "\n".join(text).rstrip(), as_json)
    if out and any(standing.results for standing in table):
        say(write_report(out, table, conditions) or f"The report is {out / PAGE}")
    if not complete:
        raise typer.Exit(INTERRUPTED)
    if not any(standing.games for standing in table):
        raise UsageError(f"Every game crashed. The first: {table[0].crashes[0].error}")
