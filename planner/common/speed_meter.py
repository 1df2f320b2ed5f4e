"""How fast a search runs, to size the next one to the time that a live frame has left."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter


class SpeedMeter:
    """Turns seconds into simulated frames, at the speed of the last few searches."""

    LEAST = 600  # frames: with fewer there is no decision to speak of

    def __init__(self, rate: float = 1e6, share: float = 0.5, weight: float = 0.3) -> None:
        """`share` of the time left is used, so that a search slower than usual still fits. Each
        search moves the `rate`, in frames a second, by `weight` of the way to its own."""
        self.rate, self._share, self._weight = rate, share, weight
        self.spent = 0
        """To be set, inside `budget`, to the frames that the search used."""

    @contextmanager
    def budget(self, seconds: float | None, default: int) -> Iterator[int]:
        """The frames to spend: what fits in `seconds`, or `default` when there is no clock."""
        if seconds is None or not math.isfinite(seconds):
            yield default
            return
        started, self.spent = perf_counter(), 0
        yield max(self.LEAST, int(self._share * seconds * self.rate))
        if self.spent >= self.LEAST:
            seen = self.spent / max(perf_counter() - started, 1e-6)
            self.rate += (seen - self.rate) * self._weight
