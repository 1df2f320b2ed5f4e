"""Which key works which of the game's controls."""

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


class KeysError(UsageError):
    """A choice of keys that makes no sense."""


def key_name(text: str) -> str:
    """A key as the user named it, checked."""
    name = text.strip().lower()
    if name not in KEYS:
        raise KeysError(
            f"There is no key {text!r}. Give a letter, a digit or one of: {', '.join(NAMED_KEYS)}."
        )
    return name


def parse_keys(text: str, presets: Mapping[str, Mapping[str, str]]) -> dict[str, str]:
    """Each control's key, from `james`, `coin=c,start=enter` (changes to the first) or both."""
    keys = dict(next(iter(presets.values()), {}))
    controls = tuple(keys)
    for place, part in enumerate(text.split(",")):
        name, equals, key = part.strip().lower().partition("=")
        if place == 0 and not equals and name in presets:
            keys = dict(presets[name])
        elif equals and (not controls or name.strip() in controls):
            keys[name.strip()] = key_name(key)
        else:
            raise KeysError(
                f"--keys does not understand {part!r}. Give a preset ({', '.join(presets)}), "
                f"then any changes such as coin=c for: {', '.join(controls)}."
            )
    if len(set(keys.values())) < len(keys):
        raise KeysError(f"--keys gives one key to two controls: {format_keys(keys)}.")
    return keys


def format_keys(keys: dict[str, str]) -> str:
    """The text that `parse_keys` reads back."""
    return ",".join(f"{control}={key}" for control, key in keys.items())
