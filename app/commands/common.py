"""Options and output that several commands share."""

import itertools
import json
import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mspacbot.errors import UsageError
from mspacbot.live.options import KEY_PRESETS
from mspacbot.live.stop_signals import CTRL_C, INTERRUPTED
from mspacbot.terminal import printable, printable_lines

if TYPE_CHECKING:
    from mspacbot.live.results import Results
    from mspacbot.overlay import VideoStyle

DEFAULT_PLANNER = "search"

JsonOption = Annotated[
    bool, typer.Option("--json", help="Print the result as one JSON object on standard output.")
]
PlannerOption = Annotated[
    str,
    typer.Option(
        "--planner",
        metavar="NAME",
        help="search, tree, ensemble, mcts, reactive, mocart, mocart-ras, mocart-cas, mg-mocart, "
        "or package.module:Class for your own.",
    ),
]
ParamsOption = Annotated[
    Path | None,
    typer.Option("--params", metavar="FILE", help="The planner's parameters, as `tune` writes."),
]
WindowOption = Annotated[
    str | None,
    typer.Option("--window", metavar="TITLE", help="The game's window, by a part of its title."),
]
RegionOption = Annotated[
    str | None,
    typer.Option("--region", metavar="X,Y,W,H", help="The part of the screen with the game in it."),
]
KeysOption = Annotated[
    str | None,
    typer.Option(
        "--keys",
        metavar="PRESET",
        help=f"{KEY_PRESETS}, with any changes: james,coin=c,up=w. "
        "By default, those of the window's emulator.",
    ),
]
EditionOption = Annotated[
    str | None,
    typer.Option("--edition", metavar="NAME", help="arcade or atari. By default the pixels tell."),
]
OverlayOption = Annotated[
    bool, typer.Option("--overlay", help="Show what the bot sees and thinks, beside the game.")
]
VideoOption = Annotated[
    Path | None, typer.Option("--video", metavar="OUT", help="Write a video: mp4, mkv or avi.")
]
VideoLayoutOption = Annotated[
    str | None,
    typer.Option(
        "--video-layout",
        metavar="NAME",
        help="game, plans (drawn over the game), or side-by-side, the default.",
    ),
]
VideoSizeOption = Annotated[
    str | None,
    typer.Option(
        "--video-size",
        metavar="SIZE",
        help="A height such as 720, or a size such as 1280x720. By default twice the game's.",
    ),
]


def read_params(
    path: Path | None, planner: str, edition: str | None = "arcade"
) -> dict[str, Any] | None:
    """Read the file of `--params`, or return None if there is none.

    If `edition` is None, it is not known yet, and the parameters need only suit some edition.
    """
    if path is None:
        return None
    from mspacbot.editions import editions_for, for_any_edition
    from mspacbot.formats.params import load_params

    editions = editions_for(edition)
    return for_any_edition(editions, lambda each: load_params(path, planner, each.name))


def read_video_style(
    video: Path | None, layout: str | None, size: str | None
) -> "VideoStyle | None":
    """Read `--video-layout` and `--video-size`, or return None if neither was given."""
    if layout is None and size is None:
        return None
    if video is None:
        raise UsageError("--video-layout and --video-size need --video OUT, such as out.mp4.")
    from mspacbot.overlay import VideoStyle  # This loads OpenCV, which --help must not wait for.

    return VideoStyle.from_flags(layout, size)


def check_outputs(
    outputs: Iterable[Path | None],
    inputs: Iterable[str | Path | None],
    planners: Iterable[str] = (),
) -> None:
    """Refuse an output that is another output, an input, or a source file of a user's planner."""
    from mspacbot.outputs import check_apart
    from mspacbot.planner.registry import source_files

    with redirect_stdout(sys.stderr):  # A user's module may print as it is imported.
        sources = [file for planner in planners for file in source_files(planner)]
    check_apart(outputs, [*inputs, *sources])


def say(message: str) -> None:
    """Tell the user of progress, on standard error."""
    print(printable(message), file=sys.stderr, flush=True)


def report(result: Mapping[str, Any], text: str, as_json: bool) -> None:
    """Print a command's result on standard output: `result` under `--json`, else `text`."""
    print(json.dumps(result) if as_json else printable_lines(text), flush=True)


def report_play(results: "Results", as_json: bool) -> None:
    """Print the results of a run, and fail if something cut it short."""
    # A run that failed before any game has nothing to tell a person but its error.
    if as_json or results.games or not results.problem:
        report(results.as_json(), results.as_text(not _streams_are_one()), as_json)
    has_played = bool(results.games or results.frames_played)
    if results.ended == CTRL_C and not has_played:  # Later, Ctrl-C is a normal way to end a run.
        if results.problem:
            say(f"mspacbot: {results.problem}")
        raise typer.Exit(INTERRUPTED)
    results.failures.raise_all()


def _streams_are_one() -> bool:
    """Whether standard output and standard error go to the same terminal or file."""
    try:
        if sys.stdout.isatty() and sys.stderr.isatty():
            return True
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):
        return False


def unused_name(stem: str, suffix: str) -> Path:
    """Return a free path in the current folder: STEM.SUFFIX, or else STEM-2.SUFFIX and so on."""
    names = (f"{stem}-{n}{suffix}" if n > 1 else stem + suffix for n in itertools.count(1))
    return next(path for path in map(Path.cwd().joinpath, names) if not path.exists())
