"""Work out the game's phase from what the pictures show, and from the order in which they come.

Some phases are written on the screen, as READY! is. Others look like play in any one picture. When
Ms. Pac-Man is caught or eats a ghost, the game only stands still, and who is touching her tells
which it was. A screen with no maze may be an intermission, or only the moment in which the machine
draws the next maze, and then the phase that came before decides.
"""

from collections.abc import Sequence
from typing import NamedTuple

from mspacbot.model.observation import Phase

from .layout import LANES_WIDTH, TILE, WIDTH
from .screens import Screen
from .shapes import COLOURED, FRIGHTENED, NO_TEMPLATE
from .text import Banner
from .tracks import SIDE_MARGIN, Sprite

_IN_PLAY = Phase.READY, Phase.PLAYING, Phase.GHOST_EATEN
_OUTSIDE_A_GAME = Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER

# These were chosen by judgement.
_FRAMES_TO_STOP = 3
"""Frames without movement that show that the game has stopped. Fewer may be a repeated picture."""
_PICTURES_TO_RESUME = 3
"""Pictures with movement that show that play goes on, where its READY! was missed."""
_LONGEST_REDRAW = 30
"""Frames that the machine may take to wipe the screen, and draw a maze and its banner."""
_TOUCHING, _MAYBE_TOUCHING = TILE, 20
"""Pixels within which a ghost may have met Ms. Pac-Man: if both are seen, and if either position is
only a guess."""


class Signs(NamedTuple):
    """What a picture of a maze tells of the phase."""

    banner: Banner
    walls_flash: bool
    no_pills: bool
    has_fruit_row: bool
    ghost_score: bool
    """The score for an eaten ghost stands in Ms. Pac-Man's place."""
    actors_moved: int
    """How many have moved since the last picture."""
    pac: Sprite
    ghosts: Sequence[Sprite]

    @property
    def ghosts_show(self) -> bool:
        return any(ghost.showing for ghost in self.ghosts)

    @property
    def may_be_caught(self) -> bool:
        """Whether a dangerous ghost may be touching Ms. Pac-Man."""
        return any(COLOURED.holds(ghost.template) for ghost in self._ghosts_touching())

    @property
    def may_be_eating_unseen(self) -> bool:
        """Whether a blue ghost may be touching Ms. Pac-Man where a ghost score would not show."""
        pac = self.pac
        in_view = pac.template != NO_TEMPLATE and SIDE_MARGIN <= pac.x < WIDTH - SIDE_MARGIN
        if in_view:
            return False
        return any(FRIGHTENED.holds(ghost.template) for ghost in self._ghosts_touching())

    def _ghosts_touching(self) -> list[Sprite]:
        return [ghost for ghost in self.ghosts if _may_touch(ghost, self.pac)]


def _may_touch(ghost: Sprite, pac: Sprite) -> bool:
    """Whether the two may have met. Positions out of sight get the benefit of the doubt."""
    if pac.template == NO_TEMPLATE:
        return True
    # The shorter way across may lead through a tunnel.
    across = min((ghost.x - pac.x) % LANES_WIDTH, (pac.x - ghost.x) % LANES_WIDTH)
    limit = _TOUCHING if ghost.seen and pac.seen else _MAYBE_TOUCHING
    return max(across, abs(ghost.y - pac.y)) <= limit


