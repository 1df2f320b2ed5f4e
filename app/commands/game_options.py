"""The options that `tournament` and `tune` share: how games are played, and where."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer

from mspacbot.lab.tournament import TIMEOUT

if TYPE_CHECKING:
    from mspacbot.lab.tournament.conditions import Conditions

SeedOption = Annotated[int, typer.Option(min=0, help="The first game's seed; the rest count up.")]


@dataclass
class GameOptions:
    edition: Annotated[
        str,
        typer.Option(
            metavar="arcade|atari", help="The built-in cabinet, or the real Atari cartridge in ALE."
        ),
    ] = "arcade"
    latency: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=60,
            metavar="FRAMES",
            help="From a picture to the first frame that can show its move. Default: 3; Atari: 1.",
        ),
    ] = None
    pixels: Annotated[
        bool,
        typer.Option("--pixels", help="Play through the whole bot, from the cabinet's pictures."),
    ] = False
    frameskip: Annotated[
        int,
        typer.Option(
            min=1, max=20, metavar="N", help="Show every Nth picture, and hold each move N frames."
        ),
    ] = 1
    max_pool: Annotated[
        bool, typer.Option("--max-pool", help="Show the maximum of a skip's last two frames.")
    ] = False
    first_level: Annotated[
        int, typer.Option("--level", min=1, max=9999, help="The level that games start on.")
    ] = 1
    max_level: Annotated[
        int | None, typer.Option(min=1, max=9999, help="End a game once it has cleared this level.")
    ] = None
    max_frames: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=2**31 - 1,
            help="End a game after this many frames. Default: 0, for never; Atari: 108,000.",
        ),
    ] = None
    sticky: Annotated[
        float | None,
        typer.Option(
            metavar="P", help="Atari: the chance that the last action sticks. Default: 0.25."
        ),
    ] = None
    fast: Annotated[bool, typer.Option("--fast", help="Arcade: with the speed-up chip.")] = False
    hard: Annotated[bool, typer.Option("--hard", help="Arcade: with the hard switch on.")] = False

    def conditions(self) -> "Conditions":
        from mspacbot.lab.tournament.conditions import Conditions

        conditions = Conditions.from_options(**asdict(self))
        conditions.check_console()
        return conditions


@dataclass
class WorkerOptions:
    jobs: Annotated[
        int | None,
        typer.Option(min=1, help="Games at a time on this machine. Default: one a core."),
    ] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Play on this Dask cluster instead.")
    ] = None
    timeout: Annotated[
        int,
        typer.Option(
            min=0,
            metavar="SECONDS",
            help="Give up a game whose planner takes this long; 0 for never.",
        ),
    ] = TIMEOUT


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer, which has no groups, the fields of the classes above in their place."""
    own = inspect.signature(command).parameters
    groups = {
        name: inspect.signature(parameter.annotation).parameters
        for name, parameter in own.items()
        if parameter.annotation in (GameOptions, WorkerOptions)
    }

    @wraps(command)
    def spread(**values: Any) -> None:
        for name, members in groups.items():
            values[name] = own[name].annotation(*map(values.pop, members))
        command(**values)

    flat = [
        member.replace(kind=member.KEYWORD_ONLY)
        for name, parameter in own.items()
        for member in (groups[name].values() if name in groups else [parameter])
    ]
    spread.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    spread.__annotations__ = {member.name: member.annotation for member in flat}
    return spread
