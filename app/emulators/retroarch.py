"""RetroArch, which runs either edition in a core: an emulator in the form of a library."""

import glob
import os
import re
import shutil
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType

from mspacbot.emulators.base import ARROWS, Command, Game, Launchable, in_software
from mspacbot.emulators.programs import Installation, LaunchError, Places, expanded

CORES = {
    "arcade": ("fbneo", "mame", "mame2010", "mame2003_plus"),
    "atari": ("stella", "stella2023", "stella2014"),
}
HOMES = (
    *("$XDG_CONFIG_HOME/retroarch", "~/.config/retroarch"),
    *("~/snap/retroarch/current/.config/retroarch", "~/Library/Application Support/RetroArch"),
)
FLATPAK_HOME = "~/.var/app/org.libretro.RetroArch/config/retroarch"
SYSTEM_CORES = "/usr/lib*/libretro", "/usr/lib/*/libretro", "/usr/local/lib/libretro"

SETTINGS = {
    "config_save_on_exit": "false",  # or it would keep all of these as the user's
    "savestate_auto_save": "false",
    "savestate_auto_load": "false",
    "cheevos_enable": "false",  # A bot must not earn achievements on the user's account.
    "run_ahead_enabled": "false",
    "vrr_runloop_enable": "true",  # the game's own speed, with or without sound and vsync
    "gamemode_enable": "false",
}
WITHOUT_ACCELERATION = {"video_driver": "sdl2", "suspend_screensaver_enable": "false"}


class RetroArch(Launchable):
    name, label = "retroarch", "RetroArch"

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

    pauses_without_focus = True

    places = Places(
        "retroarch",
        "org.libretro.RetroArch",
        ["RetroArch*.app/Contents/MacOS/RetroArch"],
        ["RetroArch*/retroarch.exe"],
    )
    has_cores = True

    def complete(self, game: Game) -> Game:
        if game.rom is None:
            raise LaunchError("RetroArch needs the arcade's ROM set: give --rom mspacman.zip.")
        names = CORES[game.edition]
        folders = list(_core_folders(game.program))
        found = (path for name in names for at in folders for path in at.glob(f"{name}_libretro.*"))
        libraries = (path for path in found if path.suffix in (".so", ".dll", ".dylib"))
        if (core := game.core or next(libraries, None)) is None:
            raise LaunchError(
                f"RetroArch has no core for the {game.edition} edition. Get {names[0]} from its "
                f"Online Updater, or give --core and the path of {names[0]}_libretro."
            )
        return replace(game, core=core)

    def command(self, game: Game, scratch: Path, accelerated: bool) -> Command:
        assert game.rom and game.core
        settings = SETTINGS | ({} if accelerated else WITHOUT_ACCELERATION)
        file = scratch / "mspacbot.cfg"
        file.write_text("".join(f'{name} = "{value}"\n' for name, value in settings.items()))
        words = game.program.command(
            ["--appendconfig", file, "-L", game.core, game.rom],
            [scratch, game.rom.parent, game.core.parent],
        )
        return Command([*_session_bus(), *words], in_software(accelerated))


def _core_folders(program: Installation) -> Iterator[Path]:
    homes = [*map(expanded, HOMES), program.path.resolve().parent]
    for home in [expanded(FLATPAK_HOME)] if program.flatpak else homes:
        if (file := home / "retroarch.cfg").is_file():
            text = file.read_text("utf-8-sig", "replace")
            if named := re.search(r'^\s*libretro_directory\s*=\s*"?([^"\n]+)', text, re.MULTILINE):
                yield Path(os.path.expanduser(named[1]))
        yield home / "cores"
    if not program.flatpak:
        yield from (Path(folder) for pattern in SYSTEM_CORES for folder in glob.glob(pattern))


def _session_bus() -> list[str]:
    """What to run it in where no desktop provides D-Bus, without which it aborts."""
    has_bus = os.environ.get("DBUS_SESSION_BUS_ADDRESS") or sys.platform != "linux"
    if has_bus or expanded("$XDG_RUNTIME_DIR/bus").exists():
        return []
    return [wrapper, "--"] if (wrapper := shutil.which("dbus-run-session")) else []
