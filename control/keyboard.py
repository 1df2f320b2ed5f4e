"""Holding keys down, with pynput. Only a preset's keys can be sent."""

import contextlib
import sys
from collections.abc import Collection, Mapping
from typing import Any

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
    """The key with its key code: a bare character goes as an event that games may ignore."""
    keyboard = load_pynput()
    if name in NAMED_KEYS:
        return keyboard.Key[name]
    if sys.platform == "darwin":
        code = MAC_DIGITS.get(name)
        return keyboard.KeyCode.from_vk(code) if code else keyboard.KeyCode.from_char(name)
    return keyboard.KeyCode.from_vk(ord(name.upper() if sys.platform == "win32" else name))


def new_controller() -> Any:
    base: Any = load_pynput().Controller

    class Controller(base):
        def __del__(self) -> None:
            with contextlib.suppress(Exception):  # pynput's raises if the display has gone.
                super().__del__()

    return Controller()


class Keyboard:
    """The game's controls, each either held or not."""

    def __init__(self, keys: Mapping[str, str]) -> None:
        self._names = dict(keys)
        self._keys = {name: pynput_key(name) for name in keys.values()}
        self._controller = new_controller()
        self._modifiers: Any = None
        if sys.platform == "darwin":
            from mspacbot.control.macos import Modifiers

            self._modifiers = Modifiers()
        self.held: tuple[str, ...] = ()

    def hold(self, controls: Collection[str]) -> None:
        """Hold these controls and no others.

        New keys go down before old ones come up, so the game never finds the stick centred.
        """
        before = self.held
        for control in controls:
            if control not in before:
                name = self._names[control]
                self.held += (control,)
                self._send(name, down=True)
        self.release([control for control in before if control not in controls])

    def release(self, controls: Collection[str]) -> None:
        """Let go of these controls, whoever pressed them."""
        for control in controls:
            self._send(self._names[control], down=False)
            self.held = tuple(other for other in self.held if other != control)

    def _send(self, name: str, down: bool) -> None:
        try:
            if not (self._modifiers and self._modifiers.send(name, down)):
                self._controller.touch(self._keys[name], down)
        except Exception as error:  # pynput passes on each platform's own.
            raise KeyboardError(f"Cannot send the key {name}: {error}") from error

    def close(self) -> None:
        for control in self.held:
            with contextlib.suppress(KeyboardError):  # The display has gone, and its keys too.
                self.release([control])
