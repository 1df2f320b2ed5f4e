"""The emulators, a module each: how to know one, find it and launch it; its keys and hotkeys.

docs/guide/emulators.md says how to add one.
"""

import re

from .base import Emulator, Unknown
from .cabinet import Cabinet
from .james import James
from .mame import Mame
from .retroarch import RetroArch
from .stella import Stella

EMULATORS: dict[str, Emulator] = {
    emulator.name: emulator for emulator in (Mame(), James(), Cabinet(), RetroArch(), Stella())
}
"""The known emulators by name, in the order in which messages list them."""
UNKNOWN = Unknown()

_AROUND_PROGRAM_NAME = re.compile(r"^(\w+\.){2,}(?!exe$)|\.exe$")
"""The start of an application's id, as in org.libretro.retroarch, and the ending .exe."""


def emulators_run_by(*names: str) -> list[Emulator]:
    """Return the emulators that have a process or a window class of one of these names."""
    bare_names = [_AROUND_PROGRAM_NAME.sub("", name.lower()) for name in names]
    return [
        emulator
        for emulator in EMULATORS.values()
        if emulator.program and any(emulator.program.fullmatch(name) for name in bare_names)
    ]


def identify(process: str, window_class: str, title: str) -> Emulator:
    """Return the emulator that a window belongs to, or `UNKNOWN` if none or several fit.

    The title counts only if the process and the class do not tell, as one emulator may show
    another's name there: RetroArch's has "Stella" in it while it runs that core.
    """
    found = emulators_run_by(process, *window_class.split())
    if not found:
        found = [each for each in EMULATORS.values() if each.title and each.title.search(title)]
    return found[0] if len(found) == 1 else UNKNOWN


def editions_titled(title: str) -> set[str]:
    """Return the names of the editions that a window of this title may be running."""
    return {
        edition
        for emulator in EMULATORS.values()
        for edition, pattern in emulator.games.items()
        if pattern.search(title)
    }
