"""The built-in cabinet's window."""

import re
from types import MappingProxyType

from mspacbot.emulators.base import ARROWS, Emulator


class Cabinet(Emulator):
    name = "cabinet"
    label = "the cabinet"

    title = re.compile(r"^mspacbot cabinet$")
    games = MappingProxyType({"arcade": title})

    keys = MappingProxyType({"arcade": {**ARROWS, "coin": "5", "start": "1"}})
    hotkeys = MappingProxyType({"esc": "quit", "p": "pause"})
    menu_keys = frozenset(("p",))
