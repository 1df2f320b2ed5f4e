"""Which level it is. The screen stops telling at 7, so from there it is counted."""

from collections.abc import Callable, Sequence

from mspacbot.model.base_game import check_level
from mspacbot.model.observation import Observation

_ROLL_OVER, _MOST_UNSEEN_POINTS = 1_000_000, 50_000

PossibleLevels = Callable[[Sequence[int], Observation], list[int]]
"""The levels that a picture allows, likeliest first, given those that counting suggests."""


class Levels:
    """`cycle` is the level from which later ones look and play as earlier ones did."""

    def __init__(self, possible: PossibleLevels, cycle: int, given: int | None) -> None:
        if given is not None:
            check_level(given)
        self._possible, self._cycle, self._given = possible, cycle, given
        self.candidates: list[int] = []
        self.known: int | None = None
        self.warning: str | None = None
        self.score = 0
        """As last seen in play."""

    def is_new_game(self, seen: Observation) -> bool:
        score = self.score if seen.score is None else seen.score
        return score < self.score // 2 and (score - self.score) % _ROLL_OVER > _MOST_UNSEEN_POINTS

    def after_break(self, seen: Observation, cleared: bool) -> tuple[list[int], int | None]:
        """The candidates for a picture, and its level if that is certain.

        `cleared` says that the level in which play was last seen is over.
        """
        if not self.candidates:
            counted, known = [self._given] if self._given else [], self._given
        elif self.is_new_game(seen):
            counted, known = [], None
        else:
            counted = [level + cleared for level in self.candidates]
            known = self.known and self.known + cleared
        levels = self._possible(counted, seen)
        certain = len(levels) == 1 and (levels[0] == known or levels[0] < self._cycle)
        return levels, levels[0] if certain else None

    def take_up(self, seen: Observation, cleared: bool) -> None:
        """Play goes on in this picture, after a break."""
        first = not self.candidates
        self.candidates, self.known = self.after_break(seen, cleared)
        if first and self._given and self.known != self._given:
            self.warning = f"The screen does not show level {self._given}, so that is ignored."
