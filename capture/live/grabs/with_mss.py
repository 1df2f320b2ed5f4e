"""Grabs with mss, which serves X11, Windows and macOS."""

import contextlib
from typing import Any

import mss
import numpy as np

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.display import NO_DESKTOP_CURE
from mspacbot.capture.live.grabs.base import Screen
from mspacbot.capture.live.windows.base import Window
from mspacbot.capture.source import CaptureError, Picture

GRAB_ERRORS = (mss.ScreenShotError, AssertionError)
"""mss fails an assertion when the X server goes during a grab."""


def box_of(monitor: Any) -> Box:
    """The box of one of mss's monitors, which is a dictionary in mss 10 and an object in mss 11."""
    names = "left", "top", "width", "height"
    return Box(*(monitor[n] if isinstance(monitor, dict) else getattr(monitor, n) for n in names))


class MssScreen(Screen):
    """Grabs with mss. Opening it grabs one pixel, so that a display that cannot be read fails
    then."""

    method = "mss"

    def __init__(self) -> None:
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
            boxes = list(map(box_of, self._mss.monitors))
        except mss.ScreenShotError as error:
            raise CaptureError(f"Cannot open the display ({error}). {NO_DESKTOP_CURE}") from error
        self.bounds = boxes[0]  # mss lists all the monitors together first, and then each one.
        self.monitors = boxes[1:] or boxes

    def grab(self, box: Box, window: Window | None = None) -> Picture:
        try:
            return self._grab(box)
        except GRAB_ERRORS:  # Monitors may have come, gone or changed their size.
            self.close()
            self._open()
        try:
            return self._grab(box.overlap(self.bounds))
        except GRAB_ERRORS as error:
            reason = (str(error) or "the display has gone").splitlines()[0]
            raise CaptureError(
                f"Cannot grab the screen ({reason}). Run `mspacbot doctor`."
            ) from error

    def _grab(self, box: Box) -> Picture:
        # A copy, as mss 11 may lend its shared memory, of which it has only a few pieces.
        return np.array(self._mss.grab((box.x, box.y, box.x + box.width, box.y + box.height)))

    def close(self) -> None:
        # mss raises if the display has gone first, and a second try would free its memory twice.
        if self._is_open:
            self._is_open = False
            with contextlib.suppress(mss.ScreenShotError):
                self._mss.close()
