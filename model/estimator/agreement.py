"""Whether the game is the one that is modelled: how often it does something unforeseen."""

from mspacbot.model.codes import DX, DY
from mspacbot.model.records import Record

_SHADOW = 90  # frames after a surprise, whose pictures do not count as foreseen
_SETTLING = 240  # frames for a state that has joined in mid-life to find its hidden parts
_LEAST_FRAMES = 600
_FAR = 3  # pixels
_FRAMES_TO_WARN = 1200
_LOW, _LOW_IF_SPARSE = 0.7, 0.15
_SPARSE = 2.5  # frames a picture: with more, her path is in doubt, and so the ghosts' choices
_WRONG_SPEED = 0.07


class Agreement:
    def __init__(self) -> None:
        self._pictures = self._foreseen = self._off_speed = self._frames = 0
        self._speed = 1.0
        self._calm = _SHADOW  # frames since a surprise
        self._settling = 0
        self._drifts = [0] * 5

    @property
    def share(self) -> float | None:
        """Of the pictures in play, those that were as foreseen. None with too little play."""
        return self._foreseen / self._pictures if self._frames >= _LEAST_FRAMES else None

    @property
    def calm(self) -> bool:
        """Whether the last seconds went as foreseen."""
        return self._calm >= _SHADOW

    @property
    def warning(self) -> str | None:
        """The likely cause, once the share is low."""
        if self._frames < _FRAMES_TO_WARN:
            return None
        share, sparse = self._foreseen / self._pictures, self._frames > _SPARSE * self._pictures
        if share >= (_LOW_IF_SPARSE if sparse else _LOW):
            return None
        verdict = f"Only {share:.0%} of the pictures were as the model foresaw."
        if 2 * self._off_speed > self._pictures - self._foreseen:
            return f"{verdict} The game runs at {self._speed:.0%} of its true speed."
        return (
            f"{verdict} The game seems to have other rules, as a remake, a hack or another ROM set "
            "has; else run-ahead or a badly blurred picture is the cause."
        )

    def join(self) -> None:
        """The state has been made up in mid-life, so that surprises are to be expected."""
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
        self._calm = 0 if surprise else self._calm + frames
        self._settling -= frames

    def count(self, frames: int, speed: float) -> None:
        """Have that picture count. `speed` is the game's by the clock, where 1 is true."""
        if self._settling > 0:
            return
        off_speed = abs(speed - 1) > _WRONG_SPEED
        if off_speed:
            self._speed, self._off_speed = speed, self._off_speed + 1
        self._pictures, self._frames = self._pictures + 1, self._frames + frames
        self._foreseen += self.calm and not off_speed
