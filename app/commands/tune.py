"""`mspacbot tune`."""

import re
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from mspacbot.commands import tournament as options
from mspacbot.commands.common import (
    DEFAULT_PLANNER,
    JsonOption,
    PlannerOption,
    report,
    say,
)
from mspacbot.lab.tournament import TIMEOUT

TRIALS, GAMES, LEVELS = 20, 4, 2
RELEASED_TRIALS = 50  # the default for a study of format 1
FIRST_SEED = 1_000_000  # far from a tournament's, so that the result is measured on other games


def tune(
    planner: PlannerOption = DEFAULT_PLANNER,
    trials: Annotated[
        int | None,
        typer.Option(min=1, help=f"Trials in all, earlier runs' too. Default: {TRIALS}."),
    ] = None,
    games: Annotated[
        int | None, typer.Option(min=1, max=100_000, help=f"Games in each trial. Default: {GAMES}.")
    ] = None,
    seed: options.SeedOption = FIRST_SEED,
    edition: options.EditionOption = "arcade",
    latency: options.LatencyOption = None,
    pixels: options.PixelsOption = False,
    level: options.LevelOption = 1,
    max_level: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=9999,
            help=f"End a game once it has cleared this level. Default: after {LEVELS} levels.",
        ),
    ] = None,
    max_frames: options.MaxFramesOption = None,
    sticky: options.StickyOption = None,
    fast: options.FastOption = False,
    hard: options.HardOption = False,
    params: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Parameters to start from.")
    ] = None,
    jobs: options.JobsOption = None,
    scheduler: options.SchedulerOption = None,
    timeout: options.TimeoutOption = TIMEOUT,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where the best parameters go. Default: PLANNER.toml."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Search for a planner's best parameters, and write them for --params."""
    from mspacbot.extras import require

    require("optuna", "tune", "Tuning")
    from mspacbot.formats.params import load_params
    from mspacbot.lab.tournament.conditions import Conditions
    from mspacbot.lab.tournament.display import Display
    from mspacbot.lab.tournament.runners import open_runner
    from mspacbot.lab.tuning.study import saved_setup
    from mspacbot.lab.tuning.tuner import Tuner
    from mspacbot.planner.registry import plain_name

    planner = plain_name(planner)
    out = out or Path(re.sub(r"[^\w.-]", "-", planner) + ".toml")
    begun = saved_setup(out)  # What is left out stays as it was, whatever the default is now.
    trials = trials or (RELEASED_TRIALS if begun.get("version") == 1 else TRIALS)
    games = games or int(begun.get("games", GAMES))
    max_level = max_level or begun.get("max_level", None if max_frames else level + LEVELS - 1)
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
    with redirect_stdout(sys.stderr):  # a user's module may print as it is imported
        start = load_params(params, planner, conditions.edition) if params else {}
        tuner = Tuner(planner, start, range(seed, seed + games), conditions, out)
    say(f"Tuning {planner}: {trials} trials of {games} games, {conditions}.")
    if tuner.rules_changed:
        say(
            f"The cabinet has changed since {tuner.study_path} was begun, so its old trials and "
            "new ones may not compare. Give another --out to start afresh."
        )
    try:
        with (
            Display("trials", trials, len(tuner.trials())) as display,
            open_runner(jobs, scheduler, say, display.show_game, timeout) as run,
        ):
            for trial in tuner.search(trials, display.following(run)):
                outcome = f"crashed: {trial.error}" if trial.error else f"mean {trial.mean:,.0f}"
                display.advance(f"{outcome}; the best is {tuner.best().mean:,.0f}")
    except KeyboardInterrupt:
        say("Interrupted. The same command resumes.")
        raise typer.Exit(options.INTERRUPTED) from None

    tuner.save()
    done, best = tuner.trials(), tuner.best()
    result = {"planner": planner, "trials": len(done), "out": str(out), "params": best.params}
    text = (
        f"The best of {len(done)} trials averages {best.mean:,.0f} on the tuning seeds, against "
        f"{done[0].mean:,.0f} at the start.\nIt is in {out}. Measure it on other seeds with "
        "`mspacbot tournament --params`."
    )
    report(result | {"mean": best.mean, "start_mean": done[0].mean}, text, as_json)
