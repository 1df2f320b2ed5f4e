"""Count the frames that a game drew and the bot missed, from the times at which pictures arrived.

The gaps between single pictures jitter too much to tell. So play is cut into *stretches*. The
game's frame rate is fitted to all the arrivals of a stretch, which gives the frames that were drawn
in it, and those that were seen are taken away.
"""

import numpy as np

RATES = np.arange(59.5, 63.01, 0.04)
"""In frames a second: the rates that are tried. Emulators run at one of these."""
LONGEST_STRETCH = 512
"""In pictures. Over so many, the step between two `RATES` adds up to only a third of a frame."""
SHORTEST_FIT = 120
"""In pictures. A shorter stretch says too little about the rate, and keeps the last one."""


def fit_rate(times: list[float]) -> float:
    """The rate whose beat some arrival times, in seconds, keep best.

    Each time becomes an angle on a dial that turns once a frame. At the right rate they all point
    the same way, so their sum is longest. Gaps and jitter leave that unbiased.
    """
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
        """The new pictures so far. `repeated` and `missed` grow only when a stretch ends."""
        self.repeated = 0
        self.missed = 0
        self.rate = 60.0
        """The game's frames a second, as last fitted."""
        self._times: list[float] = []
        """When each new picture of this stretch arrived."""
        self._repeats_in_gap = 0
        """The unchanged pictures since the last new one."""
        self._repeats_in_stretch = 0

    def add(self, time: float, fresh: bool) -> None:
        """Count a picture that was acted on.

        Args:
            time: When it arrived, in seconds.
            fresh: Whether it differed from the one before.
        """
        if not fresh:
            self._repeats_in_gap += 1
            return
        if self._times:
            frames_in_gap = max(0, round((time - self._times[-1]) * self.rate) - 1)
            self._repeats_in_stretch += min(self._repeats_in_gap, frames_in_gap)
        self._repeats_in_gap = 0
        self._times.append(time)
        self.seen += 1
        if len(self._times) == LONGEST_STRETCH:
            self.end_stretch()
            self._times.append(time)

    def end_stretch(self) -> None:
        """Add up the stretch so far. Call it when play stops, so that the wait for the next picture
        is not counted as missed frames."""
        times, repeats = self._times, self._repeats_in_stretch
        if len(times) >= SHORTEST_FIT:
            self.rate = fit_rate(times)
        if times:
            drawn = round((times[-1] - times[0]) * self.rate) + 1
            self.missed += max(0, drawn - len(times) - repeats)
        self.repeated += repeats
        self._times, self._repeats_in_stretch, self._repeats_in_gap = [], 0, 0
