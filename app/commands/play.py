"""`mspacbot play`: play whatever emulator is on the screen."""

from pathlib import Path
from typing import Annotated

import typer

from mspacbot.commands.common import (
    DEFAULT_PLANNER,
    EditionOption,
    JsonOption,
    KeysOption,
    OverlayOption,
    ParamsOption,
    PlannerOption,
    RegionOption,
    VideoLayoutOption,
    VideoOption,
    VideoSizeOption,
    WindowOption,
    check_outputs,
    read_params,
    read_video_style,
    report_play,
)
from mspacbot.control.presets import STOP_KEY
from mspacbot.live.options import LAUNCHABLE_EMULATORS, Options


def play(
    emulator: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=f"Find and start {LAUNCHABLE_EMULATORS}."),
    ] = None,
    rom: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Its game: mspacman.zip, or else ale-py's cartridge."),
    ] = None,
    core: Annotated[
        Path | None, typer.Option(metavar="FILE", help="RetroArch's core, if it is not found.")
    ] = None,
    window: WindowOption = None,
    region: RegionOption = None,
    launch: Annotated[
        str | None,
        typer.Option(metavar="COMMAND", help="Start this emulator (no shell), and end it after."),
    ] = None,
    private: Annotated[
        bool, typer.Option("--private", help="Launch it on a display of its own (Linux, Xvfb).")
    ] = False,
    edition: EditionOption = None,
    level: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="The level of a game that is under way.")
    ] = None,
    wait: Annotated[
        float | None,
        typer.Option(
            min=0, metavar="SECONDS", help="How long to look for the game: 10; 90 if launched."
        ),
    ] = None,
    planner: PlannerOption = DEFAULT_PLANNER,
    params: ParamsOption = None,
    games: Annotated[
        int | None,
        typer.Option(
            min=0, metavar="N", help="0 plays until stopped. By default 1; 0 with --coach."
        ),
    ] = None,
    max_seconds: Annotated[
        float, typer.Option(min=0, metavar="N", help="Stop after so long. 0 is no limit.")
    ] = 0,
    keys: KeysOption = None,
    stop_key: Annotated[
        str, typer.Option(metavar="KEY", help="Ends the run, pressed in any window.")
    ] = STOP_KEY,
    resume_key: Annotated[
        str | None,
        typer.Option(
            metavar="KEY", help="Gives the game back after you took it with a direction: home."
        ),
    ] = None,
    coach: Annotated[
        bool, typer.Option("--coach", help="You play. It sends no key, and shows you advice.")
    ] = False,
    think_ms: Annotated[
        float, typer.Option(min=1, max=16, metavar="MS", help="The most time for one frame.")
    ] = 8,
    record: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Record the frames and keys, losslessly.")
    ] = None,
    keep_deaths: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Record the ten seconds before each death.")
    ] = None,
    video: VideoOption = None,
    video_layout: VideoLayoutOption = None,
    video_size: VideoSizeOption = None,
    overlay: OverlayOption = False,
    as_json: JsonOption = False,
) -> None:
    """Play the game that is on the screen, or start an emulator and play there."""
    from mspacbot.live.launch import split_command
    from mspacbot.live.session import Session

    options = Options(
        planner=planner,
        params=read_params(params, planner, edition),
        window=window,
        region=region,
        launch=None if launch is None else split_command(launch),
        emulator=emulator,
        rom=rom,
        core=core,
        level=level,
        private=private,
        edition=edition,
        wait=wait,
        keys=keys,
        stop_key=stop_key,
        think_ms=think_ms,
        resume_key=resume_key,
        coach=coach,
        games=(0 if coach else 1) if games is None else games,
        max_seconds=max_seconds,
        record=record,
        keep_deaths=keep_deaths,
        video=video,
        video_style=read_video_style(video, video_layout, video_size),
        overlay=overlay or coach,
    )
    check_outputs([video], [params, rom, core, *(options.launch or ())], [planner])
    report_play(Session(options).run(), as_json)
