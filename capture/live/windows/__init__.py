"""The desktop's windows: one small interface over a module per platform."""

import sys

from mspacbot.capture.live.windows.base import Desktop, Window

__all__ = ["Desktop", "Window", "open_desktop"]


def open_desktop() -> Desktop:
    """This platform's desktop. Open a `Screen` first: on Windows it sets the unit of geometry."""
    if sys.platform == "win32":
        from mspacbot.capture.live.windows.win32 import Win32Desktop

        return Win32Desktop()
    if sys.platform == "darwin":
        from mspacbot.capture.live.windows.macos import MacDesktop

        return MacDesktop()
    from mspacbot.capture.live.windows.x11 import X11Desktop

    return X11Desktop()
