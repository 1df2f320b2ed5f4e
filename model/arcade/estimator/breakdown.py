"""Noticing that the machine has broken down, as the real one does on its last levels.

It fails in two ways: it hangs in the middle of a level, or it never draws the next level's maze.
"""

from collections.abc import Sequence

from mspacbot.model.observation import Observation, Phase

from ..levels import LAST_CARTOON_LEVEL, LAST_SOUND_LEVEL
from ..state import State

_FRAMES_WITHOUT_MAZE = 180
"""After so many, no maze is coming. Between two sound levels with no cartoon there are about 20."""

_FRAMES_WITHOUT_POINTS = 3600
"""After so many in play, which is a minute, the game has hung. Chosen by judgement."""


class BreakdownWatch:
    """Counts how long the game has gone without a maze, and without a point."""

    def __init__(self) -> None:
        self._frame = 0
        self._score = 0
        self._frames_without_maze = 0
        self._frames_without_points = 0.0

    def note(self, seen: Observation, *, in_play: bool, frame: int, expected_frames: float) -> None:
        """Take in any picture. The arguments are those of `EditionRules.after_picture`."""
        if seen.phase == Phase.INTERMISSION:
            self._frames_without_maze += frame - self._frame
        else:
            self._frames_without_maze = 0
        self._frame = frame

        if not in_play:
            self._frames_without_points = 0.0
        elif seen.score is not None and seen.score != self._score:
            self._score, self._frames_without_points = seen.score, 0.0
        else:  # A game that has hung fits best with no frames at all, so this goes by the pace.
            self._frames_without_points += expected_frames

    @property
    def is_suspect(self) -> bool:
        """Whether either has lasted too long. Only then can there be a `broken_level`."""
        return self._has_hung or self._has_no_maze

    @property
    def _has_hung(self) -> bool:
        return self._frames_without_points > _FRAMES_WITHOUT_POINTS

    @property
    def _has_no_maze(self) -> bool:
        return self._frames_without_maze >= _FRAMES_WITHOUT_MAZE

    def broken_level(self, state: State, possible_levels: Sequence[int]) -> int | None:
        """The level on which the machine has broken down, if it has, given the believed state."""
        level = int(state["level"])
        if self._has_hung and min(possible_levels) > LAST_SOUND_LEVEL:
            return level
        if self._has_no_maze and state["pills_left"] == 0 and level > LAST_CARTOON_LEVEL:
            return level + 1
        return None