class Phases:
    """The phase, and the little history that it takes to know it."""

    def __init__(self) -> None:
        self.phase: Phase | None = None
        self._frames_still = 0
        """Frames since any actor moved."""
        self._pictures_moving = 0
        """Pictures with movement and no banner, since the phase changed or the game stood still."""
        self._frames_without_maze = 0
        self._maze_wiped = False
        """Whether a cleared maze has been wiped away, and nothing has yet followed it."""

    def without_maze(self, screen: Screen, frames: int) -> Phase | None:
        """Take in a picture that shows no maze, `frames` after the last. Returns its phase."""
        self._frames_without_maze += max(frames, 1)
        self._pictures_moving = 0
        is_vague = screen in (Screen.BLANK, Screen.UNCLEAR, Screen.PAC_MAN)
        if is_vague and self.phase in _IN_PLAY:
            # The window is covered, moved or closed. The phase is kept, in case it comes back.
            return None
        self.phase = self._phase_without_maze(screen)
        if self.phase is not Phase.LEVEL_CLEAR:
            self._maze_wiped = False
        elif screen is Screen.FRUIT_ROW:
            self._maze_wiped = True
        return self.phase

    def _phase_without_maze(self, screen: Screen) -> Phase | None:
        phase = self.phase
        if screen is Screen.TITLE:
            return Phase.ATTRACT
        if screen is Screen.START:
            return Phase.MENU
        if screen is Screen.FOREIGN:
            return None

        if self._frames_without_maze < _LONGEST_REDRAW:  # This may be a gap between two mazes.
            if screen is Screen.FRUIT_ROW and phase in (None, Phase.BOOT):
                return None
            intermission_begins = screen is Screen.INTERMISSION and self._maze_wiped
            if phase in (Phase.DYING, Phase.LEVEL_CLEAR) and not intermission_begins:
                return phase

        if screen in (Screen.FRUIT_ROW, Screen.INTERMISSION) or self._maze_wiped:
            return phase if phase in _OUTSIDE_A_GAME else Phase.INTERMISSION
        return Phase.BOOT if phase is None else phase

    def with_maze(self, signs: Signs, frames: int) -> Phase:
        """Take in a picture of a maze, `frames` after the last. Returns its phase."""
        self._frames_without_maze, self._maze_wiped = 0, False
        self._frames_still = 0 if signs.actors_moved else self._frames_still + frames
        if signs.banner is not Banner.NONE or self._frames_still > _FRAMES_TO_STOP:
            self._pictures_moving = 0
        elif signs.actors_moved:
            self._pictures_moving += 1
        phase = self._phase_with_maze(signs)
        if phase is not self.phase:
            # Otherwise the movement before a level's last pill would count as play resuming.
            self._pictures_moving = 0
        self.phase = phase
        return phase

    def _phase_with_maze(self, signs: Signs) -> Phase:
        phase = self.phase
        if signs.banner is Banner.GAME_OVER:
            return Phase.ATTRACT if self._is_demo(signs) else Phase.GAME_OVER
        if signs.banner is Banner.READY:
            return Phase.READY
        if phase is None or phase is Phase.BOOT or phase in _IN_PLAY:
            return self._phase_in_play(signs)
        if signs.walls_flash:
            return Phase.LEVEL_CLEAR
        if phase is Phase.DYING and signs.actors_moved > 1:  # The emulator had only stalled.
            return Phase.PLAYING
        # A maze that is being redrawn has no banner yet, but nor does anything move in it.
        if self._pictures_moving >= _PICTURES_TO_RESUME and signs.ghosts_show:
            return Phase.PLAYING
        return phase

    def _is_demo(self, signs: Signs) -> bool:
        """Whether GAME OVER belongs to the demo game, which has actors and no fruit row."""
        if self.phase is Phase.ATTRACT or signs.ghosts_show:
            return True
        if self.phase is None and not signs.has_fruit_row:
            return True
        return signs.pac.seen and self.phase not in (Phase.DYING, Phase.GAME_OVER)

    def _phase_in_play(self, signs: Signs) -> Phase:
        """The phase of a maze with no banner, when play was going on or nothing is known yet."""
        # With nothing to go by but this picture, waiting for the game to stand still is no use.
        is_first_picture = self.phase not in _IN_PLAY
        has_stopped = self._frames_still >= _FRAMES_TO_STOP
        if signs.walls_flash or (signs.no_pills and (is_first_picture or self._frames_still > 0)):
            return Phase.LEVEL_CLEAR
        if signs.ghost_score or (has_stopped and signs.may_be_eating_unseen):
            return Phase.GHOST_EATEN
        if (is_first_picture or has_stopped) and not signs.ghosts_show:
            return Phase.DYING
        if has_stopped and signs.may_be_caught:
            return Phase.DYING
        return Phase.PLAYING
