"""James, the Java emulator of the arcade board that Rodgers and Levine wrote for research."""

import re
from types import MappingProxyType

from mspacbot.emulators.base import ARROWS, Emulator


class James(Emulator):
    name = "james"
    label = "James"

    title = re.compile(r"^Ms\. Pac-Man$")
    games = MappingProxyType({"arcade": re.compile(r"^ms\.? ?pac-?man$", re.I)})

    keys = MappingProxyType({"arcade": {**ARROWS, "coin": "3", "start": "1"}})
    hotkeys = MappingProxyType(
        {"p": "pause", "space": "skip the level", **{f"f{n}": "load state" for n in range(1, 13)}}
    )
    menu_keys = frozenset(("p",))
