"""`mspacbot demo`: the bot plays the built-in game, or the Atari cartridge."""

import sys
from dataclasses import replace
from typing import Annotated

import typer

from mspacbot.commands.common import (
    DEFAULT_PLANNER,
    JsonOption,
    OverlayOption,
    ParamsOption,
    PlannerOption,
    VideoLayoutOption,
    VideoOption,
    VideoSizeOption,
    check_outputs,
    read_params,
    read_video_style,
    report_play,
    say,
    unused_name,
)

FRAMES_IN_MEMORY = 1800
"""A demo that nobody watches stops after this half minute of the game, unless told otherwise."""


def demo(
    headless: Annotated[bool, typer.Option("--headless", help="Play in memory.")] = False,
    edition: Annotated[
        str, typer.Option(metavar="NAME", help="arcade, or atari for the real cartridge in ALE.")
    ] = "arcade",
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
    video: VideoOption = None,
    video_layout: VideoLayoutOption = None,
    video_size: VideoSizeOption = None,
    overlay: OverlayOption = False,
    as_json: JsonOption = False,
) -> None:
    """Watch the bot play. Without a display it writes a short video."""
    from mspacbot.control.detached import module_command
    from mspacbot.editions import edition_named
    from mspacbot.live.session import Options, Session

    game = edition_named(edition)
    options = Options(
        planner=planner,
        params=read_params(params, planner, game.name),
        seed=seed,
        edition=game.name,
        max_frames=max_frames or 0,
        video=video,
        video_style=read_video_style(video, video_layout, video_size),
        overlay=overlay,
    )
    check_outputs([video], [params], [planner])

    # If it can, the bot plays the console's own window, through real grabs and keys. Otherwise it
    # plays in memory, and shows that in a window or, without a display, in a video.
    window = game.console_window(seed)
    obstacle = None if headless else why_no_window(needs_keys=window is not None)
    on_screen = not (headless or obstacle)
    if on_screen and window:
        command = module_command("mspacbot", *window.arguments)
        options = replace(options, launch=command, keys=window.key_preset)
        report_play(Session(options).run(), as_json)
        return
    if not game.console.runs_model:
        game.new_console(seed)  # If its package is missing, this says so before the long compile.
    if obstacle:
        options = replace(options, video=video or unused_name("mspacbot-demo", ".mp4"))
        say(f"{obstacle}. Playing in memory, with a video in {options.video}")

    from mspacbot.live.in_memory import play_in_memory

    if max_frames is None and not on_screen:
        options = replace(options, max_frames=FRAMES_IN_MEMORY)
    report_play(play_in_memory(options, on_screen), as_json)


def why_no_window(needs_keys: bool) -> str | None:
    """Return why the demo cannot have a window, as a sentence without its full stop, or None.

    With `needs_keys`, it must also be possible to grab the window and to send it keys.
    """
    from mspacbot.control.keyboard import Keyboard
    from mspacbot.emulators.base import ARROWS
    from mspacbot.live.window_search import WindowSearch

    try:
        if needs_keys or sys.platform == "linux":
            WindowSearch().close()
        if needs_keys:
            Keyboard(ARROWS).close()
    except OSError as error:
        return str(error).split(". ")[0].rstrip(".")
    return None
