"""`mspacbot tune`: search for a planner's best parameters. The work is in `lab/tuning/`."""

import re
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from mspacbot.commands.common import (
    DEFAULT_PLANNER,
    JsonOption,
    PlannerOption,
    check_outputs,
    report,
    say,
)
from mspacbot.commands.game_options import (
    GameOptions,
    SeedOption,
    WorkerOptions,
    with_groups,
)
from mspacbot.errors import Failures
from mspacbot.live.stop_signals import INTERRUPTED

# These are the default size of a study: its trials, the games of a trial, and the levels of a game.
TRIALS = 20
GAMES = 4
LEVELS = 2
FIRST_SEED = 1_000_000
"""This is far from a tournament's seeds, so that the result is measured on other games."""


@with_groups
def tune(
    *,
    planner: PlannerOption = DEFAULT_PLANNER,
    trials: Annotated[
        int | None,
        typer.Option(min=1, help=f"Trials in all, earlier runs' too. Default: {TRIALS}."),
    ] = None,
    games: Annotated[
        int | None, typer.Option(min=1, max=100_000, help=f"Games in each trial. Default: {GAMES}.")
    ] = None,
    seed: SeedOption = FIRST_SEED,
    game: GameOptions,
    params: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Parameters to start from.")
    ] = None,
    workers: WorkerOptions,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where the best parameters go. Default: PLANNER.toml."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Search for a planner's best parameters, and write them for --params.

    Without --max-level or --max-frames, a game is of two levels.
    """
    from mspacbot.extras import require

    require("optuna", "tune", "Tuning")
    from mspacbot.formats.params import load_params
    from mspacbot.lab.tournament.display import Display
    from mspacbot.lab.tournament.runners import open_runner
    from mspacbot.lab.tuning.tuner import Tuner, naming_failures, saved_setup, study_path
    from mspacbot.planner.registry import plain_name

    planner = plain_name(planner)
    out = out or Path(re.sub(r"[^\w.-]", "-", planner) + ".toml")
    check_outputs([out, study_path(out)], [params], [planner])
    # A study that is resumed keeps its own values for the options that are left out.
    saved = saved_setup(out)
    trials = trials or int(saved.get("trials", TRIALS))
    games = games or int(saved.get("games", GAMES))
    last_level = None if game.max_frames else game.first_level + LEVELS - 1
    game.max_level = game.max_level or saved.get("max_level", last_level)
    conditions = game.conditions()
    # A user's module may print as it is imported.
    with redirect_stdout(sys.stderr), naming_failures(study_path(out)):
        start = load_params(params, planner, conditions.edition) if params else {}
        tuner = Tuner(planner, start, range(seed, seed + games), conditions, out)
    say(f"Tuning {planner}: {trials} trials of {games} games, {conditions}.")
    if tuner.rules_changed:
        say(
            f"The cabinet has changed since {tuner.study_path} was begun, so its old trials and "
            "new ones may not compare. Give another --out to start afresh."
        )
    failures = Failures()
    try:
        with (
            failures.held_back(),
            naming_failures(tuner.study_path),
            Display("trials", trials, len(tuner.trials())) as display,
            open_runner(**vars(workers), say=say, watch=display.show_game) as run,
        ):
            for trial in tuner.search(trials, display.following(run)):
                outcome = f"crashed: {trial.error}" if trial.error else f"mean {trial.mean:,.0f}"
                display.advance(f"{outcome}; the best is {tuner.best().mean:,.0f}")
    except KeyboardInterrupt:
        say("Interrupted. The same command resumes.")
        raise typer.Exit(INTERRUPTED) from None

    failures.raise_faults()
    if not (done := tuner.trials()):
        failures.raise_all()
    best, written = tuner.best(), None
    with failures.held_back():
        tuner.save()
        written = str(out)
    result = {"planner": planner, "trials": len(done), "out": written, "params": best.params}
    text = (
        f"The best of {len(done)} trials averages {best.mean:,.0f} on the tuning seeds, against "
        f"{done[0].mean:,.0f} at the start."
    )
    if written:
        text += f"\nIt is in {out}. Measure it on other seeds with `mspacbot tournament --params`."
    report(result | {"mean": best.mean, "start_mean": done[0].mean}, text, as_json)
    failures.raise_all()
