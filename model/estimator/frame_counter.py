"""Counting the game's frames, through play and through everything between.

In unbroken play, the frames from one picture to the next are measured by fitting the model. Where
nothing moves or no maze is shown, they can only be estimated from the pace. An estimate is seldom a
whole number, so the fraction that rounding leaves over is carried on to the next picture.

The count never goes back, since events are dated by it.
"""

from .keys import Keys
from .pace import Pace

_LEAST_SHORTFALL = 0.4
"""The share of the count by which a new pace must exceed it, to be applied to the pictures so far.
A first measure can be a third too high, and what is added cannot be taken back."""


class FrameCounter:
    """Moves `keys.now`, the frame that the last picture showed, on with each picture."""

    def __init__(self, keys: Keys, pace: Pace) -> None:
        self._keys, self._pace = keys, pace
        self.unfollowed = 0.0
        """The frames from the last picture that the tracks took in to the last one counted."""
        self._fraction = 0.0  # The part of a frame by which the pace is ahead of the count.
        self._missed = 0.0  # The frames by which the count fell short before the pace was found.

    @property
    def total(self) -> int:
        """The game's frames since the first picture."""
        return self._keys.now + round(self._missed)

    def expected_since_followed(self, elapsed: float) -> float:
        """The frames that the tracks have to play, to a picture `elapsed` after the last."""
        return max(self.unfollowed + elapsed + self._fraction, 0.0)

    def count(self, elapsed: float, *, measured: int | None, followed: bool) -> None:
        """Count the frames up to a new picture.

        Args:
            elapsed: The frames since the picture before, going by the pace.
            measured: The same as the fit measured it, if it could.
            followed: The tracks took the picture in.
        """
        self.unfollowed = 0.0 if followed else self.unfollowed + elapsed
        due = elapsed + self._fraction
        frames = max(round(due), 0) if measured is None else measured
        self._keys.now += frames

        # A measured count overrules the pace, so that no fraction is left, unless the pictures
        # have a clock and it agrees.
        pace_holds = frames == round(due) and (measured is None or self._pace.timed)
        self._fraction = due - frames if pace_holds else 0.0

    def apply_new_pace(self) -> None:
        """While the pace is still being found, have `total` apply it to all the pictures so far.

        Those before the first play, such as a title screen's, were counted as a frame each. An
        assumed pace is applied as they come, so it leaves nothing to make up for later.
        """
        pace = self._pace
        is_measured = pace.mean is not None
        is_unknown = not is_measured and not pace.is_assumed
        was_assumed_until_measured = is_measured and pace.is_assumed
        if not pace.is_new or is_unknown or was_assumed_until_measured:
            return
        shortfall = pace.all_frames - self._keys.now - self._missed
        if shortfall > (0 if pace.is_assumed else _LEAST_SHORTFALL * self.total):
            self._missed += shortfall
