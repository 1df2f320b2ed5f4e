"""Send and hear keys on X11, through Xlib and, where time counts, a `Wire`.

pynput would wait a millisecond for the server after each key that it sends. And it would hear a
held key's repeats as new presses, but miss the person's press of a key that the bot is holding.
"""

import contextlib
import struct
import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from Xlib import X, error
from Xlib.ext import ge, xinput

from mspacbot.capture.live.xserver import connect
from mspacbot.capture.live.xwire import Wire, event_request, request
from mspacbot.control.presets import OTHER_KEY

MODIFIER_KEYSYMS = {
    0xFFE1: "shift",
    0xFFE2: "shift_r",
    0xFFE3: "ctrl",
    0xFFE4: "ctrl_r",
    0xFFE9: "alt",
    0xFFEA: "alt_r",
    0xFFEB: "cmd",  # X11 calls this pair Super.
    0xFFEC: "cmd_r",
    0xFE03: "alt_gr",
}

# These are from the core protocol, and from that of the XTEST extension.
_QUERY_KEYMAP, _CHANGE_KEYBOARD_CONTROL = 44, 102
_KEYMAP_IN_REPLY = slice(8, 40)
_FAKE_INPUT = 2
_FAKE_INPUT_BODY = struct.Struct("=BB30x")
"""The kind of stroke and the key's code. The rest is for a delay and for the pointer."""
_KEY_EVENT = struct.Struct("=BB6xII14x?x")
"""The kind of stroke, the key's code, the root, the window, and whether it is on that screen."""

_RAW_KEY_CODE = struct.Struct("=6xI")
"""In the data of a raw event, the key's code follows the device and the time."""


def _modifier_codes(display: Any) -> dict[int, str]:
    """The modifier that each key code stands for. Caps Lock, for one, is often a second Ctrl."""
    return {
        code: MODIFIER_KEYSYMS[keysym]
        for code in range(display.display.info.min_keycode, display.display.info.max_keycode + 1)
        if (keysym := display.keycode_to_keysym(code, 0)) in MODIFIER_KEYSYMS
    }


def _has_bit(bits: Sequence[int], code: int) -> bool:
    """Look a key's code up in one of X11's tables that have a bit for each key."""
    return bool(bits[code // 8] >> code % 8 & 1)


class X11Sender:
    """Sends all the strokes of one change of keys in a single write."""

    def __init__(self, keysyms: Mapping[str, int]) -> None:
        """`keysyms` gives X11's symbol for each key's name."""
        display = connect()
        self._codes = {name: display.keysym_to_keycode(sym) for name, sym in keysyms.items()}
        """Each key's code on this keyboard. It is 0 if the layout has no such key."""
        self._modifier_codes = _modifier_codes(display)
        self._keys_that_repeat = display.get_keyboard_control().auto_repeats
        self._root_id = display.screen().root.id
        self._xtest = display.query_extension("XTEST")
        self._wire = Wire(display)

    def send(self, strokes: Sequence[tuple[str, bool]]) -> None:
        """Send the strokes in one write. Each is a key's name, and whether it goes down.

        Raises:
            LookupError: If a key to press is not in the keyboard's layout. Nothing is sent then.
        """
        if any(down and not self._codes[name] for name, down in strokes):
            raise LookupError("the keyboard's layout has no such key")
        requests = []
        for name, down in strokes:
            if down:
                requests += self._press_without_repeats(self._codes[name])
            elif self._codes[name]:
                requests.append(self._stroke(X.KeyRelease, self._codes[name]))
        self._wire.send(*requests)

    def _stroke(self, kind: int, code: int) -> bytes:
        """The request for a `X.KeyPress` or a `X.KeyRelease` of the key with this code."""
        if self._xtest is None:
            raise LookupError("the X server has no XTEST extension")
        return request(self._xtest.major_opcode, _FAKE_INPUT, _FAKE_INPUT_BODY.pack(kind, code))

    def _press_without_repeats(self, code: int) -> list[bytes]:
        """The requests that press a key so that the server does not repeat it while it is held.

        A repeat would come at a time that is not ours to choose: into another window, or just as
        the person has pressed Alt. The server decides at the press whether to repeat, so the key's
        setting is back as it was within the same write.
        """
        press = self._stroke(X.KeyPress, code)
        if not _has_bit(self._keys_that_repeat, code):
            return [press]
        return [_repeat(code, X.AutoRepeatModeOff), press, _repeat(code, X.AutoRepeatModeOn)]

    def repeat_release(self, names: Collection[str]) -> None:
        """Hand the focused window the release of some keys that are up already.

        The server would drop such a stroke, so the event is sent straight to the window.
        """
        focus = self._wire.focus()
        for name in names:
            release = _KEY_EVENT.pack(X.KeyRelease, self._codes[name], self._root_id, focus, True)
            self._wire.send(event_request(release, X.InputFocus, X.KeyReleaseMask, propagate=True))

    def modifiers_down(self) -> set[str]:
        reply = self._wire.ask(request(_QUERY_KEYMAP, 0))
        assert reply is not None  # This request cannot fail.
        down = reply[_KEYMAP_IN_REPLY]
        return {name for code, name in self._modifier_codes.items() if _has_bit(down, code)}

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._wire.focus()  # The server drops what it has not read of a client that has gone.
        self._wire.close()


def _repeat(code: int, mode: int) -> bytes:
    """The request that says whether the key with this code repeats."""
    body = struct.pack("=III", X.KBKey | X.KBAutoRepeatMode, code, mode)
    return request(_CHANGE_KEYBOARD_CONTROL, 0, body)


def listen_to_raw_keys(keysyms: Mapping[str, int], heard: Callable[[str, bool], None]) -> bool:
    """Start a thread that calls `heard` with each key's name, and whether it went down.

    It goes by XInput's *raw* events, of which there is exactly one for each stroke on any keyboard.

    Args:
        keysyms: X11's symbol for each key that has a name.
        heard: It is called on that thread.

    Returns:
        False if the server has no XInput 2.
    """
    display = connect()
    if not display.has_extension(xinput.extname):
        return False
    try:
        # From version 2.1, raw events come even while another program has grabbed the keyboard.
        xinput.XIQueryVersion(
            display=display.display,
            opcode=display.display.get_extension_major(xinput.extname),
            major_version=2,
            minor_version=1,
        )
    except error.XError:
        return False
    both_ways = xinput.RawKeyPressMask | xinput.RawKeyReleaseMask
    display.screen().root.xinput_select_events([(xinput.AllMasterDevices, both_ways)])
    display.sync()
    names = {display.keysym_to_keycode(keysym): name for name, keysym in keysyms.items()}
    names |= _modifier_codes(display)

    def read() -> None:
        with contextlib.suppress(error.ConnectionClosedError):
            while True:
                event = display.next_event()
                if event.type == ge.GenericEventCode:
                    (code,) = _RAW_KEY_CODE.unpack_from(event.data)
                    heard(names.get(code, OTHER_KEY), event.evtype == xinput.RawKeyPress)

    threading.Thread(target=read, name="hearing", daemon=True).start()
    return True
