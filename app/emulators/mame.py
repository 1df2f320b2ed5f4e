"""MAME, which runs the arcade board and the Atari console."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path
from types import MappingProxyType

import cv2
import numpy as np

from mspacbot.capture import Picture
from mspacbot.emulators.base import ARROWS, Command, Game, Launchable, sdl_environment
from mspacbot.emulators.programs import LaunchError, Places, as_double_clicked
from mspacbot.emulators.rom_sets import ARCHIVE_ENDINGS, PARENT, POSSIBLE_NAME, properly_named

CHECK_SECONDS = 60
"""MAME's check of a ROM set is given up after so long, and the launch goes ahead without it."""
MISSING_FILE = re.compile(r"not found!|No matching|NOT FOUND(?: \((?P<parent>\w+)\))?\s*$", re.M)
"""Found in what that check prints of a missing set or file. A clone may lack its parent's file."""
KEYBOARD_FLAG = "-keyboardprovider"

# These tell one of MAME's messages from the game. They were chosen by judgement, and a test tries
# them on boxes of three colours and on the cabinet's screens. Brightness runs from 0 to 255.
BLACK_UP_TO = 30
"""A pixel with no channel brighter than this is the black around the box."""
LEAST_BOX_SHARE, MOST_BOX_SHARE = 0.005, 0.8
"""The box takes a share of the window between these."""
OFF_CENTRE_SHARE = 0.05
"""Its left and right margins differ by less than this share of the window's width."""
SAME_COLOUR_WITHIN = 8
"""A pixel has the colour of the box if every channel differs from that by less than this."""
LEAST_PLAIN_SHARE = 0.6
"""More than this share of the box has its one colour."""
WHITE_ABOVE = 150
"""A pixel with every channel brighter than this belongs to the text."""
LEAST_TEXT_SHARE = 0.003
"""More than this share of the box is text."""

MENU_COLOURS = (44, 13, 13), (64, 33, 33)
"""The range, in BGR, of its menus' dark blue. That is (48, 16, 16), and a sixteenth of the game
shows through. Neither edition has such a colour."""
LEAST_MENU_SHARE = 0.025
"""More than this share of the picture has that colour under a menu. The sliders have 6%."""


class Mame(Launchable):
    name = "mame"
    label = "MAME"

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
    menu_keys = frozenset(("esc", "tab", "p", "f4", "f5", "f6", "f7"))

    places = Places(
        program="mame",
        flatpak="org.mamedev.MAME",
        macos=["mame*/mame"],
        # Its installer, with a name such as mame0289b_x64.exe, is often left beside it.
        windows=["mame*/mame.exe", "mame*/mame64.exe", "mame*/mameui.exe", "mame*/mameui64.exe"],
    )
    default_edition = "arcade"

    def shows_menu(self, picture: Picture) -> bool:
        lowest, highest = map(np.array, MENU_COLOURS)
        in_menu = cv2.inRange(picture, lowest, highest)
        return cv2.countNonZero(in_menu) > LEAST_MENU_SHARE * in_menu.size

    def waits_for_key(self, picture: Picture) -> bool:
        """Its messages are white text in a box of one colour, in the middle of a black window."""
        sample = np.ascontiguousarray(picture[::2, ::2, :3])  # A quarter of the pixels is enough.
        lit = cv2.bitwise_not(cv2.inRange(sample, np.zeros(3), np.full(3, float(BLACK_UP_TO))))
        x, y, width, height = cv2.boundingRect(lit)
        if not LEAST_BOX_SHARE < width * height / lit.size < MOST_BOX_SHARE:
            return False
        window_width = lit.shape[1]
        right_margin = window_width - x - width
        is_centred = abs(x - right_margin) < OFF_CENTRE_SHARE * window_width
        pixels = sample[y : y + height, x : x + width].reshape(-1, 3).astype(np.int16)
        box_colour = np.median(pixels, axis=0)
        plain_share = (abs(pixels - box_colour).max(axis=1) < SAME_COLOUR_WITHIN).mean()
        text_share = (pixels.min(axis=1) > WHITE_ABOVE).mean()
        return bool(
            is_centred
            and box_colour.max() > BLACK_UP_TO
            and plain_share > LEAST_PLAIN_SHARE
            and text_share > LEAST_TEXT_SHARE
        )

    def complete(self, game: Game) -> Game:
        if game.edition == "atari":
            return game
        rom = game.rom
        is_archive = rom and rom.suffix.lower() in ARCHIVE_ENDINGS and rom.is_file()
        if rom and not is_archive and not POSSIBLE_NAME.fullmatch(rom.name):
            raise LaunchError(
                f"MAME takes a ROM set as a .zip, a .7z or a folder named {PARENT}: "
                f"rename {rom}, or give --rom another."
            )
        if rom and set(";$") & set(str(rom.parent)):
            raise LaunchError(f"MAME cannot read a path with ; or $ in it: move {rom}.")
        missing = self._missing_files(game)
        if not missing:
            return game
        if not rom:
            raise LaunchError(
                f"MAME does not find the ROM set {PARENT}. Give yours with --rom "
                f"{PARENT}.zip, or play the Atari cartridge with --edition atari."
            )
        if None not in missing:
            parent = missing.pop()
            raise LaunchError(
                f"{rom} is a clone, which needs files from its parent set. Put {parent}.zip "
                f"in {rom.parent} too."
            )
        raise LaunchError(
            f"MAME does not find all the files of the set in {rom}. Give --rom a whole set of "
            "Ms. Pac-Man for this version of MAME."
        )

    def _missing_files(self, game: Game) -> set[str | None]:
        """Ask MAME which sets lack files: None stands for the game's own, and a name for a parent.

        Its exit status does not tell, as it also fails files with a wrong checksum, which do run.
        """
        with tempfile.TemporaryDirectory(dir=game.program.temporary_files()) as scratch:
            words, folder = as_double_clicked(self._words(game, Path(scratch), "-verifyroms"))
            try:
                done = subprocess.run(words, cwd=folder, capture_output=True, timeout=CHECK_SECONDS)
            except (OSError, subprocess.TimeoutExpired):
                return set()  # The launch will say what is wrong.
        said = (done.stdout + done.stderr).decode(errors="replace")
        return {missing["parent"] for missing in MISSING_FILE.finditer(said)}

    def _words(self, game: Game, scratch: Path, *flags: str) -> list[str]:
        """Return the command that gives MAME the game, followed by these flags."""
        rom = game.rom
        if game.edition == "atari":
            system = ["a2600", "-cart", rom]
        elif rom:
            rom = properly_named(rom, scratch)
            system = [rom.stem, "-rompath", rom.parent]
        else:
            system = [PARENT]
        return game.program.command([*system, *flags], [rom.parent] if rom else [])

    def amend(self, words: list[str]) -> list[str]:
        """On Windows its default, raw input, ignores keys from programs."""
        if sys.platform == "win32" and KEYBOARD_FLAG not in words:
            return [*words, KEYBOARD_FLAG, "win32"]
        return words

    def command(self, game: Game, scratch: Path, accelerated: bool) -> Command:
        flags = ["-window", "-skip_gameinfo", "-noautosave", "-nomouse"]
        if not accelerated:
            flags += ["-video", "soft"]
        words = self.amend(self._words(game, scratch, *flags))
        return Command(words, sdl_environment(accelerated))
