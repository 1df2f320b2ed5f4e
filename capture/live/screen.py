"""Grabbing a part of the screen, with mss."""

import contextlib
import os
import sys
from typing import NamedTuple

import mss
import numpy as np

from mspacbot.capture.source import CaptureError, Picture

GRAB_ERRORS = (mss.ScreenShotError, AssertionError)
"""mss fails an assertion when the X server goes during a grab."""
WAYLAND_CURE = (
    "Wayland lets no program grab the screen or press keys: log in to an X11 session, "
    "or run the game and the bot on a nested X server such as Xephyr."
)


class Box(NamedTuple):
    """A rectangle in screen coordinates."""

    x: int
    y: int
    width: int
    height: int

    @property
    def area(self) -> int:
        return self.width * self.height

    def overlap(self, other: "Box") -> "Box":
        """The part that both share. Its area is 0 where there is none."""
        x, y = max(self.x, other.x), max(self.y, other.y)
        right = min(self.x + self.width, other.x + other.width)
        bottom = min(self.y + self.height, other.y + other.height)
        return Box(x, y, max(0, right - x), max(0, bottom - y))

    def moved(self, dx: int, dy: int) -> "Box":
        return Box(self.x + dx, self.y + dy, self.width, self.height)

    def grown(self, margin: int) -> "Box":
        return Box(
            self.x - margin, self.y - margin, self.width + 2 * margin, self.height + 2 * margin
        )


def uses_x11() -> bool:
    return sys.platform not in ("win32", "darwin")


def on_wayland() -> bool:
    """Whether the login session is Wayland's. An X server inside it may still work."""
    wayland = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland"
    return uses_x11() and bool(wayland)


class Screen:
    """All monitors as one picture. Opening it raises `CaptureError` where grabs cannot work."""

    def __init__(self) -> None:
        if uses_x11() and not os.environ.get("DISPLAY"):
            raise CaptureError(
                WAYLAND_CURE
                if on_wayland()
                else "There is no display (DISPLAY is not set). Run this on a desktop, "
                "or try `mspacbot demo --headless`."
            )
        self._open()
        try:
            self.grab(self.monitors[0]._replace(width=1, height=1))
        except CaptureError:
            self.close()
            raise

    def _open(self) -> None:
        try:
            self._mss = mss.MSS()
            self._is_open = True
            boxes = [Box(m["left"], m["top"], m["width"], m["height"]) for m in self._mss.monitors]
        except mss.ScreenShotError as error:
            raise CaptureError(
                f"Cannot open the display {os.environ.get('DISPLAY', '')} ({error}). "
                "Run this on a desktop, or try `mspacbot demo --headless`."
            ) from error
        self.bounds = boxes[0]
        self.monitors = boxes[1:] or boxes

    def grab(self, box: Box) -> Picture:
        """The BGRA pixels in `box`, in an array of their own."""
        try:
            return self._grab(box)
        except GRAB_ERRORS:  # Monitors may have come, gone or changed their size.
            self.close()
            self._open()
        try:
            return self._grab(box.overlap(self.bounds))
        except GRAB_ERRORS as error:
            cure = WAYLAND_CURE if on_wayland() else "Run `mspacbot doctor`."
            reason = (str(error) or "the display has gone").splitlines()[0]
            raise CaptureError(f"Cannot grab the screen ({reason}). {cure}") from error

    def _grab(self, box: Box) -> Picture:
        shot = self._mss.grab((box.x, box.y, box.x + box.width, box.y + box.height))
        return np.frombuffer(shot.raw, np.uint8).reshape(shot.height, shot.width, 4)

    def close(self) -> None:
        # mss raises if the display has gone first, and a second try would free its memory twice.
        if self._is_open:
            self._is_open = False
            with contextlib.suppress(mss.ScreenShotError):
                self._mss.close()
