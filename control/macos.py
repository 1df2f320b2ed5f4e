"""What sending keys takes on macOS, beyond pynput."""

from typing import NamedTuple

import HIServices
import Quartz


class Modifier(NamedTuple):
    """A modifier key, as macOS numbers it."""

    key_code: int
    kind_flag: int
    """Its bit in CGEventFlags, which the left and the right key share."""
    side_flag: int
    """Its own bit, which is one of NX_DEVICE...KEYMASK."""


MODIFIERS = {
    "shift": Modifier(key_code=0x38, kind_flag=0x20000, side_flag=0x2),
    "shift_r": Modifier(key_code=0x3C, kind_flag=0x20000, side_flag=0x4),
    "ctrl": Modifier(key_code=0x3B, kind_flag=0x40000, side_flag=0x1),
    "ctrl_r": Modifier(key_code=0x3E, kind_flag=0x40000, side_flag=0x2000),
    "alt": Modifier(key_code=0x3A, kind_flag=0x80000, side_flag=0x20),
    "alt_r": Modifier(key_code=0x3D, kind_flag=0x80000, side_flag=0x40),
    "cmd": Modifier(key_code=0x37, kind_flag=0x100000, side_flag=0x8),
    "cmd_r": Modifier(key_code=0x36, kind_flag=0x100000, side_flag=0x10),
}


def may_send_keys() -> bool:
    """Whether Accessibility is allowed. If not, macOS offers to open the setting."""
    return bool(
        HIServices.AXIsProcessTrusted()
        or HIServices.AXIsProcessTrustedWithOptions({HIServices.kAXTrustedCheckOptionPrompt: True})
    )


class Modifiers:
    """Sends modifiers as a keyboard does. RetroArch goes by the side's flag, which pynput omits."""

    def __init__(self) -> None:
        self._down: set[str] = set()

    def down_anywhere(self) -> list[str]:
        """The modifiers that are down, whether on a keyboard or by a program."""
        session = Quartz.kCGEventSourceStateCombinedSessionState
        return [
            name
            for name, modifier in MODIFIERS.items()
            if Quartz.CGEventSourceKeyState(session, modifier.key_code)
        ]

    def send(self, name: str, down: bool) -> bool:
        """Press or release a modifier. Returns False, and sends nothing, for any other key."""
        if name not in MODIFIERS:
            return False
        self._down = self._down | {name} if down else self._down - {name}
        flags = 0
        for held in self._down:
            flags |= MODIFIERS[held].kind_flag | MODIFIERS[held].side_flag
        event = Quartz.CGEventCreateKeyboardEvent(None, MODIFIERS[name].key_code, down)
        Quartz.CGEventSetType(event, Quartz.kCGEventFlagsChanged)
        Quartz.CGEventSetFlags(event, flags)
        Quartz.CGEventPost(Quartz.kCGHIDEventTap, event)
        return True
