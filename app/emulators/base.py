"""What an emulator must say of itself."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from mspacbot.capture import Picture
from mspacbot.emulators.programs import Installation, Places

ARROWS = {way: way for way in ("up", "left", "down", "right")}


@dataclass(frozen=True)
class Game:
    """What an installed emulator is to run."""

    program: Installation
    edition: str
    rom: Path | None
    core: Path | None = None


@dataclass(frozen=True)
class Command:
    words: list[str]
    environment: Mapping[str, str] = field(default_factory=dict)
    """What to add to ours."""
    scratch: Path | None = None
    """A temporary folder of ours that it uses, to be removed once it has ended."""


class Emulator:
    """How to know an emulator's window, and what its keys do by default."""

    name: str
    """As `--keys` and `--emulator` take it."""
    label: str

    program: re.Pattern[str] | None = None
    """The whole name of its process, or of its window's class."""
    title: re.Pattern[str] | None = None
    """Found in its window's title. Only for an emulator whose keys do no harm if that misleads."""
    games: Mapping[str, re.Pattern[str]]
    """By edition, what its title has in it while it runs that game."""

    keys: Mapping[str, Mapping[str, str]]
    """By edition, each control's key."""
    hotkeys: Mapping[str, str]
    """The keys that work the emulator and not the game, and what each does."""

    pauses_without_focus = False

    def waits_for_key(self, picture: Picture) -> bool:
        """Whether its window shows a message that any key dismisses."""
        return False


class Launchable(Emulator, ABC):
    """An emulator that `--emulator` can start."""

    places: Places
    has_cores = False

    def complete(self, game: Game) -> Game:
        """The game with all that it needs to run. Raises `LaunchError` if something is missing."""
        return game

    @abstractmethod
    def command(self, game: Game, scratch: Path, accelerated: bool) -> Command:
        """How to run it without a change to the user's settings.

        `scratch` is an empty folder that lasts as long as the emulator. On a display that is not
        `accelerated`, OpenGL is imitated, at a cost of most of a processor.
        """


def in_software(accelerated: bool) -> dict[str, str]:
    """The environment that keeps SDL off an imitated OpenGL, which it uses even to show pixels."""
    software = {"SDL_RENDER_DRIVER": "software", "SDL_FRAMEBUFFER_ACCELERATION": "0"}
    return {} if accelerated else software
