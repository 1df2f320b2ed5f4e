"""Hold down the keys for the game's controls, with pynput or, on X11, with Xlib.

A `Keyboard` knows which controls are held, and works out the strokes that change that. Its `Sender`
passes them to the platform. Only the keys that it was opened with can be sent.
"""

import contextlib
import ctypes
import sys
import time
from collections import deque
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, Protocol

from mspacbot.control.presets import NAMED_KEYS
from mspacbot.errors import Error

MAC_DIGITS = dict(zip("1234567890", (18, 19, 20, 21, 23, 22, 26, 28, 25, 29), strict=True))
"""Virtual key codes of the top row, whatever the layout prints on it."""

MODIFIERS = {
    **dict.fromkeys(("shift", "shift_r"), "Shift"),
    **dict.fromkeys(("ctrl", "ctrl_r"), "Ctrl"),
    **dict.fromkeys(("alt", "alt_r", "alt_gr"), "Alt"),
    **dict.fromkeys(("cmd", "cmd_r"), "the Command, Super or Windows key"),
}
"""The keys that change what other keys mean, and what a message calls each."""
WINDOWS_MODIFIER_CODES = {
    "shift": 0xA0,
    "shift_r": 0xA1,
    "ctrl": 0xA2,
    "ctrl_r": 0xA3,
    "alt": 0xA4,
    "alt_r": 0xA5,
    "cmd": 0x5B,
    "cmd_r": 0x5C,
}
WINDOWS_KEY_IS_DOWN = 0x8000
"""This bit is set in the answer of `GetAsyncKeyState`."""

ECHO_SECONDS = 5.0
"""A press of ours that has not been heard after so long never will be. It is long, because a late
echo would be taken for the person's key."""


class KeyboardError(Error, OSError):
    """Keys cannot be sent. The message names the cause and the cure."""


def load_pynput() -> Any:
    """pynput's keyboard module. Importing it fails without a display, so it is done late."""
    try:
        from pynput import keyboard
    except ImportError as error:
        reason = str(error).splitlines()[0]
        raise KeyboardError(f"Cannot send keys: {reason}. Run this on a desktop.") from error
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


def keysyms(names: Iterable[str]) -> dict[str, int]:
    """X11's symbol for each of these keys. Call it only on X11."""
    keys = {name: pynput_key(name) for name in names}
    # There pynput's key code is the keysym. A named key has it inside its enum's `value`.
    return {name: getattr(key, "value", key).vk for name, key in keys.items()}


class Sender(Protocol):
    """One platform's way to send keystrokes."""

    def send(self, strokes: Sequence[tuple[str, bool]]) -> None:
        """Send some strokes in order. Each is a key's name, and whether it goes down or up."""

    def repeat_release(self, names: Collection[str]) -> None:
        """Tell the focused window that some keys are up, without pressing them."""

    def modifiers_down(self) -> set[str]:
        """The `MODIFIERS` that are down, whoever holds them."""

    def close(self) -> None: ...


class PynputSender:
    """The sender for Windows and macOS. It is given pynput's object for each key's name."""

    def __init__(self, keys: Mapping[str, Any]) -> None:
        self._keys, self._controller = keys, load_pynput().Controller()
        self._modifiers: Any = None
        if sys.platform == "darwin":
            from mspacbot.control.macos import Modifiers, may_send_keys

            if keys and not may_send_keys():
                raise KeyboardError(
                    "macOS does not let this program press keys. Allow your terminal under "
                    "System Settings > Privacy & Security > Accessibility, and restart it."
                )
            self._modifiers = Modifiers()

    def send(self, strokes: Sequence[tuple[str, bool]]) -> None:
        """Send the strokes in order. Each is a key's name, and whether it goes down."""
        for name, down in strokes:
            if not (self._modifiers and self._modifiers.send(name, down)):
                self._controller.touch(self._keys[name], down)

    def repeat_release(self, names: Collection[str]) -> None:
        self.send([(name, False) for name in names])

    def modifiers_down(self) -> set[str]:
        if sys.platform == "win32":
            state_of = ctypes.windll.user32.GetAsyncKeyState
            codes = WINDOWS_MODIFIER_CODES
            return {name for name in codes if state_of(codes[name]) & WINDOWS_KEY_IS_DOWN}
        return set(self._modifiers.down_anywhere())

    def close(self) -> None:
        pass


