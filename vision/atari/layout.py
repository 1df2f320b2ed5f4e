"""Where things can be on the Atari 2600 edition's screen, and which pixels are worth sampling.

Places are pixels of the 160x210 screen. A sprite's place is the middle of its box of 8x10 pixels.
Mazes are numbered from 1.
"""

from functools import cache
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import HEIGHT, PILL_X, PILL_Y, PILLS, WALLS, WIDTH

MAZES = range(1, len(WALLS) + 1)

MAZE_TOP = 2
"""The first row of the corridors."""
MAZE_BOTTOM = 170
"""The row below the last row of the corridors."""

PAC_START = 80, 104
"""The x and y at which Ms. Pac-Man begins a life."""
PEN_DOOR = 80, 56
"""The x and y, just above the pen, at which Blinky begins."""
PEN_BOTTOM = 80, 86
"""The x and y at which the other three ghosts begin, on top of one another."""

_PEN_WITH_WALLS = np.s_[57:98, 66:95]
"""The rows and columns from just below `PEN_DOOR` to the corridor under the pen."""
_PEN_LAP_ROWS = 72, 86
_PEN_LAP_COLUMNS = slice(74, 87)
"""The top and bottom sides of the rectangle that a waiting ghost goes round."""

_BLANKED_COLUMNS = 8
"""Emulators other than ALE show this many columns at the left black on some lines."""
_EDGES_PER_DIRECTION = 75
"""How many wall edges that face each of the four ways are checked in every picture. Chosen by
judgement: enough to tell the mazes apart, and few enough to cost next to nothing."""
_SAMPLE_MARGIN = 2
"""The pixels between a colour sample and the rim of its area, which keep blur out of it."""
_SAMPLE_STRIDE = 13
"""One pixel in so many is sampled for an area's colour, to save time."""


def in_pen(x: int, y: int) -> bool:
    """Whether a ghost at this place is inside the pen, or in its doorway."""
    return 70 < x < 90 and PEN_DOOR[1] < y <= PEN_BOTTOM[1]


def _grid_lines() -> NDArray[np.bool_]:
    """[y, x]: the rows and columns along which actors move in any maze, walls or no walls."""
    lines = np.zeros((HEIGHT, WIDTH), np.bool_)
    lines[list(PILL_Y)] = True
    lines[PILL_Y[0] : PILL_Y[-1], [*PILL_X, PEN_DOOR[0]]] = True
    return lines


PAC_PLACES = _grid_lines()
"""[y, x modulo the width]: whether Ms. Pac-Man can be there."""
PAC_PLACES[_PEN_WITH_WALLS] = False

GHOST_PLACES = _grid_lines()
"""[y, x modulo the width]: whether a ghost can be there."""
GHOST_PLACES[list(_PEN_LAP_ROWS), _PEN_LAP_COLUMNS] = True


class Pill(NamedTuple):
    """A pill of a full maze."""

    row: int
    """In the pill matrix of an `Observation`."""
    column: int
    is_power: bool
    x: int
    """Ms. Pac-Man's place when she is right on the pill."""
    y: int

    @property
    def pixels(self) -> tuple[slice, slice]:
        """The rows and columns of the screen that it may light."""
        rows = slice(self.y - 6, self.y + 2) if self.is_power else slice(self.y - 1, self.y + 1)
        return rows, slice(self.x - 2, self.x + 2)


@cache
def pills(maze: int) -> tuple[Pill, ...]:
    """All the pills of a maze, in reading order."""
    matrix = PILLS[maze - 1]
    return tuple(
        Pill(row, column, is_power=bool(matrix[row, column] < 0), x=PILL_X[column], y=PILL_Y[row])
        for row, column in np.argwhere(matrix).tolist()
    )


@cache
def near_scenery(maze: int) -> NDArray[np.uint8]:
    """[y, x]: 1 on a wall or a pill, and one pixel around them, where blur spreads them. Else 0."""
    scenery = WALLS[maze - 1].astype(np.uint8)
    for pill in pills(maze):
        scenery[pill.pixels] = 1
    return np.asarray(cv2.dilate(scenery, np.ones((3, 3), np.uint8)), np.uint8)


@cache
def wall_edges(maze: int) -> NDArray[np.int64]:
    """Pairs of neighbouring pixels, of which one is wall and one floor, from all over a maze.

    Returns:
        Shape (2, pairs): the walls' pixels, and then the floor's. Each is the index of the
        pixel's green in a flattened BGR canvas, ready for `canvas.take`.
    """
    walls = WALLS[maze - 1, :MAZE_BOTTOM]
    pairs = []
    for dx, dy in (1, 0), (-1, 0), (0, 1), (0, -1):
        neighbour_is_wall = np.roll(walls, (-dy, -dx), axis=(0, 1))
        y, x = np.nonzero(walls & ~neighbour_is_wall)
        usable = np.flatnonzero((x > _BLANKED_COLUMNS) & (x < WIDTH - 1) & (y > MAZE_TOP))
        chosen = usable[np.linspace(0, len(usable) - 1, _EDGES_PER_DIRECTION).astype(int)]
        wall_pixels = y[chosen] * WIDTH + x[chosen]
        pairs.append([wall_pixels, wall_pixels + dy * WIDTH + dx])
    channels, green = 3, 1
    return np.concatenate(pairs, axis=1) * channels + green


@cache
def wall_samples(maze: int) -> NDArray[np.intp]:
    """Pixels well inside the walls, each as `y * WIDTH + x`."""
    return _samples_inside(WALLS[maze - 1])


@cache
def floor_samples(maze: int) -> NDArray[np.intp]:
    """Pixels well away from walls and pills, each as `y * WIDTH + x`."""
    return _samples_inside(near_scenery(maze) == 0)


def _samples_inside(area: NDArray[np.bool_]) -> NDArray[np.intp]:
    side = 2 * _SAMPLE_MARGIN + 1
    inner = cv2.erode(area.astype(np.uint8), np.ones((side, side), np.uint8))
    return np.flatnonzero(inner[:MAZE_BOTTOM])[::_SAMPLE_STRIDE]
