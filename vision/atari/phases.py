"""What the console is doing. It writes no word of that, so it is told from who moves."""

from typing import NamedTuple

from mspacbot.model.observation import Phase

_STILL = 7  # frames in which someone moves by two pixels, if anyone can
_EATING, _DYING = 34, 64  # frames: more than the one pause takes, and less than the other


class Signs(NamedTuple):
    copyright: bool
    at_start: bool
    """All who are seen stand where a life begins."""
    assembled: bool
    """And so many are seen that it is no accident."""
    moved: bool
    feasted: bool
    """The score has just risen by more than pills give."""
    caught: bool
    cleared: bool
    spare_lives: int


class Phases:
    def __init__(self) -> None:
        self.phase: Phase | None = None
        self._still = 0
        self._since_feast = _EATING

    def update(self, signs: Signs, frames: int) -> Phase:
        self._still = 0 if signs.moved else self._still + frames
        self._since_feast = 0 if signs.feasted else self._since_feast + frames
        self.phase = self._next(signs)
        return self.phase

    def _next(self, signs: Signs) -> Phase:
        before = self.phase
        if signs.copyright:
            return Phase.ATTRACT
        if before in (Phase.GAME_OVER, Phase.ATTRACT) and not signs.spare_lives:
            return Phase.GAME_OVER
        if signs.at_start and (signs.assembled or before is Phase.READY):
            return Phase.READY
        if self._still < _STILL:
            return Phase.PLAYING
        if signs.cleared:
            return Phase.LEVEL_CLEAR
        if self._since_feast < _EATING:
            return Phase.GHOST_EATEN
        if signs.caught or before is Phase.DYING:
            last = not signs.spare_lives and self._still > _DYING
            return Phase.GAME_OVER if last else Phase.DYING
        return Phase.PLAYING
