"""Whether the game is the one that is modelled: how often it does something unforeseen."""

from collections import deque
from statistics import quantiles
from typing import NamedTuple

from mspacbot.model.codes import DX, DY
from mspacbot.model.records import Record

# In frames:
_CALM = 90  # without a surprise, after which the state is trusted again
_SETTLING = 240  # for a state that has joined in mid-life to find its hidden parts
_LEAST_FRAMES, _FRAMES_TO_WARN = 600, 1200
_SETTLING_SURPRISES, _TELLING_SURPRISES = 12, 25  # so many in a row cut those waits short
_TELLING_BOUTS = 4  # of surprises, with calm between: fewer may be a notice or a torn picture
_FAR = 3  # pixels
_WRONG_SPEED = 0.07


class _Standard(NamedTuple):
    shadow: int
    """Frames after a surprise, whose pictures do not count as foreseen."""
    low: float
    """The share below which the user is warned."""


_DENSE, _SPARSE = _Standard(240, 0.8), _Standard(60, 0.2)
_JOINED_DENSE, _JOINED_SPARSE = _Standard(12, 0.6), _Standard(12, 0.2)
"""For a life joined midway: its timers and counters are guesses, which come to light one by one."""
_SPARSE_FROM = 2.5  # frames a picture: her path is then in doubt, and so are the ghosts' choices


def _describe_speed(wrong: deque[float]) -> str:
    low, usual, high = quantiles(wrong, n=4) if len(wrong) > 1 else [wrong[0]] * 3
    if low < 1 < high:
        return "The game's speed is uneven, as on a machine that is too busy."
    return f"The game runs at {usual:.0%} of its true speed."


class Agreement:
    def __init__(self) -> None:
        self._pictures = self._foreseen = self._by_the_rules = self._frames = 0
        self._wrong_speeds: deque[float] = deque(maxlen=_FRAMES_TO_WARN)
        self._calm = _DENSE.shadow  # frames since a surprise
        self._settling, self._joined = 0, False
        self._enough = 0.0  # pictures as foreseen, for no warning
        self._surprises = 0  # since it was last calm
        self._bouts = 0
        self._plainly_wrong = False
        self._drifts = [0] * 5

    @property
    def share(self) -> float | None:
        """Of the pictures in play, those that were as foreseen. None with too little play."""
        return self._foreseen / self._pictures if self._has_seen(_LEAST_FRAMES) else None

    @property
    def calm(self) -> bool:
        """Whether the last seconds went as foreseen."""
        return self._calm >= _CALM

    @property
    def warning(self) -> str | None:
        """The likely cause, once the share is low."""
        if not self._has_seen(_FRAMES_TO_WARN) or self._foreseen >= self._enough:
            return None
        verdict = f"{self.share:.0%} of the pictures were as the model foresaw."
        if self._by_the_rules >= self._enough:
            return f"{verdict} {_describe_speed(self._wrong_speeds)}"
        if self._bouts < _TELLING_BOUTS and not self._plainly_wrong:
            return None
        return (
            f"{verdict} The game seems to have other rules, as a remake, a hack or another ROM set "
            "has; else the cause is run-ahead, or pictures that are badly blurred or blended."
        )

    def start(self, from_ready: bool) -> None:
        """A state has been made: of a life's start, or else in mid-life, where it is a guess."""
        self._joined = not from_ready
        if self._joined:
            self._settling, self._calm = _SETTLING, 0

    def is_surprise(self, actor: int, foreseen: Record, repaired: Record) -> bool:
        """Whether a repair is more than vision's error: a jump, or steps that all go one way."""
        dx, dy = (int(repaired[axis]) - int(foreseen[axis]) for axis in "xy")
        way = repaired["dir"]
        self._drifts[actor] += dx * int(DX[way]) + dy * int(DY[way])
        surprise = abs(dx) + abs(dy) >= _FAR or abs(self._drifts[actor]) >= _FAR
        self._drifts[actor] *= not surprise
        return surprise

    def note(self, frames: int, surprise: bool) -> None:
        """Take in a picture of play, so many frames after the last."""
        self._bouts += surprise and self.calm
        self._calm = 0 if surprise else self._calm + frames
        self._settling -= frames
        self._surprises = 0 if self.calm else self._surprises + surprise

    def count(self, frames: int, speed: float) -> None:
        """Have that picture count. `speed` is the game's by the clock, where 1 is true."""
        if self._settling > 0 and self._surprises < _SETTLING_SURPRISES:
            return
        self._plainly_wrong |= self._surprises >= _TELLING_SURPRISES
        self._pictures, self._frames = self._pictures + 1, self._frames + frames
        standard = self._standard
        self._enough += standard.low
        if self._calm >= standard.shadow:
            self._by_the_rules += 1
            if abs(speed - 1) > _WRONG_SPEED:
                self._wrong_speeds.append(speed)
            else:
                self._foreseen += 1

    def _has_seen(self, frames: int) -> bool:
        return self._frames >= frames or self._plainly_wrong

    @property
    def _standard(self) -> _Standard:
        dense, sparse = (_JOINED_DENSE, _JOINED_SPARSE) if self._joined else (_DENSE, _SPARSE)
        return sparse if self._frames > _SPARSE_FROM * self._pictures else dense
