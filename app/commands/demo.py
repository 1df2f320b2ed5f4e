"""`mspacbot demo`: the bot plays the built-in game."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from mspacbot.commands.common import (
    DEFAULT_PLANNER,
    JsonOption,
    OverlayOption,
    ParamsOption,
    PlannerOption,
    read_params,
    report_play,
    say,
    unused_name,
)

FRAMES_IN_MEMORY = 1800


def demo(
    headless: Annotated[bool, typer.Option("--headless", help="Play in memory.")] = False,
    planner: PlannerOption = DEFAULT_PLANNER,
    params: ParamsOption = None,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Seeds the game's chance.")] = 0,
    max_frames: Annotated[
        int | None,
        typer.Option(
            min=0,
            metavar="N",
            help=f"0 is a whole game, as in a window. In memory the default is {FRAMES_IN_MEMORY}.",
        ),
    ] = None,
    video: Annotated[
        Path | None, typer.Option(metavar="OUT", help="Write an annotated video (mp4, mkv, avi).")
    ] = None,
    overlay: OverlayOption = False,
    as_json: JsonOption = False,
) -> None:
    """Watch the bot play the built-in game. Without a display it writes a short video."""
    from mspacbot.live.session import Options, Session

    options = Options(
        planner=planner,
        params=read_params(params, planner),
        seed=seed,
        launch=[sys.executable, "-P", "-m", "mspacbot", "cabinet", "--seed", str(seed)],
        keys="cabinet",
        max_frames=max_frames or 0,
        video=video,
        overlay=overlay,
    )
    if not headless:
        hindrance = why_no_window()
        if hindrance is None:
            report_play(Session(options).run(), as_json)
            return
        options = replace(options, video=video or unused_name("mspacbot-demo", ".mp4"))
        say(f"{hindrance}. Playing in memory, with a video in {options.video}")

    from mspacbot.live.headless import play_in_memory

    if max_frames is None:
        options = replace(options, max_frames=FRAMES_IN_MEMORY)
    report_play(play_in_memory(options), as_json)


def why_no_window() -> str | None:
    """What stands in the way of grabs and keystrokes here, in a sentence, if anything."""
    from mspacbot.control.keyboard import load_pynput
    from mspacbot.live.finding import Finder

    try:
        Finder().close()
        load_pynput()
    except OSError as error:
        return str(error).split(". ")[0].rstrip(".")
    return None
