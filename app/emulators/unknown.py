"""Any other emulator. Its hotkeys are not known, so it gets only keys that all leave to games."""

from types import MappingProxyType

from mspacbot.emulators.base import ARROWS, Emulator


class Unknown(Emulator):
    name, label = "unknown", "this emulator"

    games = MappingProxyType({})

    # Arcade emulators share MAME's coin and start. The console's reset switch has no usual key.
    keys = MappingProxyType({"arcade": {**ARROWS, "coin": "5", "start": "1"}, "atari": ARROWS})
    hotkeys = MappingProxyType({})
