"""What the bot needs to know about windows, on any platform."""

import time
from abc import ABC, abstractmethod
from dataclasses import dataclass

from mspacbot.capture.live.box import Box
from mspacbot.capture.source import Picture

POLL_SECONDS = 0.001
"""The wait between two grabs where the platform does not report drawing."""
SURVEY_SECONDS = 0.2
"""The wait between two listings of all windows where it does not report their moves."""


@dataclass(frozen=True, slots=True)
class Window:
    """A top-level window as it was when listed."""

    id: int
    title: str
    app: str
    """The window's class or its program's name."""
    pid: int | None
    box: Box
    """In screen coordinates. It leaves out the window's frame, except on macOS."""


class Desktop(ABC):
    """The window system. The methods with a body suit a platform that reports no events."""

    title_bar = 0
    """How much of the top of a window's box may be its title bar."""
    _surveyed = 0.0
    """When `rearranged` last returned True, by `perf_counter`."""

    @abstractmethod
    def windows(self) -> list[Window]:
        """The windows that are on show, the topmost first."""

    @abstractmethod
    def exists(self, window: Window) -> bool:
        """Whether the window is still open, even if it is minimised."""

    @abstractmethod
    def has_focus(self, window: Window) -> bool:
        """Whether a key pressed now would go to the window."""

    @abstractmethod
    def activate(self, window: Window) -> None:
        """Ask for the window to be raised and focused. The system may decline."""

    def process_name(self, window: Window) -> str:
        """The name of the program that owns the window, or "" if that cannot be told."""
        return ""

    def rearranged(self) -> bool:
        """Whether windows may have come, gone or moved since this last said so."""
        now = time.perf_counter()
        if now - self._surveyed < SURVEY_SECONDS:
            return False
        self._surveyed = now
        return True

    def focus_may_have_moved(self, window: Window) -> bool:
        """Whether `has_focus` may have another answer than when this last said so."""
        return True

    def await_paint(self, window: Window, seconds: float) -> bool:
        """Wait until a grab is worth trying, `seconds` at most. True if drawing was reported."""
        time.sleep(min(seconds, POLL_SECONDS))
        return False

    def without_title_bar(self, picture: Picture, box: Box, window: Window) -> Picture:
        """A grab of `box`, less the rows that may show the window's title bar."""
        rows = (window.box.y + self.title_bar - box.y) * len(picture) // box.height
        return picture[rows:] if 0 < rows < len(picture) else picture

    def refuse_focus(self, handle: int) -> None:  # noqa: B027 (optional)
        """Keep the focus away from a window of our own that has not been shown yet.

        `handle` is the platform's id for it.
        """

    def close(self) -> None:  # noqa: B027 (optional)
        """Free the connection, where there is one."""
