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
    read_params,
    report,
    say,
)

FIRST_SEED = 1_000_000  # far from a tournament's, so that the result is measured on other games


def tune(
    planner: PlannerOption = DEFAULT_PLANNER,
    trials: Annotated[int, typer.Option(min=1, help="Trials in all, earlier runs' too.")] = 50,
    games: Annotated[int, typer.Option(min=1, max=100_000, help="Games in each trial.")] = 10,
    seed: options.SeedOption = FIRST_SEED,
    latency: options.LatencyOption = 3,
    pixels: options.PixelsOption = False,
    level: options.LevelOption = 1,
    max_level: options.MaxLevelOption = None,
    params: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Parameters to start from.")
    ] = None,
    jobs: options.JobsOption = None,
    scheduler: options.SchedulerOption = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where the best parameters go. Default: PLANNER.toml."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Search for a planner's best parameters, and write them for --params."""
    from mspacbot.extras import require

    require("optuna", "tune", "Tuning")
    from mspacbot.lab.tournament.match import Conditions
    from mspacbot.lab.tournament.runners import open_runner
    from mspacbot.lab.tuning.tuner import Tuner
    from mspacbot.planner.registry import plain_name
    from mspacbot.progress import progress_bar

    planner = plain_name(planner)
    conditions = Conditions(latency, pixels, level, max_level)
    out = out or Path(re.sub(r"[^\w.-]", "-", planner) + ".toml")
    with redirect_stdout(sys.stderr):  # a user's module may print as it is imported
        start = read_params(params, planner) or {}
        tuner = Tuner(planner, start, range(seed, seed + games), conditions, out)
    try:
        with (
            open_runner(jobs, scheduler, say) as run,
            progress_bar("trials", trials, len(tuner.trials())) as advance,
        ):
            for trial in tuner.search(trials, run):
                outcome = f"crashed: {trial.error}" if trial.error else f"mean {trial.mean:,.0f}"
                advance(f"{outcome}; the best is {tuner.best().mean:,.0f}")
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
