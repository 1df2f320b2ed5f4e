"""Hear every key that goes down or up, in whichever window.

Keys go by the names in `presets.KEYS` and `keyboard.MODIFIERS`. Any other key is `OTHER_KEY`.
"""

import contextlib
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from mspacbot.control.keyboard import MODIFIERS, keysyms, load_pynput
from mspacbot.control.presets import KEYS, OTHER_KEY

LISTEN_SECONDS = 10.0
"""The longest wait for pynput's listener to start."""
SETTLE_SECONDS = 0.05
"""The wait after that, in which a listener that macOS has refused has time to end."""

Hearer = Callable[[str, bool, bool], None]
"""It is given a key's name, whether it went down, and whether a program is known to have sent it.
X11 never tells the last: to it, a remote desktop's keys are sent by a program just as ours are."""


def listen(hearer: Hearer) -> bool:
    """Call `hearer`, on another thread, for as long as this process lives.

    Returns:
        False if the system refuses.

    Raises:
        KeyboardError: If there is no desktop.
    """
    if sys.platform not in ("win32", "darwin"):
        from mspacbot.control.x11 import listen_to_raw_keys

        return listen_to_raw_keys(keysyms(KEYS), lambda key, down: hearer(key, down, False))

    def heard(down: bool, key: Any, injected: bool) -> None:
        hearer(_name_of(key), down, injected)

    listener = load_pynput().Listener(partial(heard, True), partial(heard, False))
    listener.start()
    # After a failure `listener.wait` never returns, so it gets a thread that can be left behind.
    waiter = threading.Thread(target=listener.wait, daemon=True)
    waiter.start()
    waiter.join(LISTEN_SECONDS)
    time.sleep(SETTLE_SECONDS)  # macOS's refusal shows as a listener that ends.
    return bool(listener.is_alive()) and not waiter.is_alive()


def listen_for(wanted: str, action: Callable[[], None]) -> bool:
    """Call `action` whenever one key is pressed. Returns False if keys cannot be heard here."""

    def heard(key: str, down: bool, _: bool) -> None:
        if down and key == wanted:
            action()

    with contextlib.suppress(OSError):
        return listen(heard)
    return False


def _name_of(key: Any) -> str:
    """Our name for one of pynput's keys, which has either a `name` or a `char`."""
    name = str(getattr(key, "name", None) or getattr(key, "char", None)).lower().removesuffix("_l")
    return name if name in KEYS or name in MODIFIERS else OTHER_KEY
