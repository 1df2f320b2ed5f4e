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
    """Record the game on the screen, losslessly, until End, Ctrl-C or its window is closed."""
    from mspacbot.live.recording import record_game
    from mspacbot.live.stop_signals import CTRL_C, INTERRUPTED

    recorded = record_game(out, window, region, edition, max_seconds)
    if recorded.dropped:
        say(f"The disk was slow: {recorded.dropped:,} frames unrecorded.")
    result = {
        "frames": recorded.frames,
        "dropped": recorded.dropped,
        "path": str(out),
        "seconds": round(recorded.seconds, 1),
        "score": recorded.score,
    }
    report(result, f"Recorded {recorded.progress}: {recorded.frames:,} frames in {out}", as_json)
    recorded.failures.raise_all()
    if recorded.ended == CTRL_C and not recorded.frames:
        raise typer.Exit(INTERRUPTED)
