"""`mspacbot replay`: the bot over a dump of frames."""

import gc
from dataclasses import asdict
from itertools import combinations
from pathlib import Path
from typing import Annotated

import typer

from mspacbot.commands.common import (
    DEFAULT_PLANNER,
    JsonOption,
    ParamsOption,
    read_params,
    report,
    say,
)
from mspacbot.errors import UsageError


def replay(
    source: Annotated[
        Path,
        typer.Argument(
            help="A video, recording, npy or npz stack, image, or folder or zip of images."
        ),
    ],
    states: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write what each frame shows.")
    ] = None,
    video: Annotated[
        Path | None,
        typer.Option(metavar="OUT", help="Write the game beside the overlay: mp4, mkv or avi."),
    ] = None,
    planner: Annotated[
        str, typer.Option(metavar="NAME", help="As for `play`, or none to only watch.")
    ] = DEFAULT_PLANNER,
    params: ParamsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run the bot over a video or another dump of frames."""
    from mspacbot.capture import open_dump

    files = [path for path in (states, video, params) if path]
    if any(one.resolve() == other.resolve() for one, other in combinations(files, 2)):
        raise UsageError("--states, --video and --params must each name a file of its own.")
    if params and planner.lower() == "none":
        raise UsageError("--params has no use with --planner none. Leave one of them out.")
    open_dump(source).close()  # A bad file is refused before the slow imports.

    gc.disable()  # Numba's many objects live for good, and collecting would only slow the start.
    from mspacbot import replay as runner
    from mspacbot.bot import Bot
    from mspacbot.live.status import Status
    from mspacbot.live.stopping import Stop

    stop, status, result = Stop(), Status(), None

    def go_on(frames: int) -> bool:
        stop.polled = True
        if status.due():
            status.show(f"Frame {frames:,}")
        return stop.reason is None

    with stop.on_signals():
        try:
            bot = Bot(planner, params=read_params(params, planner))
            bot.warm_up()
            with status.if_slow("Looking for the game in the dump."):
                runner.check_dump(source, [path for path in (states, video) if path], bot.edition)
            gc.freeze()
            gc.enable()
            result = runner.replay(source, bot, states, video, go_on)
        finally:
            gc.enable()
            status.close()
    if result is None:
        raise typer.Abort
    for warning in result.warnings:
        say(f"mspacbot: {warning}")
    text = f"{result.frames:,} frames, {result.frame_ms['p50']} ms each at the median"
    report(asdict(result), text + (", then stopped" if result.stopped else ""), as_json)
    if result.stopped:
        raise typer.Exit(130)
