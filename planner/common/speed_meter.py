"""Measuring how fast a search runs, to size the next one to the time that a live frame has left.

Compiled searches do not read the clock. They are given a budget of frames to simulate, which makes
their results repeatable. In live play that budget comes from a moving average of their speed.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

_SHORTEST_SECONDS = 1e-6  # A coarse clock can time a search as 0, which cannot be divided by.


class SpeedMeter:
    """Turns seconds into a budget of simulated frames, at the speed of the last few searches.

    Run each search inside `budget`, and tell the meter what it used:

        with meter.budget(seconds, default) as frames:
            meter.spent = search(frames)
    """

    LEAST = 600
    """The smallest budget, in frames. With fewer, a search would see too little to decide by, and
    its time would be mostly overhead. Chosen by judgement."""

    def __init__(self, rate: float = 1e6, share: float = 0.5, weight: float = 0.3) -> None:
        """Start from a guess at the speed.

        Args:
            rate: The guess, in simulated frames a second.
            share: The share of the time left to plan for, so that a slower search still fits.
            weight: The share of the way by which each search moves the rate towards its own speed.
        """
        self.rate = rate
        self._share = share
        self._weight = weight
        self.spent = 0
        """The frames that the search simulated. Left at 0, the search does not change the rate."""

    @contextmanager
    def budget(self, seconds: float | None, default: int) -> Iterator[int]:
        """Give the frames that a search may simulate, and time it.

        Args:
            seconds: The time left, or None if there is no limit.
            default: The frames to give when there is no limit.
        """
        if seconds is None or not math.isfinite(seconds):
            yield default
            return
        self.spent = 0
        started = perf_counter()
        yield max(self.LEAST, int(self._share * seconds * self.rate))
        if self.spent >= self.LEAST:
            measured_rate = self.spent / max(perf_counter() - started, _SHORTEST_SECONDS)
            self.rate += (measured_rate - self.rate) * self._weight
