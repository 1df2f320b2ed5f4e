"""The maze's walls and pills, drawn from its corridors."""

from functools import lru_cache

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.colours import BLACK, Scheme
from mspacbot.cabinet.stamp import TILE, Image, blank_screen
from mspacbot.model.arcade.mazes import COLUMNS, CORRIDORS, ROWS

CLEARANCE = 4  # pixels from a corridor's tiles to the wall
THICKNESS = 4  # of the outer wall and the pen's

_PEN = np.s_[124:156, 84:140]
_INSIDE_PEN = np.s_[128:152, 88:136]
_DOORWAY = np.s_[124:128, 104:120]
_DOOR = np.s_[125:127, 104:120]


def _disc(radius: int) -> Image:
    y, x = np.mgrid[-radius : radius + 1, -radius : radius + 1]
    return (np.hypot(x, y) <= radius + 0.3).astype(np.uint8)


def _solid(maze: int) -> Image:
    """1 for each pixel of wall, with a tile to spare on either side so that tunnels run on."""
    tiles = np.pad(CORRIDORS[maze - 1], ((0, 0), (1, 1)), mode="edge").astype(np.uint8)
    corridors = tiles.repeat(TILE, axis=0).repeat(TILE, axis=1)
    floor = cv2.dilate(corridors, np.ones((2 * CLEARANCE + 1,) * 2, np.uint8))
    walls = cv2.morphologyEx(1 - floor, cv2.MORPH_OPEN, _disc(3))
    walls = cv2.morphologyEx(walls, cv2.MORPH_CLOSE, _disc(1))
    _, pieces = cv2.connectedComponents(walls)
    outer = np.isin(pieces, pieces[:, [0, -1]])
    # The outer wall is a shell around the floor and the thin walls that jut into it.
    enclosed = cv2.morphologyEx(1 - walls, cv2.MORPH_CLOSE, np.ones((11, 11), np.uint8))
    beyond = outer & (cv2.dilate(enclosed, _disc(THICKNESS)) == 0)
    solid = np.where(beyond, 0, walls).astype(np.uint8)
    screen = solid[:, TILE:-TILE]
    screen[_PEN], screen[_INSIDE_PEN], screen[_DOORWAY] = 1, 0, 0
    return solid


@lru_cache(maxsize=4)
def walls(maze: int, scheme: Scheme) -> Image:
    """A whole screen with the empty maze on it. Copy it before drawing on it."""
    solid = _solid(maze)
    screen = blank_screen()
    screen[solid[:, TILE:-TILE] == 1] = scheme.outline
    screen[cv2.erode(solid, _disc(1))[:, TILE:-TILE] == 1] = scheme.fill
    screen[_DOOR] = scheme.door
    return screen


class Backdrop:
    """The walls with the small pills among them. Only what changed is drawn again."""

    def __init__(self) -> None:
        self._look: tuple[int, Scheme] | None = None
        self._screen = blank_screen()
        self._pills = np.zeros((ROWS, COLUMNS), np.int8)
        self.power_pills: list[tuple[int, int]] = []
        """The top left corners of the power pills of the last `draw`, which it leaves out."""

    def draw(self, maze: int, scheme: Scheme, pills: NDArray[np.int8]) -> Image:
        """A new screen."""
        if self._look != (maze, scheme):
            self._look = maze, scheme
            self._screen = walls(maze, scheme).copy()
            self._pills[:] = 0
            self.power_pills = []
        if pills.tobytes() != self._pills.tobytes():
            for y, x in (np.argwhere(pills != self._pills) * TILE).tolist():
                present = pills[y // TILE, x // TILE] > 0
                self._screen[y + 3 : y + 5, x + 3 : x + 5] = scheme.pill if present else BLACK
            self._pills[:] = pills
            self.power_pills = [(x, y) for y, x in (np.argwhere(pills < 0) * TILE).tolist()]
        return self._screen.copy()
