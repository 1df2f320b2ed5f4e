"""`mspacbot record`: dump the game's frames while a person plays."""

from pathlib import Path
from typing import Annotated

import typer

from mspacbot.commands.common import (
    EditionOption,
    JsonOption,
    RegionOption,
    WindowOption,
    report,
    say,
)


def record(
    out: Annotated[Path, typer.Argument(help="The folder to record in, which `replay` reads.")],
    window: WindowOption = None,
    region: RegionOption = None,
    edition: EditionOption = None,
    max_seconds: Annotated[
        float, typer.Option(min=0, help="Stop after this long. 0 is no limit.")
    ] = 0,
    as_json: JsonOption = False,
) -> None:
    """Record the game on the screen, losslessly, until Ctrl-C or its window is closed."""
    import time

    from mspacbot.capture import Frame, Recorder
    from mspacbot.capture.live.view import IDLE_SECONDS
    from mspacbot.live.status import Status
    from mspacbot.live.stop_signals import CTRL_C, INTERRUPTED, Stop
    from mspacbot.live.window_search import open_game

    stop, status = Stop(), Status()
    with Recorder(out) as recorder, stop.on_signals(), open_game(window, region, edition) as view:
        status.say(f"Recording {view.window.title!r}. Ctrl-C stops.")
        stop.polled = True  # From here on, a signal lets the recording be finished.
        end = time.perf_counter() + (max_seconds or float("inf"))
        while not (stop.reason or view.closed or recorder.error) and time.perf_counter() < end:
            status.waiting(view.obstacle and f"the game {view.obstacle}")
            if view.obstacle:  # Another window may be over it, which must not be recorded.
                time.sleep(IDLE_SECONDS)
            elif grab := view.next_grab():
                recorder.add(Frame(grab.picture, grab.time))
            view.refresh()
    status.close()
    if recorder.dropped:
        say(f"The disk was slow: {recorder.dropped:,} frames unrecorded.")
    result = {"frames": recorder.frames, "dropped": recorder.dropped, "path": str(out)}
    report(result, f"Recorded {recorder.frames:,} frames in {out}", as_json)
    if recorder.error:
        raise recorder.error
    if stop.reason == CTRL_C and not recorder.frames:
        raise typer.Exit(INTERRUPTED)
