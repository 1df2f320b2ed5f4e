"""`mspacbot replay`: the bot over a dump of frames."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mspacbot.commands.common import (
    DEFAULT_PLANNER,
    JsonOption,
    ParamsOption,
    VideoLayoutOption,
    VideoOption,
    VideoSizeOption,
    check_outputs,
    read_video_style,
    report,
    say,
)
from mspacbot.commands.watching import EveryOption, PictureRegionOption, watch_dump
from mspacbot.errors import Failures, UsageError
from mspacbot.live.stop_signals import INTERRUPTED
from mspacbot.terminal import printable

if TYPE_CHECKING:
    from mspacbot.bot import Bot
    from mspacbot.editions import Edition
    from mspacbot.outputs import Output
    from mspacbot.replay.running import Outputs, Replay


def replay(
    source: Annotated[
        Path,
        typer.Argument(
            help="A video, recording, npy or npz stack, Minari dataset, image, or folder or zip "
            "of images."
        ),
    ],
    states: Annotated[
        Path | None, typer.Option(metavar="OUT.csv", help="Write what each frame shows.")
    ] = None,
    video: VideoOption = None,
    video_layout: VideoLayoutOption = None,
    video_size: VideoSizeOption = None,
    page: Annotated[
        Path | None,
        typer.Option(
            "--report", metavar="OUT.html", help="Write a review of each game, with its mistakes."
        ),
    ] = None,
    edition: Annotated[
        str | None, typer.Option(metavar="arcade|atari", help="By default the pictures tell.")
    ] = None,
    every: EveryOption = None,
    region: PictureRegionOption = None,
    planner: Annotated[
        str, typer.Option(metavar="NAME", help="As for `play`, or none to only watch.")
    ] = DEFAULT_PLANNER,
    params: ParamsOption = None,
    as_json: JsonOption = False,
) -> None:
    """Run the bot over a video or another dump of frames."""
    from mspacbot.capture.files.passes import Passes

    paths = [path for path in (states, video, page) if path]
    if params and planner.lower() == "none":
        raise UsageError("--params has no use with --planner none. Leave one of them out.")
    video_style = read_video_style(video, video_layout, video_size)

    def new_bot(found: "Edition") -> "Bot":
        from mspacbot.bot import Bot
        from mspacbot.formats.params import load_params

        values = load_params(params, planner, found.name) if params else None
        return Bot(planner, params=values, edition=found.name)

    def new_outputs(found: "Edition") -> "Outputs":
        from mspacbot.replay.running import Outputs

        return Outputs(found, states, video, page, video_style)

    failures = Failures()
    with Passes() as passes:
        # A bad file is refused before the slow imports, and a video is decoded during them.
        with passes.open(source) as dump:
            for path in paths:
                dump.check_output(path)
        check_outputs(paths, [params], [planner])

        from mspacbot.editions import EDITIONS, edition_named

        result, outputs = watch_dump(
            source,
            passes,
            editions=list(EDITIONS.values()) if edition is None else [edition_named(edition)],
            region=region,
            every=every,
            new_bot=new_bot,
            new_outputs=new_outputs,
            failures=failures,
        )
    written = _describe_files(outputs.written) if result.frames else []
    if as_json:  # Standard output then has nothing but the JSON.
        for line in written:
            say(line)
    report(result.as_json(), "\n".join([_describe(result), *written]), as_json)
    failures.raise_all()
    if result.stopped:
        raise typer.Exit(INTERRUPTED)


def _describe_files(outputs: list["Output"]) -> list[str]:
    """A line for each file that was written, other than to a pipe or a device."""
    from rich.filesize import decimal

    from mspacbot.outputs import is_stream

    paths = [output.draft or output.path for output in outputs if not is_stream(output.path)]
    return [printable(f"Wrote {path} ({decimal(path.stat().st_size)})") for path in paths]


def _describe(result: "Replay") -> str:
    from mspacbot.model.events import game_titles

    lines = []
    titles = game_titles([game.player for game in result.games])
    for title, game in zip(titles, result.games, strict=True):
        score = "unknown" if game.score is None else f"{game.score:,}"
        level = game.level or "unknown"
        lines.append(f"{title}: score {score}, level {level}, deaths {game.deaths}")
    frames = f"{result.frames:,} frames, {result.frame_ms['p50']} ms each at the median"
    return "\n".join([*lines, frames + (", then stopped" if result.stopped else "")])
