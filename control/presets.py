"""Parse the user's choice of which key works which of the game's controls, as in `--keys`.

A *preset* is one emulator's usual keys, as a mapping from each control to the name of its key.
"""

import string
from collections.abc import Mapping

from mspacbot.errors import UsageError

NAMED_KEYS = (
    *("up", "left", "down", "right"),
    *("enter", "space", "tab", "esc", "backspace", "delete", "home", "end", "page_up", "page_down"),
    *("shift", "shift_r", "ctrl", "ctrl_r", "alt", "alt_r"),
    *(f"f{number}" for number in range(1, 13)),
)
"""As pynput names them, and present on every platform."""
KEYS = frozenset((*NAMED_KEYS, *string.ascii_lowercase, *string.digits))
STOP_KEY = "end"
"""The key with which the user stops the bot, unless they choose another."""
RESUME_KEY = "home"
"""The key with which the user gives the game back to the bot, unless they choose another. It
changes nothing in any known emulator."""
OTHER_KEY = "other"
"""Stands for any key that is heard and has no name here, such as the backquote."""


class KeysError(UsageError):
    """A choice of keys that makes no sense."""


def key_name(text: str) -> str:
    """The usual spelling of a key that the user has named. Raises `KeysError` if there is none
    such."""
    name = text.strip().lower()
    if name not in KEYS:
        raise KeysError(
            f"There is no key {text!r}. Give a letter, a digit or one of: {', '.join(NAMED_KEYS)}."
        )
    return name


def read_keys(
    text: str, presets: Mapping[str, Mapping[str, str]]
) -> tuple[str | None, dict[str, str]]:
    """Split a choice of keys into a preset and the changes to it.

    Args:
        text: Such as `james`, `coin=c,start=enter` or `james,coin=c`.
        presets: By name. All have the same controls. If there are none, any control is accepted.

    Returns:
        The name of the preset, if the text begins with one, and the key for each control that the
        text changes.
    """
    controls = tuple(next(iter(presets.values()), ()))
    preset, changes = None, {}
    for place, part in enumerate(text.split(",")):
        name, equals, key = part.strip().lower().partition("=")
        if place == 0 and not equals and name in presets:
            preset = name
        elif equals and (not controls or name.strip() in controls):
            changes[name.strip()] = key_name(key)
        else:
            raise KeysError(
                f"--keys does not understand {part!r}. Give a preset ({', '.join(presets)}), "
                f"then any changes such as start=s for: {', '.join(controls)}."
            )
    return preset, changes


def check_distinct(keys: dict[str, str]) -> None:
    """Raise `KeysError` if two controls have the same key."""
    if len(set(keys.values())) < len(keys):
        raise KeysError(f"--keys gives one key to two controls: {format_keys(keys)}.")


def parse_keys(text: str, presets: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    """Each control's key: those of the preset that the text names, if any, with its changes."""
    preset, changes = read_keys(text, presets)
    keys = {**(presets[preset] if preset else {}), **changes}
    check_distinct(keys)
    return keys


def format_keys(keys: dict[str, str]) -> str:
    """The text that `parse_keys` reads back."""
    return ",".join(f"{control}={key}" for control, key in keys.items())
