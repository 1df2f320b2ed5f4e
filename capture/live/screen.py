"""Choose the way to grab the screen that suits this platform and display."""

import os
import sys
from contextlib import closing

from mspacbot.capture.live.display import NO_DESKTOP_CURE, on_wayland, uses_x11
from mspacbot.capture.live.grabs.base import Screen
from mspacbot.capture.source import CaptureError


def open_screen(streaming: bool = False) -> Screen:
    """Open the screen for grabbing.

    Args:
        streaming: Whether every frame will be grabbed. On Windows that uses Desktop Duplication, of
            which a process may have only one. On X11 it uses memory that the server shares.

    Raises:
        CaptureError: Where grabs cannot work. The message names the cure.
    """
    from mspacbot.capture.live.grabs.with_mss import MssScreen

    if uses_x11():
        from mspacbot.capture.live.grabs.with_xlib import XlibScreen

        _require_display()
        screen = XlibScreen()
        is_beyond_mss = screen.by_window or screen.depth not in (24, 32)
        if is_beyond_mss or (streaming and screen.shares_memory):
            return screen
        # Xlib's connection is closed only after mss has its own: a server resets with no client.
        with closing(screen):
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
