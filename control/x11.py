"""Send keys on X11, through Xlib. pynput would wait a millisecond for the server after each one."""

import contextlib
from collections.abc import Mapping, Sequence

from Xlib import X, error
from Xlib.display import Display
from Xlib.ext import xtest


class X11Sender:
    """Sends all the strokes of one change of keys in a single write."""

    def __init__(self, keysyms: Mapping[str, int]) -> None:
        """`keysyms` gives X11's symbol for each key's name."""
        self._display = Display()
        self._codes = {name: self._display.keysym_to_keycode(sym) for name, sym in keysyms.items()}
        """Each key's code on this keyboard. It is 0 if the layout has no such key."""

    def send(self, strokes: Sequence[tuple[str, bool]]) -> None:
        """Send the strokes in one write. Each is a key's name, and whether it goes down.

        Raises:
            LookupError: If a key to press is not in the keyboard's layout. Nothing is sent then.
        """
        if any(down and not self._codes[name] for name, down in strokes):
            raise LookupError("the keyboard's layout has no such key")
        for name, down in strokes:
            if code := self._codes[name]:
                xtest.fake_input(self._display, X.KeyPress if down else X.KeyRelease, code)
        self._display.flush()

    def close(self) -> None:
        with contextlib.suppress(error.ConnectionClosedError, OSError):
            self._display.sync()  # The server drops what it has not read of a client that has gone.
            self._display.close()
