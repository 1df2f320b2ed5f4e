"""What every way of grabbing the screen offers."""

from abc import ABC, abstractmethod

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.windows.base import Window
from mspacbot.capture.source import CaptureError, Picture


class WindowChangedError(CaptureError):
    """The window that was to be grabbed has been hidden, resized or closed."""


class Screen(ABC):
    """All monitors as one picture. It belongs to the thread that opened it."""

    bounds: Box
    """The least box that holds all the monitors."""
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
