"""Work out the phase from what the pictures show and the order in which they come."""

from typing import NamedTuple

from mspacbot.model.observation import Phase

from .screens import Screen
from .text import Banner

_IN_PLAY = Phase.READY, Phase.PLAYING, Phase.GHOST_EATEN
_STILL = 3
"""Frames without movement that show the game has stopped, rather than a repeated picture."""
_REDRAW = 30
"""The longest that the machine takes to wipe the screen and draw a maze and its banner."""


class Signs(NamedTuple):
    """What a picture of a maze tells of the phase."""

    banner: Banner
    walls_flash: bool
    no_pills: bool
    ghosts: int
    """How many are in view."""
    pac: bool
    fruit_row: bool
    moved: int
    """How many actors have moved since the last picture."""
    caught: bool
    """A dangerous ghost is on top of Ms. Pac-Man."""
    blue_near: bool
    """She is out of sight, and a blue ghost may be where she is."""
    ghost_score: bool
    """The score for an eaten ghost stands in her place."""


class Phases:
    """The phase, and the little history that it takes to know it."""

    def __init__(self) -> None:
        self.phase: Phase | None = None
        self._still = 0
        self._lively = 0
        self._mazeless = 0
        self._wiped = False
        """Whether a cleared maze has been wiped away, and nothing has yet followed it."""

    def without_maze(self, screen: Screen, frames: int) -> Phase | None:
        """Take in a picture that shows no maze."""
        self._mazeless += max(frames, 1)
        self._lively = 0
        early = self._mazeless < _REDRAW
        redrawing = early and self.phase in (Phase.DYING, Phase.LEVEL_CLEAR)
        if screen is Screen.TITLE:
            self.phase = Phase.ATTRACT
        elif screen is Screen.START:
            self.phase = Phase.MENU
        elif screen is Screen.FOREIGN:
            self.phase = None
        elif screen is Screen.BARE and self.phase in (None, Phase.BOOT) and early:
            self.phase = None  # it may as well be the gap between two mazes
        elif redrawing and not (screen is Screen.STAGE and self._wiped):
            pass
        elif screen in (Screen.BARE, Screen.STAGE) or self._wiped:
            if self.phase not in (Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER):
                self.phase = Phase.INTERMISSION
        elif self.phase in _IN_PLAY:
            return None  # covered, moved or closed
        elif self.phase is None:
            self.phase = Phase.BOOT
        self._wiped = self.phase is Phase.LEVEL_CLEAR and (self._wiped or screen is Screen.BARE)
        return self.phase

    def with_maze(self, signs: Signs, frames: int) -> Phase:
        """Take in a picture of a maze."""
        self._mazeless, self._wiped = 0, False
        self._still = 0 if signs.moved else self._still + frames
        if signs.moved and signs.banner is Banner.NONE:
            self._lively += 1
        elif self._still > _STILL or signs.banner is not Banner.NONE:
            self._lively = 0
        before, self.phase = self.phase, self._next(signs)
        if self.phase is not before:
            self._lively = 0
        return self.phase

    def _next(self, signs: Signs) -> Phase:
        phase = self.phase
        if signs.banner is Banner.GAME_OVER:
            ended = phase is Phase.DYING or phase is Phase.GAME_OVER
            demo = phase is Phase.ATTRACT or signs.ghosts > 0 or (signs.pac and not ended)
            demo |= phase is None and not signs.fruit_row
            return Phase.ATTRACT if demo else Phase.GAME_OVER
        if signs.banner is Banner.READY:
            return Phase.READY
        if phase is None or phase is Phase.BOOT or phase in _IN_PLAY:
            return self._in_play(signs)
        if signs.walls_flash:
            return Phase.LEVEL_CLEAR
        if phase is Phase.DYING and signs.moved > 1:  # it was the emulator that stalled
            return Phase.PLAYING
        # A maze being redrawn has no banner yet, but nor does anything move in it.
        return Phase.PLAYING if self._lively >= 3 and signs.ghosts else phase

    def _in_play(self, signs: Signs) -> Phase:
        # With nothing to go by but this picture, waiting for the game to stand still is no use.
        joined = self.phase not in _IN_PLAY
        if signs.walls_flash or (signs.no_pills and (joined or self._still > 0)):
            return Phase.LEVEL_CLEAR
        if signs.ghost_score or (signs.blue_near and self._still >= _STILL):
            return Phase.GHOST_EATEN
        if not signs.ghosts and (joined or self._still >= _STILL):
            return Phase.DYING
        if signs.caught and self._still >= _STILL:
            return Phase.DYING
        return Phase.PLAYING
