"""Keeping one game's score, so that no misread picture spoils it.

A reading is *confirmed* by the next: either that is the same, or the reading lies between the last
confirmed score and the next. The screen shows only the score's last six digits, so a reading is
first unrolled to the nearest score that would look like it.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.observation import Observation, Phase

from .facts import EditionFacts

# The most points that can come between two pictures: a banana's 5,000, a fourth ghost's 1,600 and
# some pills. A greater rise is a misreading, unless the next picture shows the same.
_MOST_GAIN = 7000
# After this many frames of play with no legible score, she has surely scored more than was read.
_STALE_FRAMES = 60
_PILL_POINTS, _POWER_PILL_POINTS = 10, 50


def unroll(near: int, shown: int, roll_over: int) -> int:
    """The score nearest to `near` that a screen which rolls over would show as `shown`."""
    half = roll_over // 2
    nearest = near + (shown - near + half) % roll_over - half
    return nearest if nearest >= 0 else shown


class ScoreReader:
    """Follows the score of one game, from the picture `first` on."""

    def __init__(self, edition: EditionFacts, first: Observation) -> None:
        self._edition = edition
        self._first_score = first.score or 0
        self.confirmed = self._first_score
        """The last score that a later picture has borne out."""
        self.latest = self._first_score
        """The last score that was read, if it can follow from the confirmed one; or else that."""
        self._last_reading = first.score
        self._pills: NDArray[np.int8] | None = None  # These are as of the last confirmation.
        self._illegible_frames = 0

    @property
    def has_changed(self) -> bool:
        """Whether the score is no longer the one that the game was first seen with."""
        return self.latest != self._first_score

    @property
    def is_stale(self) -> bool:
        """Whether play has gone on for a while since the score could last be read."""
        return self._illegible_frames > _STALE_FRAMES

    def read(self, seen: Observation) -> None:
        """Take in the score of a picture of this game."""
        if seen.score is None:
            return
        reading = unroll(self.confirmed, seen.score, self._edition.roll_over)
        if seen.score == 0 and reading < self.confirmed:
            return  # Every score ends in 0, so this is one with all its other digits covered.
        last, self._last_reading = self._last_reading, reading
        if last is not None and self._bears_out(last, reading):
            self.confirmed = last
            if seen.phase is Phase.PLAYING:
                self._pills = seen.pills
        can_follow = 0 <= reading - self.confirmed <= _MOST_GAIN
        self.latest = reading if can_follow else self.confirmed

    def note_legibility(self, seen: Observation, frames: int) -> None:
        """Note whether a picture, so many frames after the last, had a score to read."""
        if seen.score is not None:
            self._illegible_frames = 0
        elif seen.phase is Phase.PLAYING:
            self._illegible_frames += frames

    def is_of_a_new_game(self, seen: Observation) -> bool:
        """Whether a picture's score has fallen to that of a game which has only just begun."""
        if seen.score is None or seen.score >= self.confirmed % self._edition.roll_over:
            return False
        if seen.score == 0 and seen.phase is Phase.READY:
            return True
        # The new game's READY may have been cut out. Then pills have come back to the first maze,
        # and the score is exactly that of the pills which are missing from it.
        if seen.maze != 1 or seen.pills is None or self._pills is None:
            return False
        if not (seen.pills > self._pills.clip(0)).any():
            return False
        missing = self._edition.pills(1)[seen.pills == 0]
        pills, power_pills = np.count_nonzero(missing > 0), np.count_nonzero(missing < 0)
        return bool(seen.score == _PILL_POINTS * pills + _POWER_PILL_POINTS * power_pills)

    def _bears_out(self, last: int, reading: int) -> bool:
        return last == reading or self.confirmed <= last < reading <= last + _MOST_GAIN
