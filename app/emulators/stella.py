"""Stella, which runs the Atari console."""

import math
import re
from pathlib import Path
from types import MappingProxyType

from mspacbot.emulators.base import ARROWS, Command, Game, Launchable, sdl_environment
from mspacbot.emulators.programs import Places


class Stella(Launchable):
    name = "stella"
    label = "Stella"

    # It has no `title`, because another emulator may show Stella's name, and save a state on F2.
    program = re.compile(r"stella")
    games = MappingProxyType({"atari": re.compile(r"^stella \d.*ms\.? ?pac", re.I)})

    keys = MappingProxyType({"atari": {**ARROWS, "start": "f2"}})
    hotkeys = MappingProxyType(
        {
            "esc": "quit",
            "tab": "menu",
            "home": "next setting",
            "end": "previous setting",
            "page_up": "raise a setting",
            "page_down": "lower a setting",
            "f1": "select another variant",
            "f3": "colour",
            "f4": "black and white",
            **dict.fromkeys(("f5", "f6", "f7", "f8"), "difficulty"),
            "f9": "save state",
            "f10": "next state slot",
            "f11": "load state",
            "f12": "screenshot",
        }
    )
    menu_keys = frozenset(("esc", "tab", "space", "backspace"))
    menu_share_over_play = math.inf  # Every one of its menus stops the game.

    places = Places(
        program="stella",
        flatpak="io.github.stella_emu.Stella",
        macos=["Stella.app/Contents/MacOS/Stella"],
        windows=["Stella*/Stella.exe", "Stella*/64-bit/Stella.exe"],
    )
    default_edition = "atari"

    def command(self, game: Game, scratch: Path, accelerated: bool) -> Command:
        """Stella would store these flags among the user's settings, so it gets our folder."""
        assert game.rom
        video = [] if accelerated else ["-video", "software"]
        words = game.program.command(
            ["-basedir", scratch, *video, game.rom], [scratch, game.rom.parent]
        )
        return Command(words, sdl_environment(accelerated))
