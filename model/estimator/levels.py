"""Which level it is. The screen stops telling at 7, so from there the levels are counted.

The level can only change over a break in play. After each break, the levels that it could be are
the earlier ones, plus one if the maze was cleared. The edition then checks those against the
picture, and makes its own guesses if none fits. After a cut the count is void, and only the
picture tells.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mspacbot.model.base_game import check_level
from mspacbot.model.observation import Observation

from .cuts import CutWatch

_ROLL_OVER = 1_000_000
"""The score at which both editions' screens go back to 0."""

_MOST_UNSEEN_POINTS = 50_000
"""The most points that can have been scored during a break. A score that has fallen is taken to
have rolled over only if that takes no more. Chosen by judgement."""

PossibleLevels = Callable[[Sequence[int], Observation], list[int]]
"""Takes the levels that counting suggests, and a picture. Returns those that the picture allows,
the likeliest first, and never none."""


class LevelGuess(NamedTuple):
    """What is known of a picture's level."""

    candidates: list[int]
    """The levels that it could be, the likeliest first."""
    known: int | None
    """The level, if it is certain."""


class Levels:
    """The level of the game that is being followed.

    Args:
        possible: The edition's check of levels against a picture.
        first_repeating: The level from which later ones look and play alike, so that only counting
            can tell them apart.
        given: The level that the user says the first picture of play shows, if any.
    """

    def __init__(self, possible: PossibleLevels, first_repeating: int, given: int | None) -> None:
        if given is not None:
            check_level(given)
        self._possible = possible
        self._first_repeating = first_repeating
        self._given = given

        self.candidates: list[int] = []
        """The levels that it could be, the likeliest first. There are none before any play."""
        self.known: int | None = None
        """The level, if it is certain."""
        self.warning: str | None = None
        """A message for the user, if the level that was given cannot be right."""
        self.score = 0
        """The score that was last seen in play. The estimator keeps it up to date."""
        self.cuts = CutWatch()
        """What `watch` has made of the last picture."""
        self.count_is_void = False
        """Whether the pictures have jumped since play was last resumed."""
        self._resumed_after_jump = False
        """Whether play was resumed from a picture whose jump has yet to be believed."""

    def watch(self, seen: Observation, frames: float) -> None:
        """Take in any picture, at most so many frames after the last, and look for a jump."""
        self.cuts.update(seen, frames)
        if self.cuts.has_jumped and not self._resumed_after_jump:
            self.count_is_void = True
        if not self.cuts.is_suspicious:
            self._resumed_after_jump = False

    def is_new_game(self, seen: Observation) -> bool:
        """Whether a picture's score has fallen so far that it must be of another game.

        It must have fallen by over half, so that a misread low digit does not count.
        """
        if seen.score is None or seen.score >= self.score // 2:
            return False
        gain_if_rolled_over = (seen.score - self.score) % _ROLL_OVER
        return gain_if_rolled_over > _MOST_UNSEEN_POINTS

    def after_break(self, seen: Observation, cleared: bool) -> LevelGuess:
        """Guess the level of a picture during or after a break in play, and change nothing.

        Args:
            seen: The picture.
            cleared: The level in which play was last seen is over.
        """
        counted = self._by_counting(seen, cleared)
        levels = self._possible(counted.candidates, seen)
        likeliest = levels[0]
        cannot_be_later = likeliest == counted.known or likeliest < self._first_repeating
        certain = len(levels) == 1 and cannot_be_later
        return LevelGuess(candidates=levels, known=likeliest if certain else None)

    def resume(self, seen: Observation, cleared: bool) -> None:
        """Adopt the guess of `after_break`, because play goes on in this picture."""
        is_first_play = not self.candidates
        self.candidates, self.known = self.after_break(seen, cleared)
        self.count_is_void, self._resumed_after_jump = False, self.cuts.is_suspicious
        if is_first_play and self._given and self.known != self._given:
            self.warning = f"The screen does not show level {self._given}, so that is ignored."

    def _by_counting(self, seen: Observation, cleared: bool) -> LevelGuess:
        """What the level should be after a break, before it is checked against the picture."""
        if not self.candidates:
            return LevelGuess(candidates=[self._given] if self._given else [], known=self._given)
        if self.is_new_game(seen) or self.count_is_void or self.cuts.is_suspicious:
            return LevelGuess(candidates=[], known=None)
        if not cleared:
            return LevelGuess(candidates=self.candidates, known=self.known)
        return LevelGuess(
            candidates=[level + 1 for level in self.candidates],
            known=None if self.known is None else self.known + 1,
        )
