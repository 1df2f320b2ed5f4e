"""The moves that have been sent: when each will land, and how long they really take."""

from collections import deque
from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from mspacbot.errors import UsageError
from mspacbot.model.codes import NONE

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
    """Times are game frames, and `now` is the frame whose sprites the last picture showed.

    A key's first frame is `latency + lag` after the one shown. She reads the stick once in `period`
    frames, so a key may have landed before it shows.
    """

    def __init__(self, latency: int, least_latency: int, lag: int = 0, period: int = 1) -> None:
        whole = isinstance(latency, Real) and latency % 1 == 0
        if not (whole and least_latency <= latency <= MOST_LATENCY):
            raise UsageError(
                f"latency is {latency!r}: it must be {least_latency} to {MOST_LATENCY} frames"
            )
        self.latency, self._least_latency = int(latency), least_latency
        self._lag, self._period = lag, period
        self.now = 0
        self.work: bool | None = None
        """Whether she obeys; None until that has been put to the test."""
        self._keys: deque[_Key] = deque(maxlen=MOST_LATENCY)
        self._delays: deque[int] = deque(maxlen=_SAMPLES)
        self._obeyed = self._ignored = 0

    @property
    def too_late_for(self) -> int:
        """The frames after the one shown that a key sent now cannot reach."""
        return self.latency + self._lag - 1

    def send(self, stick: int, after: int = 0) -> None:
        """Note a key that is sent so many frames `after` the last picture."""
        if not self._keys or self._keys[-1].stick != stick:
            sent = self.now + after + self._lag
            self._keys.append(_Key(stick, sent, sent + self.latency))

    def forget(self) -> None:
        """Someone else has the stick, or nobody."""
        self._keys.clear()

    def coming(self, held: int = NONE) -> NDArray[np.uint8]:
        """The stick on each frame after the one shown, up to the first that a new key can reach.

        It is `held` where no key of ours tells.
        """
        end = max(self.too_late_for + 1, self._keys[-1].due - self.now if self._keys else 0)
        sticks = np.full(end, held, np.uint8)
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
                    self._note_delay(self.now - key.sent)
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

    def _note_delay(self, frames: int) -> None:
        """A turn can show after its key has landed, but never before: a median would run late."""
        self._delays.append(frames)
        if len(self._delays) >= _LEAST_SAMPLES:
            usual = sorted(self._delays)[len(self._delays) // 3]
            self.latency = max(usual - self._period + 1, self._least_latency)
