"""The base classes `Emulator` and `Launchable`, for what the bot knows of an emulator."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType

from mspacbot.capture import Picture
from mspacbot.control.presets import OTHER_KEY
from mspacbot.editions import EDITIONS
from mspacbot.emulators.programs import Installation, Places

ARROWS = {direction: direction for direction in ("up", "left", "down", "right")}
"""The key for each direction of the stick: the arrow of the same name."""

SMALLEST_MENU_SHARE = 0.06
"""A menu changes at least this share of the game's picture. The smallest known one, MAME's sliders,
takes 8%. Six sprites, each gone from one place and come to another, change less than 4%."""


@dataclass(frozen=True)
class Game:
    """What an installed emulator is to run."""

    program: Installation
    edition: str
    rom: Path | None
    """An absolute path. None leaves it to the emulator to find the game."""
    core: Path | None = None
    """The library that does the emulating, for an emulator that `has_cores`."""
    keys: Mapping[str, str] | None = None
    """The key that the bot will press for each control. None stands for the emulator's own."""


@dataclass(frozen=True)
class Command:
    """How to start an emulator."""

    words: list[str]
    """The program and its arguments."""
    environment: Mapping[str, str] = field(default_factory=dict)
    """The variables to add to the bot's own environment."""
    scratch: Path | None = None
    """A temporary folder of ours that it uses, to be removed once it has ended."""


class Emulator:
    """How to know an emulator's window, and what its keys do by default.

    Editions go by their names here, and keys by the names in `control/presets.py`.
    """

    name: str
    """Its name for `--keys` and `--emulator`, in lower case."""
    label: str
    """Its name in a message."""

    program: re.Pattern[str] | None = None
    """It matches the whole name of its process or of its window's class, in lower case."""
    title: re.Pattern[str] | None = None
    """It is found in its window's title. Give it only if its keys do no harm in another window."""
    games: Mapping[str, re.Pattern[str]]
    """For each edition, what is found in its title while it runs that game."""

    keys: Mapping[str, Mapping[str, str]]
    """For each edition that it can run, the key of each control."""
    hotkeys: Mapping[str, str]
    """The keys that work the emulator and not the game, and what each does. No preset sends one."""

    pauses_without_focus = False
    """Whether it stops, and so may not have drawn the game, while another window has the focus."""

    menu_keys: frozenset[str] | None = None
    """The keys that open something, or pause it. None means that any key may. Keys with no name,
    and any key with a modifier, always count as such."""
    menu_share_over_play = SMALLEST_MENU_SHARE
    """The least share of the picture that one of its menus takes while the game moves behind it.
    Anything smaller over a moving game is a mere message."""

    def may_open_menu(self, key: str) -> bool:
        """Whether the person's press of a key, by itself, may have opened something."""
        return self.menu_keys is None or key == OTHER_KEY or key in self.menu_keys

    def shows_menu(self, picture: Picture) -> bool:
        """Whether a BGR picture of the game, however small, has its look of a menu in it."""
        return False

    def waits_for_key(self, picture: Picture) -> bool:
        """Whether a grab of its window shows a message that any key dismisses."""
        return False


class Unknown(Emulator):
    """Any other emulator. As its hotkeys are unknown, it gets only keys that are safe in all."""

    name = "unknown"
    label = "this emulator"

    games = MappingProxyType({})

    keys = MappingProxyType(
        {name: {**ARROWS, **edition.usual_button_keys} for name, edition in EDITIONS.items()}
    )
    hotkeys = MappingProxyType({})


class Launchable(Emulator, ABC):
    """An emulator that `--emulator` can start.

    If it cannot be found, the user is told to install the Debian package of its `name`. If it runs
    only one edition, a ROM or core whose name begins with its `name` is a sign of that edition.
    """

    places: Places
    """Where its program is looked for."""
    default_edition: str
    """The edition to run if neither `--edition` nor the name of a file tells."""
    has_cores = False
    """Whether it takes `--core`."""

    def complete(self, game: Game) -> Game:
        """Return the game with all that it needs to run, or raise `LaunchError` with the cure."""
        return game

    def amend(self, words: list[str]) -> list[str]:
        """Return a command of the user's own for it, with anything that the bot's keys need."""
        return words

    @abstractmethod
    def command(self, game: Game, scratch: Path, accelerated: bool) -> Command:
        """Say how to run a game without a change to the user's settings.

        Args:
            game: What `complete` has returned.
            scratch: An empty folder that lasts as long as the emulator runs.
            accelerated: Whether the display has a graphics card. Without one OpenGL is imitated,
                at the cost of most of a processor, so the emulator should draw in software.
        """


def sdl_environment(accelerated: bool) -> dict[str, str]:
    """Return the variables that keep SDL off an imitated OpenGL, which it uses for mere pixels."""
    if accelerated:
        return {}
    return {"SDL_RENDER_DRIVER": "software", "SDL_FRAMEBUFFER_ACCELERATION": "0"}
