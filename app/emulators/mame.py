"""MAME, which runs the arcade board and the Atari console."""

import re
import subprocess
import sys
from pathlib import Path
from types import MappingProxyType

import cv2
import numpy as np

from mspacbot.capture import Picture
from mspacbot.emulators.base import ARROWS, Command, Game, Launchable, in_software
from mspacbot.emulators.programs import LaunchError, Places, as_double_clicked

ROM_SET = "mspacman"
CHECK_SECONDS = 60


class Mame(Launchable):
    name, label = "mame", "MAME"

    program = re.compile(r"(sdl|groovy)?mame(ui)?(64)?")
    title = re.compile(r"\[\w+\] - MAME\b|^MAME: .*\[\w+\]")
    games = MappingProxyType(
        {"arcade": re.compile(r"\[mspac\w*\]"), "atari": re.compile(r"\[a2600\]")}
    )

    keys = MappingProxyType(
        {"arcade": {**ARROWS, "coin": "5", "start": "1"}, "atari": {**ARROWS, "start": "2"}}
    )
    hotkeys = MappingProxyType(
        {
            "esc": "quit",
            "tab": "menu",
            "p": "pause",
            "page_down": "fast forward",
            "9": "service coin",
            "f1": "skip levels",
            "f2": "service mode",
            "f3": "reset",
            "f4": "show graphics",
            "f5": "pause",
            "f6": "save state or cheats",
            "f7": "load state",
            "f8": "skip fewer frames",
            "f9": "skip more frames",
            "f10": "full speed",
            "f11": "show speed",
            "f12": "screenshot",
        }
    )

    places = Places("mame", "org.mamedev.MAME", ["mame*/mame"], ["mame*/mame*.exe"])

    def waits_for_key(self, picture: Picture) -> bool:
        """Its messages are white text in a box of one colour, in the middle of a black window."""
        sample = np.ascontiguousarray(picture[::2, ::2, :3])
        lit = cv2.bitwise_not(cv2.inRange(sample, np.zeros(3), np.full(3, 30.0)))
        x, y, width, height = cv2.boundingRect(lit)
        if not 0.005 < width * height / lit.size < 0.8:
            return False
        centred = abs(2 * x + width - lit.shape[1]) < 0.05 * lit.shape[1]
        box = sample[y : y + height, x : x + width].reshape(-1, 3).astype(np.int16)
        ground = np.median(box, axis=0)
        plain = (abs(box - ground).max(axis=1) < 8).mean()
        lettered = (box.min(axis=1) > 150).mean() > 0.003
        return bool(centred and ground.max() > 30 and plain > 0.6 and lettered)

    def complete(self, game: Game) -> Game:
        if game.edition == "atari":
            return game
        rom = game.rom
        if rom and not re.fullmatch(r"[a-z0-9_]+(\.zip|\.7z)?", rom.name):
            raise LaunchError(f"MAME knows a ROM set by its name: call {rom} {ROM_SET}.zip.")
        if rom and set(";$") & set(str(rom)):
            raise LaunchError(f"MAME cannot read a path with ; or $ in it: move {rom}.")
        if self._lacks_files(game):
            raise LaunchError(
                f"MAME does not find all the files of the set {rom.stem!r} in {rom}. Give --rom a "
                f"whole set of Ms. Pac-Man for this version of MAME, named {ROM_SET}.zip."
                if rom
                else f"MAME does not find the ROM set {ROM_SET}. Give yours with --rom "
                f"{ROM_SET}.zip, or play the Atari cartridge with --edition atari."
            )
        return game

    def _lacks_files(self, game: Game) -> bool:
        """Files with a wrong checksum still run, so the exit status does not tell."""
        words, folder = as_double_clicked(self._run(game, "-verifyroms"))
        try:
            done = subprocess.run(words, cwd=folder, capture_output=True, timeout=CHECK_SECONDS)
        except (OSError, subprocess.TimeoutExpired):
            return False  # The launch will say what is wrong.
        said = done.stdout + done.stderr
        return bool(re.search(rb"not found!|NOT FOUND\s*$|No matching", said, re.MULTILINE))

    def _run(self, game: Game, *flags: str) -> list[str]:
        rom = game.rom
        if game.edition == "atari":
            system = ["a2600", "-cart", rom]
        else:
            system = [rom.stem, "-rompath", rom.parent] if rom else [ROM_SET]
        return game.program.command([*system, *flags], [rom.parent] if rom else [])

    def command(self, game: Game, scratch: Path, accelerated: bool) -> Command:
        flags = ["-window", "-skip_gameinfo", "-noautosave", "-nomouse"]
        if sys.platform == "win32":  # Its default, raw input, ignores keys from programs.
            flags += ["-keyboardprovider", "win32"]
        if not accelerated:
            flags += ["-video", "soft"]
        return Command(self._run(game, *flags), in_software(accelerated))
