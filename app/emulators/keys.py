"""Choosing the keys for a window, so that none works its emulator in place of the game."""

from collections.abc import Mapping
from typing import NamedTuple

from mspacbot.control.presets import KeysError, check_distinct, read_keys
from mspacbot.emulators import EMULATORS, UNKNOWN
from mspacbot.emulators.base import Emulator


class Choice(NamedTuple):
    keys: dict[str, str]
    """Each control's key. A button whose key is not known is left out."""
    notes: list[str]
    """What the user should be told."""


def presets(edition: str) -> dict[str, Mapping[str, str]]:
    """The keys of each emulator that runs an edition."""
    return {name: each.keys[edition] for name, each in EMULATORS.items() if edition in each.keys}


def choose_keys(given: str | None, edition: str, emulator: Emulator) -> Choice:
    """The emulator's own keys, or the preset that `--keys` gives, with its changes."""
    if edition not in emulator.keys:
        emulator = UNKNOWN
    own, known = emulator.keys[edition], presets(edition)
    preset, changes = (None, {}) if given is None else read_keys(given, known)
    keys, notes = {**(known[preset] if preset else own), **changes}, []
    for control, key in keys.items():
        if effect := emulator.hotkeys.get(key):
            fact = f"By default, {key} in {emulator.label} means {effect!r}"
            if control in changes:  # The user may have bound it otherwise.
                notes.append(f"{fact}. It is sent for {control} because --keys names it.")
            else:
                keys[control] = own[control]
                notes.append(f"{fact}, so {control} is {own[control]} here.")
    if emulator is UNKNOWN and not preset and "start" not in changes:
        notes.append(f"This emulator's keys are not known. {start_cure(keys)}")
    check_distinct(keys)
    return Choice(keys, notes)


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


def start_cure(keys: Mapping[str, str]) -> str:
    """How a game comes to start in an emulator that is not known."""
    if "coin" in keys:
        return (
            f"If {keys['coin']} and {keys['start']} do not start the game, start it yourself, "
            "or name the keys with --keys coin=KEY,start=KEY."
        )
    return "Start the game yourself, or name the key with --keys start=KEY."
