"""How long frames take."""

import numpy as np

BIN_MS = 0.01
LONGEST_MS = 250


class FrameTimes:
    """A histogram, so that an hour takes no more memory than a second."""

    def __init__(self) -> None:
        self._counts = np.zeros(round(LONGEST_MS / BIN_MS) + 1, np.int64)
        self._longest = 0.0

    def add(self, seconds: float) -> None:
        self._counts[min(round(seconds * 1000 / BIN_MS), len(self._counts) - 1)] += 1
        self._longest = max(self._longest, seconds * 1000)

    def summary(self) -> dict[str, float | None]:
        """Milliseconds, or None before the first frame."""
        running = self._counts.cumsum()
        if not running[-1]:
            return dict.fromkeys(("p50", "p99", "max"))
        p50, p99 = np.searchsorted(running, running[-1] * np.array([0.5, 0.99])) * BIN_MS
        figures = {"p50": p50, "p99": p99, "max": self._longest}
        return {name: round(float(value), 2) for name, value in figures.items()}
