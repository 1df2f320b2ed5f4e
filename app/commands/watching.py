"""What `replay` and `retry` share: the options that say how to read a dump, and the reading."""

import gc
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mspacbot.commands.common import say
from mspacbot.errors import Failures
from mspacbot.live.stop_signals import INTERRUPTED, Stop

if TYPE_CHECKING:
    from mspacbot.bot import Bot
    from mspacbot.capture.files.passes import Passes
    from mspacbot.capture.files.total import Total
    from mspacbot.editions import Edition
    from mspacbot.replay.running import Outputs, Replay

EveryOption = Annotated[
    int | None,
    typer.Option(
        "--every",
        min=1,
        max=60,
        metavar="N",
        help="It has every Nth frame, whatever its clock says.",
    ),
]
PictureRegionOption = Annotated[
    str | None,
    typer.Option("--region", metavar="X,Y,W,H", help="The part of each picture to read."),
]


def watch_dump(
    source: Path,
    passes: "Passes",
    *,
    editions: Sequence["Edition"],
    region: str | None,
    every: int | None,
    new_bot: Callable[["Edition"], "Bot"],
    new_outputs: Callable[["Edition"], "Outputs"],
    failures: Failures,
    review: bool = False,
) -> tuple["Replay", "Outputs"]:
    """Show a Bot a whole dump, with its progress and then its warnings on the terminal.

    A signal before the first picture exits. A later one stops the replay, and lets its outputs be
    finished.

    Args:
        source: The dump.
        passes: What opens it, for each time that it is read.
        editions: Those that it may show.
        region, every: The values of the two options above.
        new_bot, new_outputs: These are called once the dump's edition is known.
        failures: What goes wrong while it is read is added to this, and is not raised.
        review: Whether to review its games even if there is no report to write.
    """
    gc.disable()  # Numba's many objects live for good, and collecting would only slow the start.
    import cv2

    from mspacbot.live.status import FrameProgress, Status
    from mspacbot.live.window_search import parse_region
    from mspacbot.replay import game_search, running
    from mspacbot.replay.clock import Clock, survey

    stop, status, result = Stop(), Status(), None
    progress = FrameProgress(status)

    def go_on(frames: int, total: "Total") -> bool:
        progress.show(frames, total.frames, total.is_exact)
        return stop.reason is None

    opencv_threads = cv2.getNumThreads()
    with stop.on_signals():
        try:
            cv2.setNumThreads(0)  # Its threads gain nothing here, and keep the decoder from a core.
            box = None if region is None else parse_region(region)
            found = game_search.find_game(source, editions, box, passes.open)
            bot = new_bot(found.edition)
            bot.warm_up()
            gc.freeze()
            gc.enable()
            with status.if_slow("Finding the dump's pace."):
                clock = Clock(found, bot, None if every else survey(found, passes.open), every)
            stop.polled = True  # From here on, a signal lets the outputs be finished.
            outputs = new_outputs(found.edition)
            result = running.replay(
                found, bot, clock, outputs, failures, go_on, review, passes.open_last
            )
        finally:
            cv2.setNumThreads(opencv_threads)
            gc.enable()
            status.close()
    if result is None:
        raise typer.Exit(INTERRUPTED)
    for warning in result.warnings:
        say(f"mspacbot: {warning}")
    return result, outputs
