"""The choice among the ways to grab the screen."""

import os
import sys
from contextlib import closing

from mspacbot.capture.live.display import NO_DESKTOP_CURE, on_wayland, uses_x11
from mspacbot.capture.live.grabs.base import Screen
from mspacbot.capture.source import CaptureError


def open_screen(streaming: bool = False) -> Screen:
    """Raises `CaptureError` where grabs cannot work. A process may have one that is `streaming`."""
    from mspacbot.capture.live.grabs.with_mss import MssScreen

    if uses_x11():
        from mspacbot.capture.live.grabs.with_xlib import XlibScreen

        _require_display()
        screen = XlibScreen()
        if screen.by_window or screen.depth not in (24, 32):
            return screen
        with closing(screen):  # only afterwards, or a server with no other client would reset
            return MssScreen()
    if sys.platform == "darwin":
        from mspacbot.capture.live.windows.macos import require_screen_recording

        require_screen_recording()
    elif streaming:
        from mspacbot.capture.live.grabs.with_dxcam import DuplicatedScreen

        return DuplicatedScreen(MssScreen())
    return MssScreen()


def _require_display() -> None:
    if os.environ.get("DISPLAY"):
        return
    if on_wayland():
        raise CaptureError(
            "This Wayland session has no XWayland (DISPLAY is not set). Install and enable it, "
            "or use `mspacbot play --launch COMMAND --private`."
        )
    raise CaptureError(f"There is no display (DISPLAY is not set). {NO_DESKTOP_CURE}")
