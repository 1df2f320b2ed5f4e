"""Getting an emulator from its first window to the game: the focus, and "press any key"."""

import itertools
import time
from contextlib import closing

from mspacbot.capture.live.windows import Desktop, Window
from mspacbot.control.focus import FocusGuard
from mspacbot.control.keyboard import Keyboard
from mspacbot.emulators.base import ARROWS, Emulator

TAP_SECONDS = 0.15


def waiting_for_key(emulator: Emulator) -> str:
    return (
        f"{emulator.label} is waiting at an information or warning screen: "
        "press any key in its window."
    )


class StartUp:
    """Does what the user would for an emulator that the bot has launched."""

    def __init__(self, desktop: Desktop) -> None:
        self._desktop = desktop
        self._raised: set[int] = set()
        self._keys = itertools.cycle(("left", "right"))  # Old MAMEs take no other.

    def bring_forward(self, window: Window) -> None:
        """Once only, as the user may have turned to something else."""
        if window.id not in self._raised:
            self._raised.add(window.id)
            self._desktop.activate(window)

    def dismiss_message(self, window: Window) -> bool:
        """Tap a key in the window. False if it does not have the focus."""
        with closing(FocusGuard(Keyboard(ARROWS), lambda: self._desktop.has_focus(window))) as keys:
            keys.hold([next(self._keys)])
            time.sleep(TAP_SECONDS)
            return bool(keys.held)
