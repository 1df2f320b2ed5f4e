"""Choosing the keys for a window, so that none works its emulator in place of the game."""

from collections.abc import Mapping
from typing import NamedTuple

from mspacbot.control.presets import KeysError, check_distinct, read_keys
from mspacbot.emulators import EMULATORS, UNKNOWN
from mspacbot.emulators.base import Emulator


class Choice(NamedTuple):
    """The keys to play with."""

    keys: dict[str, str]
    """Each control's key. A button whose key is not known is left out."""
    notes: list[str]
    """Sentences that the user should be told."""


def presets(edition: str) -> dict[str, Mapping[str, str]]:
    """Return the keys of each emulator that runs an edition, by the emulator's name."""
    return {name: each.keys[edition] for name, each in EMULATORS.items() if edition in each.keys}


def choose_keys(given: str | None, edition: str, emulator: Emulator) -> Choice:
    """Take the emulator's own keys or the user's preset, and apply the user's changes.

    A preset's key that is one of this emulator's hotkeys is replaced by the emulator's own key for
    that control. A hotkey that the user names outright is kept, as they may have rebound it.

    Args:
        given: The text of `--keys`, if any. If it makes no sense, `KeysError` is raised.
        edition: The name of the edition that will be played.
        emulator: The emulator of the game's window.
    """
    if edition not in emulator.keys:
        emulator = UNKNOWN
    own_keys = emulator.keys[edition]
    known_presets = presets(edition)
    preset, changes = (None, {}) if given is None else read_keys(given, known_presets)
    keys = {**(known_presets[preset] if preset else own_keys), **changes}
    notes = []
    for control, key in keys.items():
        if effect := emulator.hotkeys.get(key):
            fact = f"By default, {key} in {emulator.label} means {effect!r}"
            if control in changes:
                notes.append(f"{fact}. It is sent for {control} because --keys names it.")
            else:
                keys[control] = own_keys[control]
                notes.append(f"{fact}, so {control} is {own_keys[control]} here.")
    if emulator is UNKNOWN and not preset and "start" not in changes:
        notes.append(f"This emulator's keys are not known. {_start_cure(keys)}")
    check_distinct(keys)
    return Choice(keys=keys, notes=notes)


def check_keys(given: str | None, edition: str) -> None:
    """Raise `KeysError` now if `--keys` can suit no emulator of this edition."""
    errors = []
    for emulator in (UNKNOWN, *EMULATORS.values()):
        try:
            choose_keys(given, edition, emulator)
        except KeysError as error:
            errors.append(error)
        else:
            return
    raise errors[0]


def _start_cure(keys: Mapping[str, str]) -> str:
    """Tell the user how to get a game started in an emulator that is not known."""
    if "coin" in keys:
        return (
            f"If {keys['coin']} and {keys['start']} do not start the game, start it yourself, "
            "or name the keys with --keys coin=KEY,start=KEY."
        )
    return "Start the game yourself, or name the key with --keys start=KEY."
