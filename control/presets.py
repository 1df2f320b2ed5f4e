"""Which key works which of the game's controls."""

import string

CONTROLS = ("up", "left", "down", "right", "coin", "start")
ARROWS = {name: name for name in CONTROLS[:4]}
PRESETS = {
    "mame": {**ARROWS, "coin": "5", "start": "1"},
    "james": {**ARROWS, "coin": "3", "start": "1"},
    "cabinet": {**ARROWS, "coin": "5", "start": "1"},
    "retroarch": {**ARROWS, "coin": "shift_r", "start": "enter"},
}
NAMED_KEYS = (
    *ARROWS,
    *("enter", "space", "tab", "esc", "backspace", "delete", "home", "end", "page_up", "page_down"),
    *("shift", "shift_r", "ctrl", "ctrl_r", "alt", "alt_r"),
    *(f"f{number}" for number in range(1, 13)),
)
"""As pynput names them, and present on every platform."""
KEYS = frozenset((*NAMED_KEYS, *string.ascii_lowercase, *string.digits))
STOP_KEY = "end"


class KeysError(ValueError):
    """A choice of keys that makes no sense."""


def key_name(text: str) -> str:
    """A key as the user named it, checked."""
    name = text.strip().lower()
    if name not in KEYS:
        raise KeysError(
            f"There is no key {text!r}. Give a letter, a digit or one of: {', '.join(NAMED_KEYS)}."
        )
    return name


def parse_keys(text: str) -> dict[str, str]:
    """Each control's key, from `james`, `coin=c,start=enter` (changes to MAME's) or both."""
    keys = dict(PRESETS["mame"])
    for place, part in enumerate(text.split(",")):
        name, equals, key = part.strip().lower().partition("=")
        if place == 0 and not equals and name in PRESETS:
            keys = dict(PRESETS[name])
        elif equals and name.strip() in CONTROLS:
            keys[name.strip()] = key_name(key)
        else:
            raise KeysError(
                f"--keys does not understand {part!r}. Give a preset ({', '.join(PRESETS)}), "
                f"then any changes such as coin=c for: {', '.join(CONTROLS)}."
            )
    if len(set(keys.values())) < len(keys):
        raise KeysError(f"--keys gives one key to two controls: {format_keys(keys)}.")
    return keys


def format_keys(keys: dict[str, str]) -> str:
    """The text that `parse_keys` reads back."""
    return ",".join(f"{control}={key}" for control, key in keys.items())
