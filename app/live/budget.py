"""How long the next frame may take."""

import sys
import time

LEAST_SECONDS = 0.001
OVERRUN_SECONDS = 0.004
"""A frame this far beyond the full budget is close to making its key a frame late."""
SHRINK = 0.8
GROW = 1.01


def work_time() -> float:
    """A clock that stands while this thread is held up, so that a stall is not taken for slow
    thinking. That of Windows ticks too seldom, so there it is the ordinary clock."""
    return time.perf_counter() if sys.platform == "win32" else time.thread_time()


class Budget:
    """The time for one frame. It shrinks fast while frames overrun, and grows back slowly."""

    def __init__(self, seconds: float) -> None:
        self.full = self.seconds = seconds

    def spent(self, seconds: float) -> None:
        if seconds > self.full + OVERRUN_SECONDS:
            self.seconds = max(LEAST_SECONDS, self.seconds * SHRINK)
        else:
            self.seconds = min(self.full, self.seconds * GROW)
