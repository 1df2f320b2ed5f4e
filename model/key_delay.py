"""The moves that have been sent: when each will land, and how long they really take."""

from collections import deque
from dataclasses import dataclass
from numbers import Real
from statistics import median_low

import numpy as np
from numpy.typing import NDArray

from mspacbot.errors import UsageError

from .codes import NONE

MOST_LATENCY = 30
_SAMPLES, _LEAST_SAMPLES = 31, 5
_OBEYED_TURNS, _IGNORED_FRAMES = 3, 45  # which show that the keys work, or do not


@dataclass(slots=True)
class _Key:
    stick: int
    sent: int
    due: int
    landed: bool = False


class Keys:
    """Times are game frames, and `now` is the frame whose sprites the last picture showed."""

    def __init__(self, latency: int, least_latency: int) -> None:
        whole = isinstance(latency, Real) and latency % 1 == 0
        if not (whole and least_latency <= latency <= MOST_LATENCY):
            raise UsageError(
                f"latency is {latency!r}: it must be {least_latency} to {MOST_LATENCY} frames"
            )
        self.latency, self._least_latency = int(latency), least_latency
        self.now = 0
        self.work: bool | None = None
        """Whether she obeys; None until that has been put to the test."""
        self._keys: deque[_Key] = deque(maxlen=MOST_LATENCY)
        self._delays: deque[int] = deque(maxlen=_SAMPLES)
        self._obeyed = self._ignored = 0

    def send(self, stick: int) -> None:
        if not self._keys or self._keys[-1].stick != stick:
            self._keys.append(_Key(stick, self.now, self.now + self.latency))

    def forget(self) -> None:
        """Someone else has the stick, or nobody."""
        self._keys.clear()

    def coming(self, held: int = NONE) -> NDArray[np.uint8]:
        """The stick on each of the next `latency` frames; `held` where no key of ours tells."""
        sticks = np.full(self.latency, held, np.uint8)
        end = self.latency
        for key in reversed(self._keys):
            start = max(key.due - self.now - 1, 0)
            sticks[start:end] = key.stick
            end = min(end, start)
            if not end:
                break
        return sticks

    def saw_turn(self, way: int, timely: bool) -> None:
        """She has just turned. If `timely`, nothing but the key's landing decided when."""
        for key in reversed(self._keys):
            if key.stick == way and self.now - key.sent >= self._least_latency:
                if timely and not key.landed and self.now - key.sent <= MOST_LATENCY:
                    self._delays.append(self.now - key.sent)
                key.landed, key.due = True, min(key.due, self.now)
                self._obeyed, self._ignored = self._obeyed + 1, 0
                if self._obeyed >= _OBEYED_TURNS:
                    self.work = True
                return

    def saw_no_turn(self) -> None:
        """She could have taken the turn that the stick should be asking for, and did not."""
        if self._keys:
            self._ignored += 1
            if self._ignored >= _IGNORED_FRAMES:
                self.work, self._obeyed = False, 0

    def measured_latency(self) -> int | None:
        return median_low(self._delays) if len(self._delays) >= _LEAST_SAMPLES else None
