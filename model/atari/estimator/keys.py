"""The moves that have been sent, for a console whose picture is a frame behind its game."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model import key_delay
from mspacbot.model.atari.timing import LEAST_LATENCY
from mspacbot.model.codes import NONE


class Keys(key_delay.Keys):
    """A latency of 1 is the very next frame, but that is the second after the one shown."""

    def coming(self, held: int = NONE) -> NDArray[np.uint8]:
        """The stick on each of the `latency + 1` frames after the one shown."""
        self.now, self.latency = self.now - 1, self.latency + 1
        sticks = super().coming(held)
        self.now, self.latency = self.now + 1, self.latency - 1
        return sticks

    def saw_turn(self, way: int, timely: bool) -> None:
        self.now -= 1
        super().saw_turn(way, timely)
        self.now += 1

    def measured_latency(self) -> int | None:
        """She turns on even frames only, so a key may have landed a frame before it showed."""
        shown = super().measured_latency()
        return shown and max(shown - 1, LEAST_LATENCY)
