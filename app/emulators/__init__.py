"""The emulators, a module each: how to know one, find it and launch it; its keys and hotkeys."""

import re

from .base import Emulator
from .cabinet import Cabinet
from .james import James
from .mame import Mame
from .retroarch import RetroArch
from .stella import Stella
from .unknown import Unknown

EMULATORS: dict[str, Emulator] = {
    emulator.name: emulator for emulator in (Mame(), James(), Cabinet(), RetroArch(), Stella())
}
UNKNOWN = Unknown()


def run_by(*names: str) -> list[Emulator]:
    """Those that a process or a window class of one of these names belongs to."""
    bare = [re.sub(r"^(\w+\.){2,}(?!exe$)|\.exe$", "", name.lower()) for name in names]
    known = EMULATORS.values()
    return [each for each in known if each.program and any(map(each.program.fullmatch, bare))]


def identify(process: str, window_class: str, title: str) -> Emulator:
    """Whose window this is. A title counts last, as one emulator may show another's name there."""
    titled = [each for each in EMULATORS.values() if each.title and each.title.search(title)]
    found = run_by(process, *window_class.split()) or titled
    return found[0] if len(found) == 1 else UNKNOWN


def editions_titled(title: str) -> set[str]:
    """The editions that a window of this title may be running."""
    patterns = (pair for emulator in EMULATORS.values() for pair in emulator.games.items())
    return {edition for edition, pattern in patterns if pattern.search(title)}
