"""Percentiles of how long frames take."""

import numpy as np

BIN_MS = 0.01
"""The width of the histogram's bins, which is the precision at which times are reported."""
LONGEST_MS = 250
"""Longer times all fall into the last bin. The maximum is kept exactly, apart from the bins."""


class FrameTimes:
    """A histogram of times, so that an hour of play takes no more memory than a second."""

    def __init__(self) -> None:
        self._counts = np.zeros(round(LONGEST_MS / BIN_MS) + 1, np.int64)
        self._longest_ms = 0.0

    def add(self, seconds: float) -> None:
        """Count a frame that took so long."""
        ms = seconds * 1000
        last_bin = len(self._counts) - 1
        self._counts[min(round(ms / BIN_MS), last_bin)] += 1
        self._longest_ms = max(self._longest_ms, ms)

    def summary(self) -> dict[str, float | None]:
        """Return "p50", "p99" and "max" in milliseconds. Each is None before the first frame."""
        frames_up_to_bin = self._counts.cumsum()
        frame_count = frames_up_to_bin[-1]
        if frame_count == 0:
            return dict.fromkeys(("p50", "p99", "max"))
        p50, p99 = np.searchsorted(frames_up_to_bin, frame_count * np.array([0.5, 0.99])) * BIN_MS
        figures = {"p50": p50, "p99": p99, "max": self._longest_ms}
        return {name: round(float(value), 2) for name, value in figures.items()}
