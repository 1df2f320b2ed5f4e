"""What the terminal shows during play."""

import contextlib
import shutil
import sys
import threading
import time
from collections.abc import Iterator

from mspacbot.terminal import printable

REDRAW_SECONDS = 0.25
WAIT_SECONDS = 0.3
"""A wait shorter than this is not worth a line in the log."""
SLOW_SECONDS = 4


class Status:
    """Lasting lines on standard error, and under them one live line if that is a terminal."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._width = 0
        self._drawn = 0.0
        self._reason: str | None = None
        self._since = 0.0
        self._told: str | None = None
        self._said: set[str] = set()

    def due(self) -> bool:
        """Whether it is time for `show`."""
        return self._live and time.perf_counter() - self._drawn >= REDRAW_SECONDS

    def show(self, text: str) -> None:
        """Replace the live line."""
        text = printable(text)[: shutil.get_terminal_size().columns - 1]
        self._write(f"\r{text:<{self._width}}")
        self._width, self._drawn = len(text), time.perf_counter()

    def say(self, text: str) -> None:
        self.close()
        self._write(f"{printable(text)}\n")

    def say_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self.say(text)

    @contextlib.contextmanager
    def if_slow(self, text: str) -> Iterator[None]:
        """Say `text` if the block keeps the user waiting."""
        timer = threading.Timer(SLOW_SECONDS, self.say_once, [text])
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def waiting(self, reason: str | None) -> None:
        """Say, once, what the bot is waiting for; None when it is not."""
        now = time.perf_counter()
        if reason != self._reason:
            self._reason, self._since = reason, now
        if reason != self._told and (reason is None or now - self._since >= WAIT_SECONDS):
            self.say(f"Waiting: {reason}." if reason else "Resumed.")
            self._told = reason

    def close(self) -> None:
        """Wipe the live line."""
        if self._width:
            self._write(f"\r{'':<{self._width}}\r")
            self._width = 0

    def _write(self, text: str) -> None:
        with contextlib.suppress(OSError):  # The terminal may have been closed.
            sys.stderr.write(text)
            sys.stderr.flush()
