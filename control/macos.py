"""What sending keys takes on macOS, beyond pynput."""

import HIServices
import Quartz

MODIFIERS = {
    # key code; the flag of its kind (CGEventFlags) and that of its side (NX_DEVICE...KEYMASK)
    "shift": (0x38, 0x20000 | 0x2),
    "shift_r": (0x3C, 0x20000 | 0x4),
    "ctrl": (0x3B, 0x40000 | 0x1),
    "ctrl_r": (0x3E, 0x40000 | 0x2000),
    "alt": (0x3A, 0x80000 | 0x20),
    "alt_r": (0x3D, 0x80000 | 0x40),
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

    def send(self, name: str, down: bool) -> bool:
        """False if the key is no modifier, and so was not sent."""
        if name not in MODIFIERS:
            return False
        self._down = self._down | {name} if down else self._down - {name}
        flags = 0
        for held in self._down:
            flags |= MODIFIERS[held][1]
        event = Quartz.CGEventCreateKeyboardEvent(None, MODIFIERS[name][0], down)
        Quartz.CGEventSetType(event, Quartz.kCGEventFlagsChanged)
        Quartz.CGEventSetFlags(event, flags)
        Quartz.CGEventPost(Quartz.kCGHIDEventTap, event)
        return True
