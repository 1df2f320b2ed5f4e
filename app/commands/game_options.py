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
    """The options that say how each game is played. Typer sees them through `with_groups`."""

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
    mode: Annotated[
        int | None,
        typer.Option(
            min=0,
            max=3,
            metavar="N",
            help="Atari: ALE's mode. 1 to 3 are the games with so many ghosts. Default: four.",
        ),
    ] = None
    fast: Annotated[bool, typer.Option("--fast", help="Arcade: with the speed-up chip.")] = False
    hard: Annotated[bool, typer.Option("--hard", help="Arcade: with the hard switch on.")] = False

    def conditions(self) -> "Conditions":
        """Return these options as checked `Conditions`, or raise `UsageError`."""
        from mspacbot.lab.tournament.conditions import Conditions

        conditions = Conditions.from_options(**asdict(self))
        conditions.check_console()
        return conditions


@dataclass
class WorkerOptions:
    """The options that say where games are played. Typer sees them through `with_groups`."""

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
    """Let a command take a `GameOptions` or a `WorkerOptions` as one parameter.

    Typer knows no groups of options, and reads a command's options from its signature. So this
    returns a wrapper in whose signature each group is replaced by its fields. The wrapper gathers
    their values into the group again, and calls the command.
    """
    parameters = inspect.signature(command).parameters
    fields_by_group = {
        name: inspect.signature(parameter.annotation).parameters
        for name, parameter in parameters.items()
        if parameter.annotation in (GameOptions, WorkerOptions)
    }

    @wraps(command)
    def wrapper(**values: Any) -> None:
        for name, fields in fields_by_group.items():
            group_class = parameters[name].annotation
            values[name] = group_class(**{field: values.pop(field) for field in fields})
        command(**values)

    flat: list[inspect.Parameter] = []
    for name, parameter in parameters.items():
        members = fields_by_group[name].values() if name in fields_by_group else [parameter]
        flat += [member.replace(kind=member.KEYWORD_ONLY) for member in members]
    wrapper.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {member.name: member.annotation for member in flat}
    return wrapper
