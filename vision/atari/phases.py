"""What the console is doing. It writes no word of that, so it is told from who moves."""

from typing import NamedTuple

from mspacbot.model.observation import Phase

_IDLE = Phase.ATTRACT, Phase.GAME_OVER
# In frames:
_STILL = 7  # in which someone moves by two pixels, if anyone can
_EATING = 34  # more than that pause takes
_DESERTED = 6  # more than the flicker hides all ghosts for

_UNPAID_PILLS = 8


class Signs(NamedTuple):
    copyright: bool
    score: int | None
    spare_lives: int | None
    pills: int
    at_start: bool
    """All who are seen stand where a life begins."""
    assembled: bool
    """And so many are seen that it is no accident."""
    moved: bool
    caught: bool
    deserted: bool
    """No ghost shows. They vanish halfway through her death."""
    cleared: bool


class Phases:
    def __init__(self) -> None:
        self.phase: Phase | None = None
        self._still = self._deserted = 0
        self._stirs = 0  # times that anyone has been seen to move since all stood still
        self._since_feast = _EATING
        self._score: int | None = None
        self._pills: list[int] = []  # each lower count since the score last changed
        self._last_life = self._scored = False

    def without_maze(self, title_screen: bool) -> Phase | None:
        """The title screen follows the last life, and takes turns with the demonstration."""
        if title_screen and self.phase is Phase.DYING and self._last_life:
            self.phase = Phase.GAME_OVER
        return self.phase if title_screen and self.phase in _IDLE else None

    def with_maze(self, signs: Signs, frames: int) -> Phase:
        self._still = 0 if signs.moved else self._still + frames
        self._stirs = 0 if self._still >= _STILL else self._stirs + signs.moved
        if self.phase is not Phase.DYING:  # the next life leaves the panel as she dies
            self._last_life = signs.spare_lives == 0
        self._note_score(signs, frames)
        deserted = signs.deserted and self._since_feast >= _EATING  # eyes are easily missed
        self._deserted = self._deserted + frames if deserted else 0
        self.phase = self._next(signs)
        return self.phase

    def _note_score(self, signs: Signs, frames: int) -> None:
        gain = (signs.score or 0) - (self._score or signs.score or 0)
        self._scored = gain > 0
        self._since_feast = 0 if gain >= 100 else self._since_feast + frames
        if signs.score is None or signs.score != self._score or not self._pills:
            self._pills = [signs.pills]
        elif signs.pills < self._pills[-1]:
            self._pills.append(signs.pills)
        if signs.score is not None or signs.copyright:
            self._score = signs.score

    def _next(self, signs: Signs) -> Phase:
        before = self.phase
        if signs.copyright:
            return Phase.ATTRACT
        if signs.spare_lives == 0:
            if before in _IDLE and not self._scored:
                return before
            if len(self._pills) > _UNPAID_PILLS:  # the demonstration, under the last score
                return Phase.GAME_OVER
        if signs.at_start and (signs.assembled or before is Phase.READY):
            return Phase.READY
        if (signs.cleared or before is Phase.LEVEL_CLEAR) and self._still >= _STILL:
            return Phase.LEVEL_CLEAR
        if self._deserted >= _DESERTED and (before is Phase.DYING or self._still >= _STILL):
            return Phase.GAME_OVER if self._last_life and before is Phase.DYING else Phase.DYING
        if self._still < _STILL:
            # One stir may be a misreading, or a blend with the first frame of the next life.
            over = before in (Phase.DYING, Phase.LEVEL_CLEAR) and self._stirs < 2
            return before if before and over else Phase.PLAYING
        if self._since_feast < _EATING and before is not Phase.DYING:
            return Phase.GHOST_EATEN
        return Phase.DYING if signs.caught or before is Phase.DYING else Phase.PLAYING
