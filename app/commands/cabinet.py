"""`mspacbot cabinet`: the built-in game in a window."""

import contextlib
import os
import sys
from typing import Annotated

import typer

from mspacbot.commands.common import JsonOption, report

ScaleOption = Annotated[
    float, typer.Option(min=1, max=16, help="Screen pixels per game pixel, at first.")
]


def cabinet(
    seed: Annotated[int, typer.Option(min=0, help="Seeds the first game's chance.")] = 0,
    level: Annotated[int, typer.Option(min=1, max=255, help="The level that games begin at.")] = 1,
    scale: ScaleOption = 2,
    fast: Annotated[bool, typer.Option("--fast", help="With the speed-up chip.")] = False,
    hard: Annotated[bool, typer.Option("--hard", help="With the board's hard switch.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Open the built-in game. Arrows steer, 5 is a coin, 1 starts, P pauses and Esc quits."""
    from mspacbot.cabinet.window import run

    choose_video_driver()
    high_score = run(seed, level, scale, fast, hard).high_score
    report({"high_score": high_score}, f"High score: {high_score:,}", as_json)


def choose_video_driver() -> None:
    """Have pygame draw through X11 where there is an X server, with colours that suit it."""
    if sys.platform == "linux" and os.environ.get("SDL_VIDEODRIVER", "x11") == "x11":
        from mspacbot.capture import CaptureError
        from mspacbot.capture.live.xserver import sdl_settings

        with contextlib.suppress(CaptureError):  # With no X server, SDL may find another way.
            os.environ.update(sdl_settings())
