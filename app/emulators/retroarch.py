"""RetroArch, which runs either edition in a core: an emulator in the form of a library."""

import glob
import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

from mspacbot.emulators import retroarch_settings
from mspacbot.emulators.base import ARROWS, Command, Game, Launchable, sdl_environment
from mspacbot.emulators.programs import Installation, LaunchError, Places, expanded
from mspacbot.emulators.rom_sets import properly_named

CORES = {
    "arcade": ("fbneo", "mame", "mame2010", "mame2003_plus"),
    "atari": ("stella", "stella2023", "stella2014"),
}
"""For each edition, the cores that can run it, in order of preference."""
SYSTEM_CORES = "/usr/lib*/libretro", "/usr/lib/*/libretro", "/usr/local/lib/libretro"


class RetroArch(Launchable):
    name = "retroarch"
    label = "RetroArch"

    program = re.compile(r"retroarch")
    title = re.compile(r"^RetroArch\b")
    games = MappingProxyType(  # Its title names the core, and not the game.
        {
            "arcade": re.compile(r"^retroarch\W+(finalburn|fb ?(neo|alpha)|mame)", re.I),
            "atari": re.compile(r"^retroarch\W+stella", re.I),
        }
    )

    keys = MappingProxyType(
        {
            "arcade": {**ARROWS, "coin": "shift_r", "start": "enter"},
            "atari": {**ARROWS, "start": "enter"},
        }
    )
    hotkeys = MappingProxyType(
        {
            "esc": "quit",
            "f1": "menu",
            "f2": "save state",
            "f3": "show speed",
            "f4": "load state",
            "f5": "desktop menu",
            "f6": "previous state slot",
            "f7": "next state slot",
            "f8": "screenshot",
            "f9": "mute",
            "f11": "grab the mouse",
            **dict.fromkeys(("space", "l"), "fast forward"),
            **dict.fromkeys("tyu", "cheats"),
            **dict.fromkeys("mn", "another shader"),
            "e": "slow motion",
            "f": "full screen",
            "h": "reset",
            "i": "netplay",
            "k": "one frame",
            "o": "record",
            "p": "pause",
            "r": "rewind",
        }
    )
    menu_keys = frozenset(("esc", "f1", "f5", "p", "k"))
    menu_share_over_play = 0.3  # Its menus fill the window, and its messages take a few lines.

    pauses_without_focus = True

    places = Places(
        program="retroarch",
        flatpak="org.libretro.RetroArch",
        macos=["RetroArch*.app/Contents/MacOS/RetroArch"],
        windows=["RetroArch*/retroarch.exe"],
    )
    default_edition = "atari"  # That is the only one whose ROM can be had without `--rom`.
    has_cores = True

    def complete(self, game: Game) -> Game:
        if game.rom is None:
            raise LaunchError("RetroArch needs the arcade's ROM set: give --rom mspacman.zip.")
        names = CORES[game.edition]
        core = game.core or _find_core(names, list(_core_folders(game.program)))
        if core is None:
            raise LaunchError(
                f"RetroArch has no core for the {game.edition} edition. Get {names[0]} from its "
                f"Online Updater, or give --core and the path of {names[0]}_libretro."
            )
        return replace(game, core=core)

    def command(self, game: Game, scratch: Path, accelerated: bool) -> Command:
        assert game.rom and game.core
        users = retroarch_settings.users_settings(game.program)
        keys = game.keys or self.keys[game.edition]
        settings = retroarch_settings.for_the_bot(users, game.edition, keys, accelerated)
        retroarch_settings.write(file := scratch / "mspacbot.cfg", settings)
        rom = properly_named(game.rom, scratch) if game.edition == "arcade" else game.rom
        words = game.program.command(
            ["--appendconfig", file, "-L", game.core, rom],
            [scratch, game.rom.parent, game.core.parent],
        )
        return Command([*_session_bus(), *words], sdl_environment(accelerated))


def _find_core(names: Sequence[str], folders: list[Path]) -> Path | None:
    """Return the library of the first of these cores that is in any of the folders."""
    for name in names:
        for folder in folders:
            for path in folder.glob(f"{name}_libretro.*"):
                if path.suffix in (".so", ".dll", ".dylib"):
                    return path
    return None


def _core_folders(program: Installation) -> Iterator[Path]:
    """Yield the folders that may hold cores: any that its settings name, and the usual ones."""
    if named := retroarch_settings.users_settings(program).get("libretro_directory"):
        yield Path(os.path.expanduser(named))
    yield from (home / "cores" for home in retroarch_settings.homes(program))
    if not program.is_sandboxed:
        yield from (Path(folder) for pattern in SYSTEM_CORES for folder in glob.glob(pattern))


def _session_bus() -> list[str]:
    """Return the words that give RetroArch a D-Bus if no desktop does. It aborts without one."""
    has_bus = os.environ.get("DBUS_SESSION_BUS_ADDRESS") or sys.platform != "linux"
    if has_bus or expanded("$XDG_RUNTIME_DIR/bus").exists():
        return []
    return [wrapper, "--"] if (wrapper := shutil.which("dbus-run-session")) else []
