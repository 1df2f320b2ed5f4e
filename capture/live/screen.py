"""Grabbing a part of the screen: the interface, and the choice among the ways to do it."""

import os
import sys
from abc import ABC, abstractmethod

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.windows import Window
from mspacbot.capture.source import CaptureError, Picture

NO_DESKTOP_CURE = "Use a desktop, `mspacbot play --private` or `mspacbot demo --headless`."


class WindowChangedError(CaptureError):
    """The window that was to be grabbed has been hidden, resized or closed."""


class Screen(ABC):
    """All monitors as one picture. It belongs to the thread that opened it."""

    bounds: Box
    monitors: list[Box]
    method: str
    """What does the grabbing, for `doctor`."""
    by_window = False
    """Whether only windows can be grabbed. A grab then shows the window whatever covers it."""

    @abstractmethod
    def grab(self, box: Box, window: Window | None = None) -> Picture:
        """The BGRA pixels in `box`, a part of `window`. Later grabs leave the array alone."""

    @abstractmethod
    def close(self) -> None: ...

    def within_reach(self, box: Box) -> Box:
        """The part of a box in a window that can be grabbed."""
        return box if self.by_window else box.overlap(self.bounds)


def uses_x11() -> bool:
    return sys.platform not in ("win32", "darwin")


def on_wayland() -> bool:
    """Whether the login session is Wayland's."""
    wayland = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland"
    return uses_x11() and bool(wayland)


def open_screen(streaming: bool = False) -> Screen:
    """Raises `CaptureError` where grabs cannot work. A process may have one that is `streaming`."""
    from mspacbot.capture.live.grabs.with_mss import MssScreen

    if uses_x11():
        from mspacbot.capture.live.grabs.with_xlib import XlibScreen

        _require_display()
        screen = XlibScreen()
        if screen.by_window or screen.depth not in (24, 32):
            return screen
        screen.close()
    elif sys.platform == "darwin":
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
