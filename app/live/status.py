"""What the terminal shows during play or a replay: messages that stay, and a status line."""

import contextlib
import shutil
import sys
import threading
import time
from collections.abc import Iterator

from mspacbot.terminal import printable

# These were chosen by judgement, for a person who is watching.
REDRAW_SECONDS = 0.25
"""The least time between two drawings of the status line."""
BRIEF_WAIT_SECONDS = 0.3
"""A wait that is shorter than this is not worth a message."""
SLOW_SECONDS = 4
"""Work that takes longer than this needs an explanation."""
LOG_SECONDS = 10
"""Where there is no terminal, the time between two lines that tell of progress."""
SETTLING_SECONDS = 2
"""Work must have gone on for so long before its speed says how much is left."""
MOST_COLUMNS = 80
"""The status line fits so many even in a wider terminal, which may be made narrower later."""


class Status:
    """Writes to standard error. The status line is drawn only if that is a terminal."""

    def __init__(self) -> None:
        self.is_terminal = sys.stderr.isatty()
        self._line_length = 0
        """The characters of the status line that is on show, which the next one must cover."""
        self._line_drawn_at = 0.0
        self._wait_reason: str | None = None
        self._waiting_since = 0.0
        self._announced_reason: str | None = None
        """The reason to wait that the user last heard of, or None if play has resumed since."""
        self._said_once: set[str] = set()

    def due(self) -> bool:
        """Whether it is time to call `show`. Asking first saves making a line for nothing."""
        return self.is_terminal and time.perf_counter() - self._line_drawn_at >= REDRAW_SECONDS

    def show(self, *parts: str) -> None:
        """Replace the status line. Parts are left off its end until it fits, so it never wraps."""
        width = min(shutil.get_terminal_size().columns, MOST_COLUMNS) - 1
        lines = (printable("  ".join(parts[:count])) for count in range(len(parts), 0, -1))
        text = next((line for line in lines if len(line) <= width), printable(parts[0])[:width])
        self._write("\r" + text.ljust(self._line_length))
        self._line_length = len(text)
        self._line_drawn_at = time.perf_counter()

    def say(self, text: str) -> None:
        """Print a message that stays."""
        self.close()
        self._write(f"{printable(text)}\n")

    def say_once(self, text: str) -> None:
        """Print a message, unless this method has printed the same before."""
        if text not in self._said_once:
            self._said_once.add(text)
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
        """Note what the bot is waiting for, or None if it is not. Call this on every frame.

        A reason is announced once, when it has lasted a moment, and so is the end of that wait.
        """
        now = time.perf_counter()
        if reason != self._wait_reason:
            self._wait_reason = reason
            self._waiting_since = now
        if reason == self._announced_reason:
            return
        if reason is None or now - self._waiting_since >= BRIEF_WAIT_SECONDS:
            self.say(f"Waiting: {reason}." if reason else "Resumed.")
            self._announced_reason = reason

    def close(self) -> None:
        """Wipe the status line. A later `show` draws it again."""
        if self._line_length:
            self._write("\r" + " " * self._line_length + "\r")
            self._line_length = 0

    def _write(self, text: str) -> None:
        with contextlib.suppress(OSError):  # The terminal may have been closed.
            sys.stderr.write(text)
            sys.stderr.flush()


class FrameProgress:
    """Tells how far a dump has been read: on the status line, or now and then in a log."""

    def __init__(self, status: Status) -> None:
        self._status = status
        self._began: float | None = None
        self._logged_at = 0.0

    def show(self, frames: int, total: int | None, is_exact: bool) -> None:
        """Call this after each frame, with the number so far and the total if it is known."""
        now = time.perf_counter()
        if self._began is None:
            self._began = self._logged_at = now
        if self._status.due():
            self._status.show(*describe_progress(frames, total, is_exact, now - self._began))
        elif not self._status.is_terminal and now - self._logged_at >= LOG_SECONDS:
            self._logged_at = now
            parts = describe_progress(frames, total, is_exact, now - self._began)
            self._status.say("  ".join(parts))


def describe_progress(frames: int, total: int | None, is_exact: bool, seconds: float) -> list[str]:
    """The parts of a line on progress, for so many frames that took so many seconds."""
    if total is None or frames > total:  # The second is a file whose header is wrong.
        return [f"Frame {frames:,}"]
    about = "" if is_exact else "about "
    parts = [f"Frame {frames:,} of {about}{total:,}", f"{100 * frames // total}%"]
    if seconds >= SETTLING_SECONDS:
        minutes_left, seconds_left = divmod(round(seconds * (total - frames) / frames), 60)
        parts.append(f"{minutes_left}:{seconds_left:02} left")
    return parts
