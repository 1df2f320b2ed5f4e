"""Hold down the keys for the game's controls, with pynput or, on X11, with Xlib.

A `Keyboard` knows which controls are held, and works out the strokes that change that. Its `Sender`
passes them to the platform. Only the keys that it was opened with can be sent.
"""

import contextlib
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, Protocol

from mspacbot.control.presets import NAMED_KEYS
from mspacbot.errors import Error

MAC_DIGITS = dict(zip("1234567890", (18, 19, 20, 21, 23, 22, 26, 28, 25, 29), strict=True))
"""Virtual key codes of the top row, whatever the layout prints on it."""


class KeyboardError(Error, OSError):
    """Keys cannot be sent. The message names the cause and the cure."""


def load_pynput() -> Any:
    """pynput's keyboard module. Importing it fails without a display, so it is done late."""
    try:
        from pynput import keyboard
    except ImportError as error:
        reason = str(error).splitlines()[0]
        raise KeyboardError(f"Cannot send keys: {reason}. Run this on a desktop.") from error
    if sys.platform == "darwin":
        from mspacbot.control.macos import may_send_keys

        if not may_send_keys():
            raise KeyboardError(
                "macOS does not let this program press keys. Allow your terminal under "
                "System Settings > Privacy & Security > Accessibility, and restart it."
            )
    return keyboard


def pynput_key(name: str) -> Any:
    """pynput's object for a named key. It has a key code if possible, because a bare character is
    sent as an event that games may ignore."""
    keyboard = load_pynput()
    if name in NAMED_KEYS:
        return keyboard.Key[name]
    if sys.platform == "darwin":
        code = MAC_DIGITS.get(name)
        return keyboard.KeyCode.from_vk(code) if code else keyboard.KeyCode.from_char(name)
    return keyboard.KeyCode.from_vk(ord(name.upper() if sys.platform == "win32" else name))


class Sender(Protocol):
    """One platform's way to send keystrokes."""

    def send(self, strokes: Sequence[tuple[str, bool]]) -> None:
        """Send some strokes in order. Each is a key's name, and whether it goes down or up."""

    def close(self) -> None: ...


class PynputSender:
    """The sender for Windows and macOS. It is given pynput's object for each key's name."""

    def __init__(self, keys: Mapping[str, Any]) -> None:
        self._keys, self._controller = keys, load_pynput().Controller()
        self._modifiers: Any = None
        if sys.platform == "darwin":
            from mspacbot.control.macos import Modifiers

            self._modifiers = Modifiers()

    def send(self, strokes: Sequence[tuple[str, bool]]) -> None:
        """Send the strokes in order. Each is a key's name, and whether it goes down."""
        for name, down in strokes:
            if not (self._modifiers and self._modifiers.send(name, down)):
                self._controller.touch(self._keys[name], down)

    def close(self) -> None:
        pass


def open_sender(names: Iterable[str]) -> Sender:
    """This platform's sender, for the keys with these names."""
    keys = {name: pynput_key(name) for name in names}
    if sys.platform in ("win32", "darwin"):
        return PynputSender(keys)
    from mspacbot.control.x11 import X11Sender

    # On X11, pynput's key code is the keysym. A named key has it inside its enum's `value`.
    return X11Sender({name: getattr(key, "value", key).vk for name, key in keys.items()})


class Keyboard:
    """The game's controls, each either held or not."""

    def __init__(self, keys: Mapping[str, str]) -> None:
        """`keys` gives the name of the key for each control."""
        self._names = dict(keys)
        self._sender = open_sender(keys.values())
        self.held: tuple[str, ...] = ()
        """The controls that are down, in the order in which they were pressed."""

    def hold(self, controls: Collection[str]) -> None:
        """Hold these controls and no others.

        New keys go down before old ones come up, so the game never finds the stick centred.
        """
        self._change(
            down=[control for control in controls if control not in self.held],
            up=[control for control in self.held if control not in controls],
        )

    def release(self, controls: Collection[str]) -> None:
        """Let go of these controls, whoever pressed them."""
        self._change(down=(), up=controls)

    def _change(self, down: Collection[str], up: Collection[str]) -> None:
        strokes = [(self._names[control], control in down) for control in (*down, *up)]
        if not strokes:
            return
        # If sending fails halfway, any of these may be down, so all count as held until the end.
        self.held += tuple(down)
        try:
            self._sender.send(strokes)
        except Exception as error:  # Each platform has its own.
            raise KeyboardError(f"Cannot send the key {strokes[0][0]}: {error}") from error
        self.held = tuple(control for control in self.held if control not in up)

    def close(self) -> None:
        """Release whatever is held, and disconnect."""
        for control in self.held:
            with contextlib.suppress(KeyboardError):  # The display has gone, and its keys too.
                self.release([control])
        self._sender.close()
