"""Stella, which runs the Atari console."""

import re
from pathlib import Path
from types import MappingProxyType

from mspacbot.emulators.base import ARROWS, Command, Game, Launchable, in_software
from mspacbot.emulators.programs import Places


class Stella(Launchable):
    name, label = "stella", "Stella"

    program = re.compile(r"stella")  # and no `title`: elsewhere its F2 may save a state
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

    places = Places(
        "stella",
        "io.github.stella_emu.Stella",
        ["Stella.app/Contents/MacOS/Stella"],
        ["Stella*/Stella.exe", "Stella*/64-bit/Stella.exe"],
    )

    def command(self, game: Game, scratch: Path, accelerated: bool) -> Command:
        """It stores its flags as the user's settings, so it is given settings of its own."""
        assert game.rom
        video = [] if accelerated else ["-video", "software"]
        words = game.program.command(
            ["-basedir", scratch, *video, game.rom], [scratch, game.rom.parent]
        )
        return Command(words, in_software(accelerated))
