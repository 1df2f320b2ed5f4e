"""The moves that have been sent: when each will land, and how long they really take.

A key *lands* on the first frame in which the game has it, some frames after it was sent. Until
then, the model has to be played with the keys before it. The delay is the *latency*. It starts as
the caller gives it, and is then measured: Ms. Pac-Man can reverse anywhere, so the time from a key
to the reversal that it asks for is that key's delay.
"""

from collections import deque
from dataclasses import dataclass
from numbers import Real

import numpy as np

from mspacbot.errors import UsageError
from mspacbot.model.codes import NONE

from .record_types import Sticks

MOST_LATENCY = 30
"""Frames: half a second. A turn that comes later than this is not taken for the key's delay."""

_DELAYS_KEPT = 31
"""Reversals over which the latency is measured. More would be slower to follow a change in it.
Chosen by judgement."""

_LEAST_DELAYS = 5
"""Reversals before the measured latency replaces the given one, so that one odd delay cannot.
Chosen by judgement."""

_TURNS_IF_KEYS_WORK = 3
"""Turns as our keys asked, which show that they arrive. One or two could be a coincidence."""

_PICTURES_IF_KEYS_FAIL = 45
"""Pictures in which Ms. Pac-Man could have obeyed and did not, with no obeyed turn between, which
show that the keys do not arrive. It is more than `MOST_LATENCY`, so a late key cannot cause it."""


@dataclass(slots=True)
class _Key:
    """A change of the stick. Its times are frames, counted as `Keys.now` is."""

    stick: int
    sent: int
    """When it was sent, plus the edition's `lag`."""
    due: int
    """The first frame that is played with it."""
    landed: bool = False
    """A turn has been seen that it explains."""


class Keys:
    """The recent keys, and what their effects have shown.

    Args:
        latency: The frames from a picture to the first picture that can show its move.
        least_latency: The edition's lowest possible `latency`.
        lag: The frames to add to `latency`, to get from the frame that a picture shows to the first
            that is played with its move.
        period: The game reads the stick once in so many frames, so that a key may have landed up
            to `period - 1` frames before it shows.
    """

    def __init__(self, latency: int, least_latency: int, lag: int = 0, period: int = 1) -> None:
        is_whole = isinstance(latency, Real) and latency % 1 == 0
        if not (is_whole and least_latency <= latency <= MOST_LATENCY):
            raise UsageError(
                f"latency is {latency!r}: it must be {least_latency} to {MOST_LATENCY} frames"
            )
        self._least_latency = least_latency
        self._lag = lag
        self._period = period

        self.latency = int(latency)
        self.now = 0
        """The frame whose sprites the last picture showed. The estimator moves it on."""
        self.work: bool | None = None
        """Whether Ms. Pac-Man obeys the keys. None until that has been put to the test."""
        self._keys: deque[_Key] = deque(maxlen=MOST_LATENCY)
        self._delays: deque[int] = deque(maxlen=_DELAYS_KEPT)
        self._turns_obeyed = 0
        self._pictures_ignored = 0

    @property
    def too_late_for(self) -> int:
        """How many frames after `now` a key that is sent now cannot reach."""
        return self.latency + self._lag - 1

    def send(self, stick: int, after: int = 0) -> None:
        """Note a direction code that is sent so many frames `after` the last picture."""
        if not self._keys or self._keys[-1].stick != stick:
            sent = self.now + after + self._lag
            self._keys.append(_Key(stick=stick, sent=sent, due=sent + self.latency))

    def forget(self) -> None:
        """Drop the keys that were sent, because someone else has the stick, or nobody has."""
        self._keys.clear()

    def coming(self, held: int = NONE) -> Sticks:
        """The stick on each frame after `now`, at least up to the first that a new key can reach.

        Args:
            held: The stick for any frames before the first of our keys lands.
        """
        end = self.too_late_for + 1
        if self._keys:
            end = max(end, self._keys[-1].due - self.now)
        sticks = [held] * end
        for key in reversed(self._keys):  # Each holds from when it is due until a later one is.
            start = max(key.due - self.now - 1, 0)
            sticks[start:end] = [key.stick] * (end - start)
            end = min(end, start)
            if end == 0:
                break
        return np.array(sticks, np.uint8)

    def saw_turn(self, direction: int, timely: bool) -> None:
        """Note that Ms. Pac-Man has just turned.

        Args:
            direction: The code of her new direction.
            timely: Nothing but a key's landing decided when she turned, so it measures the delay.
        """
        key = self._last_key_for(direction)
        if key is None:
            return
        delay = self.now - key.sent
        if timely and not key.landed and delay <= MOST_LATENCY:
            self._note_delay(delay)
        key.landed = True
        key.due = min(key.due, self.now)
        self._turns_obeyed += 1
        self._pictures_ignored = 0
        if self._turns_obeyed >= _TURNS_IF_KEYS_WORK:
            self.work = True

    def saw_no_turn(self) -> None:
        """Note that Ms. Pac-Man could have taken the turn that our keys ask for, and did not."""
        if not self._keys:
            return
        self._pictures_ignored += 1
        if self._pictures_ignored >= _PICTURES_IF_KEYS_FAIL:
            self.work = False
            self._turns_obeyed = 0

    def _last_key_for(self, direction: int) -> _Key | None:
        """The latest key in a direction that is old enough to have landed."""
        for key in reversed(self._keys):
            if key.stick == direction and self.now - key.sent >= self._least_latency:
                return key
        return None

    def _note_delay(self, frames: int) -> None:
        """Set the latency from the delay that lies a third of the way up the recent ones.

        A turn can be seen after its key has landed, as about a fifth are, but never before. So the
        median would now and then be a frame too high.
        """
        self._delays.append(frames)
        if len(self._delays) >= _LEAST_DELAYS:
            usual = sorted(self._delays)[len(self._delays) // 3]
            self.latency = max(usual - (self._period - 1), self._least_latency)
