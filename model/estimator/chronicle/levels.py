"""Telling when a level is cleared and when the next begins, and keeping its number.

A level is cleared when the walls flash. A video may skip that, so it also counts as cleared when
the next begins, which is when a maze that was nearly empty is nearly full again. The number is the
estimator's own count, which `Observation.level` brings. A cut neither clears nor begins a level.
"""

import numpy as np

from mspacbot.model.estimator.debounce import Debouncer
from mspacbot.model.events import IN_GAME, Event, EventKind
from mspacbot.model.observation import Observation, Phase

from .facts import EditionFacts, best_pills

# For how many frames a phase or a level's number must last to be believed. This outlasts a torn or
# misread picture or two.
_STEADY_FRAMES = 3
# The same for a refilled maze. It is longer, so that a cut to a fuller maze is told first.
_REFILLED_FRAMES = 6
_MANY_PILLS = 30  # Vision never gets so many pills wrong at once.


class LevelReader:
    """Follows the levels of one game."""

    def __init__(self, edition: EditionFacts) -> None:
        self._edition = edition
        self.number: int | None = None
        """The present level, or None while that is not known."""
        self._pills_left: int | None = None  # This is as of the level's last picture of play.
        self._looks_cleared = False  # The walls have flashed, and play has not gone on since.
        self._told_cleared = False
        self._phase = Debouncer(_STEADY_FRAMES)
        self._number = Debouncer(_STEADY_FRAMES)
        self._refilled = Debouncer(_REFILLED_FRAMES)

    def update(self, seen: Observation, now: int, frames: int) -> list[Event]:
        """Take in the picture of frame `now`, which is so many `frames` after the last."""
        if seen.after_cut:
            self._start_afresh(seen)
        pills = best_pills(seen)
        pills_left = None if pills is None else int(np.count_nonzero(pills))
        phase_is_steady = self._phase.is_steady(seen.phase, frames)
        number_is_steady = self._number.is_steady(seen.level, frames)
        events = []

        if seen.phase is Phase.LEVEL_CLEAR and (phase_is_steady or pills_left == 0):
            events += self._note_flash(now)
        refilled = self._is_refilled(seen, pills_left)
        refill_is_steady = self._refilled.update(refilled, frames)
        if refilled and (refill_is_steady or (self._looks_cleared and seen.phase is Phase.READY)):
            events += self._begin_next_level(seen, now)
        if refilled or seen.phase not in IN_GAME:
            return events

        if seen.phase is Phase.PLAYING and phase_is_steady and pills_left:
            self._looks_cleared, self._pills_left = False, pills_left
        # The estimator may correct the number during play, or lose it.
        tells_level = seen.level is not None or seen.maze is not None
        if self.number is None or (
            seen.phase is Phase.PLAYING and number_is_steady and tells_level
        ):
            self.number = seen.level
        return events

    def _note_flash(self, now: int) -> list[Event]:
        """The walls seem to flash. With many pills left, that alone is not believed."""
        is_new = not self._looks_cleared
        was_nearly_empty = self._pills_left is None or self._pills_left <= _MANY_PILLS
        self._looks_cleared, self._pills_left = True, 0
        return self._tell_cleared(now) if is_new and was_nearly_empty else []

    def _tell_cleared(self, now: int) -> list[Event]:
        told, self._told_cleared = self._told_cleared, True
        return [] if told else [Event(EventKind.LEVEL_CLEARED, now)]

    def _begin_next_level(self, seen: Observation, now: int) -> list[Event]:
        events = [*self._tell_cleared(now), Event(EventKind.LEVEL_BEGAN, now)]
        self._start_afresh(seen)
        return events

    def _start_afresh(self, seen: Observation) -> None:
        """Forget the level so far, and take the number of this picture's."""
        self.number, self._pills_left = seen.level, None
        self._looks_cleared = self._told_cleared = False

    def _is_refilled(self, seen: Observation, pills_left: int | None) -> bool:
        """Whether a maze that was nearly empty is nearly full, or a later level has more pills."""
        before = self._pills_left
        if seen.phase not in (Phase.READY, Phase.PLAYING) or not (pills_left and seen.maze):
            return False
        if before is None or pills_left <= before + _MANY_PILLS:
            return False
        if self.number and seen.level and seen.level > self.number:
            return True
        full = int(np.count_nonzero(self._edition.pills(seen.maze)))
        return before <= _MANY_PILLS and pills_left >= full - _MANY_PILLS
