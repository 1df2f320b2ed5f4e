"""Counting the frames that a game drew and the bot missed, from when pictures arrived."""

import numpy as np

RATES = np.arange(59.5, 63.01, 0.04)
"""The frame rates at which emulators run."""
LONGEST_STRETCH = 512
SHORTEST_FIT = 120


def fit_rate(times: list[float]) -> float:
    """The rate whose beat the arrivals keep best. Gaps and jitter leave it unbiased."""
    angles = (2 * np.pi * np.outer(RATES, np.subtract(times, times[0]))).astype(np.float32)
    strength = np.hypot(np.cos(angles).sum(axis=1), np.sin(angles).sum(axis=1))
    return float(RATES[strength.argmax()])


class FrameCounter:
    """Compares the frames that fit into each stretch of play with the pictures acted on.

    A frame during which the screen was watched and did not change counts as repeated. Any other
    frame without a picture of its own counts as missed, whoever was late.
    """

    def __init__(self) -> None:
        self.seen = 0
        self.repeated = 0
        self.missed = 0
        self.rate = 60.0
        self._times: list[float] = []
        self._repeats_in_gap = 0
        self._repeats_in_stretch = 0

    def add(self, time: float, fresh: bool) -> None:
        """Count a picture that was acted on; `fresh` if it differed from the one before."""
        if not fresh:
            self._repeats_in_gap += 1
            return
        if self._times:
            room = max(0, round((time - self._times[-1]) * self.rate) - 1)
            self._repeats_in_stretch += min(self._repeats_in_gap, room)
        self._repeats_in_gap = 0
        self._times.append(time)
        self.seen += 1
        if len(self._times) == LONGEST_STRETCH:
            self.end_stretch()
            self._times.append(time)

    def end_stretch(self) -> None:
        """Play has stopped, so that the time until the next picture is nobody's fault."""
        times, repeats = self._times, self._repeats_in_stretch
        if len(times) >= SHORTEST_FIT:
            self.rate = fit_rate(times)
        if times:
            drawn = round((times[-1] - times[0]) * self.rate) + 1
            self.missed += max(0, drawn - len(times) - repeats)
        self.repeated += repeats
        self._times, self._repeats_in_stretch, self._repeats_in_gap = [], 0, 0
