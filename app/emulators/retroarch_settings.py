"""RetroArch's settings: reading the user's, and choosing those to lay over them for one run.

A file of settings has lines such as `video_driver = "gl"`. RetroArch reads the user's first, and
then ours, which it is given with `--appendconfig`. All that ours does not name stays as it was.
"""

import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path

from mspacbot.emulators.programs import Installation, expanded

HOMES = (
    *("$XDG_CONFIG_HOME/retroarch", "~/.config/retroarch"),
    "~/Library/Application Support/RetroArch",
)
"""The folders that may hold its settings and its cores, besides that of its program."""
FLATPAK_HOMES = ("~/.var/app/org.libretro.RetroArch/config/retroarch",)
SNAP_HOMES = tuple(f"~/snap/retroarch/{each}/.config/retroarch" for each in ("current", "common"))
OTHER_FILES = (
    "~/Library/Application Support/RetroArch/config/retroarch.cfg",
    *("$APPDATA/retroarch.cfg", "~/.retroarch.cfg", "/etc/retroarch.cfg"),
)
"""Where the user's settings are if no home has them. The last is the model for a first start."""

ALWAYS = {
    "config_save_on_exit": "false",  # Otherwise it would keep all of these as the user's.
    "savestate_auto_save": "false",
    "savestate_auto_load": "false",
    "cheevos_enable": "false",  # A bot must not earn achievements on the user's account.
    # These two hide the game's own delay by running frames again, so the past seems to change.
    "run_ahead_enabled": "false",
    "preemptive_frames_enable": "false",
    "vrr_runloop_enable": "true",  # This keeps the game's own speed, whatever sound and vsync do.
    "gamemode_enable": "false",
    "auto_overrides_enable": "false",  # A core's or a game's own settings would prevail over ours.
    "auto_remaps_enable": "false",  # A remap can give any button another meaning.
    "input_auto_game_focus": "0",  # In "game focus" no key works a button.
}
ON_LINUX = {"input_driver": "x"}
"""The driver `udev` reads the keyboard's device, where the keys of a program never appear."""
WITHOUT_ACCELERATION = {"video_driver": "sdl2", "suspend_screensaver_enable": "false"}
SQUARE_PICTURE = {
    "aspect_ratio_index": "5",  # That is 1:1.
    "video_force_aspect": "true",
    "video_scale_integer": "false",
}
"""The arcade's screen lies on its side. The driver `sdl2` turns the picture upright but not the
frame around it, which then cuts off the maze's sides, unless it is square."""

BUTTONS = {"coin": "select"}
"""RetroArch's name for the button of a control, where it is not ours."""
KEY_NAMES = {
    **{"esc": "escape", "delete": "del", "page_up": "pageup", "page_down": "pagedown"},
    **{"shift_r": "rshift", "ctrl_r": "rctrl", "alt_r": "ralt"},
    **{str(digit): f"num{digit}" for digit in range(10)},
}
"""RetroArch's name for a key, where it is not ours."""
NO_KEY = "nul"

_SETTING = re.compile(r'\s*(?P<name>\w+)\s*=\s*(?:"(?P<quoted>[^"]*)|(?P<bare>[^\s#]*))')
_INCLUDE = re.compile(r'\s*#include\s+"(?P<path>[^"]+)"')


def homes(program: Installation) -> list[Path]:
    """Return the folders in which this RetroArch may keep its settings and its cores."""
    if program.is_sandboxed:
        return [expanded(home) for home in (FLATPAK_HOMES if program.flatpak else SNAP_HOMES)]
    return [*map(expanded, HOMES), program.path.resolve().parent]


def users_settings(program: Installation) -> dict[str, str]:
    """Return the settings that this RetroArch has been given, which need not be all that it has."""
    files = [home / "retroarch.cfg" for home in homes(program)]
    if not program.is_sandboxed:
        files += map(expanded, OTHER_FILES)
    return next((read(file) for file in files if os.path.isfile(file)), {})


def read(file: Path, including: frozenset[str] = frozenset()) -> dict[str, str]:
    """Return the settings in a file and in those that it includes.

    As in RetroArch, a setting's first value counts, and what cannot be read is passed over.
    `including` has the real paths of the files that led here, so that a circle of them ends.
    """
    try:
        real_path = os.path.realpath(file)
        text = "" if real_path in including else file.read_text("utf-8-sig", "replace")
    except (OSError, ValueError):
        return {}
    settings: dict[str, str] = {}
    for line in text.splitlines():
        if setting := _SETTING.match(line):
            settings.setdefault(setting["name"], setting["quoted"] or setting["bare"] or "")
        elif include := _INCLUDE.match(line):
            other = file.parent / os.path.expanduser(include["path"])
            settings = read(other, including | {real_path}) | settings
    return settings


def write(file: Path, settings: Mapping[str, str]) -> None:
    """Make a file of these settings."""
    file.write_text("".join(f'{name} = "{value}"\n' for name, value in settings.items()), "utf-8")


def for_the_bot(
    users: Mapping[str, str], edition: str, keys: Mapping[str, str], accelerated: bool
) -> dict[str, str]:
    """Return the settings to lay over the user's.

    Args:
        users: The user's own settings.
        edition: The name of the edition that will be played.
        keys: The key that the bot will press for each control.
        accelerated: Whether the display has a graphics card.
    """
    settings = ALWAYS | _bindings(users, keys)
    if sys.platform == "linux":
        settings |= ON_LINUX
    if not accelerated:
        settings |= WITHOUT_ACCELERATION
    if edition == "arcade" and {**users, **settings}.get("video_driver") == "sdl2":
        settings |= SQUARE_PICTURE
    return settings


def _bindings(users: Mapping[str, str], keys: Mapping[str, str]) -> dict[str, str]:
    """Give the bot's keys to the first player, and take them from any other button or hotkey."""
    ours = {
        f"input_player1_{BUTTONS.get(control, control)}": KEY_NAMES.get(key, key)
        for control, key in keys.items()
    }
    clashing = [
        name
        for name, value in users.items()
        if name.startswith("input_")
        and not name.endswith("_driver")  # The driver `x` is not the key X.
        and value.lower() in ours.values()
    ]
    return dict.fromkeys(clashing, NO_KEY) | ours