def open_sender(names: Iterable[str]) -> Sender:
    """This platform's sender, for the keys with these names."""
    if sys.platform in ("win32", "darwin"):
        return PynputSender({name: pynput_key(name) for name in names})
    from mspacbot.control.x11 import X11Sender

    return X11Sender(keysyms(names))


class Keyboard:
    """The game's controls, each either held or not."""

    def __init__(self, keys: Mapping[str, str]) -> None:
        """`keys` gives the name of the key for each control."""
        self._names = dict(keys)
        self._sender = open_sender(keys.values())
        self.held: tuple[str, ...] = ()
        """The controls that are down, in the order in which they were pressed."""
        self._unheard_presses: deque[tuple[float, str]] = deque()
        """The time and the key of each recent press of ours that `is_echo` has not met yet."""

    def key_of(self, control: str) -> str:
        """The name of the key that works a control."""
        return self._names[control]

    def sends(self, key: str) -> bool:
        """Whether a key works one of the controls."""
        return key in self._names.values()

    def modifiers_down(self) -> set[str]:
        """The `MODIFIERS` that are down, whoever holds them."""
        return self._sender.modifiers_down()

    def is_echo(self, key: str, is_injected: bool) -> bool:
        """Whether a press that has been heard is one of ours. Ask exactly once about each.

        Args:
            key: The name of the key.
            is_injected: Whether the system says that a program sent it.
        """
        self._forget_old_presses()
        for press in self._unheard_presses:
            if press[1] == key:
                self._unheard_presses.remove(press)
                return True
        return is_injected and self.sends(key)

    def _forget_old_presses(self) -> None:
        oldest = time.monotonic() - ECHO_SECONDS
        while self._unheard_presses and self._unheard_presses[0][0] < oldest:
            self._unheard_presses.popleft()

    def hold(self, controls: Collection[str], tap_first: Collection[str] = ()) -> None:
        """Hold these controls and no others, after a press and release of those in `tap_first`.

        New keys go down before old ones come up, so the game never finds the stick centred.
        """
        self._send(
            [(control, down) for control in tap_first for down in (True, False)]
            + [(control, True) for control in controls if control not in self.held]
            + [(control, False) for control in self.held if control not in controls]
        )

    def release(self, controls: Collection[str]) -> None:
        """Let go of these controls, whoever pressed them."""
        self._send([(control, False) for control in controls])

    def repeat_release(self, controls: Collection[str]) -> None:
        """Tell the focused window that these controls are up, as it may have missed that."""
        self._sender.repeat_release([self._names[control] for control in controls])

    def _send(self, changes: Sequence[tuple[str, bool]]) -> None:
        """Send some changes in order. Each is a control, and whether it goes down."""
        if not changes:
            return
        strokes = [(self._names[control], down) for control, down in changes]
        self._forget_old_presses()
        self._unheard_presses += [(time.monotonic(), key) for key, down in strokes if down]
        # If sending fails halfway, any of these may be down, so all count as held until the end.
        self.held += tuple(control for control, down in changes if down)
        try:
            self._sender.send(strokes)
        except Exception as error:  # Each platform has its own.
            raise KeyboardError(f"Cannot send the key {strokes[0][0]}: {error}") from error
        self.held = tuple(control for control in self.held if (control, False) not in changes)

    def close(self) -> None:
        """Release whatever is held, and disconnect."""
        for control in self.held:
            with contextlib.suppress(KeyboardError):  # The display has gone, and its keys too.
                self.release([control])
        self._sender.close()
