"""Where things are on the arcade's 224x288 screen, worked out from the mazes' tiles.

The screen is 28 by 36 tiles of 8 pixels. Three rows of scores stand above the maze, and two rows
with the spare lives and the fruits below it. A corridor is one tile wide in the model, but is drawn
16 pixels wide, as it reaches half way into the wall tiles on each side.

Mazes are numbered from 1. The arrays that are returned are cached, and must not be changed.
"""

from enum import IntEnum
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.mazes import COLUMNS, CORRIDORS, PILLS, ROWS
from mspacbot.vision.pictures import Image
from mspacbot.vision.placement import Placement

Tiles = NDArray[np.bool_]
"""Shape (36, 28): a flag for each tile."""

TILE = 8
"""A tile's width and height, in pixels."""
WIDTH, HEIGHT = TILE * COLUMNS, TILE * ROWS
MAZES = len(CORRIDORS)
TOP, BOTTOM = 24, 272
"""The maze's first row of pixels, and the first row below it."""
LANES_WIDTH = 256
"""An actor's x wraps round after this many pixels, of which 32 are off the screen, in a tunnel."""

PEN_LEFT, PEN_RIGHT, PEN_TOP, PEN_BOTTOM = 95, 127, 136, 144
"""The bounds of the positions that ghosts take inside their pen."""
PEN_DOOR_X, PEN_EXIT_Y = 111, 116
"""The position just above the pen's door, at which Blinky starts."""
PEN_DOOR = np.s_[124:128, 102:122]
"""The rows and columns of pixels that the door may take."""
_PEN_FLOOR = np.s_[128:152, 88:136]

_CENTRE_X, _CENTRE_Y = 3, 4
"""The position of an actor in the middle of a tile, in pixels from the tile's corner."""
_MOST_OFF_CENTRE = 3
"""Pixels by which a bouncing fruit, or Ms. Pac-Man at a corner, may leave a corridor's middle."""
_SWATCH_PIXELS = 31
"""How many pixels a colour's median is taken from. Sprites cannot cover half of so many."""
_SWATCH_DEPTH = 3
"""Pixels from a wall's edge to its inside, past the outline, which has another colour."""


class Ground(IntEnum):
    """What may lie under the sprites at a pixel."""

    FLOOR = 0
    """Only black."""
    PILL = 1
    """A pill, or black once that is eaten."""
    ANYTHING = 2
    """A wall or the pen's door, whose colours are not modelled."""


class Lane(IntEnum):
    """Which actors can be at a position."""

    NONE = 0
    BESIDE = 1
    """Near the middle of a corridor: only a bouncing fruit."""
    CORNER = 2
    """Near a bend or a junction: the fruit, and Ms. Pac-Man as she cuts the corner."""
    CENTRE = 3
    """In the very middle of a corridor: every actor."""
    PEN = 4
    """In the pen or its doorway: only the ghosts."""


class CutOff(NamedTuple):
    """How many of the screen's pixels a picture lacks at each of the screen's sides."""

    left: float = 0.0
    top: float = 0.0
    right: float = 0.0
    bottom: float = 0.0

    @classmethod
    def of(cls, placement: Placement, shape: tuple[int, ...]) -> "CutOff":
        """That of a screen with this placement, in a picture of this shape."""
        return cls(*map(float, placement.cut_off(shape)))


def in_pen(x: int, y: int) -> bool:
    """Whether a ghost at a position is in the pen or its doorway."""
    return PEN_LEFT <= x <= PEN_RIGHT and PEN_EXIT_Y < y <= PEN_BOTTOM


def floor_of(corridor: Tiles) -> Image:
    """Shape (288, 224): 1 on the pixels of the corridors, given their tiles."""
    return _grow(_to_pixels(corridor), TILE // 2)


@cache
def floor(maze: int) -> Image:
    """Shape (288, 224): 1 on the pixels of a maze's corridors."""
    return floor_of(CORRIDORS[maze - 1])


def between_pills(corridor: Tiles) -> NDArray[np.intp]:
    """Shape (n, 2): the x and y of pixels that lie half way between two corridor tiles' centres.

    Those are black unless a sprite is on them.
    """
    left_tiles = np.argwhere(corridor[:, :-1] & corridor[:, 1:])[:, ::-1]
    return left_tiles * TILE + np.array([TILE, _CENTRE_Y])


@cache
def swatches(maze: int) -> NDArray[np.intp]:
    """Choose the pixels from which to measure how a screen shows a maze's colours.

    Returns:
        Shape (2, 31): pixels deep inside the walls, and then pixels of black floor. Each is given
        as `y * WIDTH + x`.
    """
    inside_walls = 1 - _grow(_floor_and_pen(maze), _SWATCH_DEPTH)
    # The outer wall is thin, with black beyond it, so the rim of the maze is left out.
    left, top = 2 * TILE, TOP + TILE
    inner_maze = inside_walls[top : BOTTOM - TILE, left : WIDTH - left]
    in_walls = np.argwhere(inner_maze)[:, ::-1] + np.array([left, top])
    on_floor = between_pills(CORRIDORS[maze - 1])
    random = np.random.default_rng(0)
    chosen = [random.permutation(places)[:_SWATCH_PIXELS] for places in (in_walls, on_floor)]
    return np.array(chosen) @ (1, WIDTH)


@cache
def ground(maze: int, blurred: bool) -> Image:
    """Shape (288, 224): the `Ground` of each pixel. Blur spreads walls and pills by a pixel."""
    pills = _to_pixels(PILLS[maze - 1] == -1)  # A power pill fills its tile.
    for y in 3, 4:  # A plain pill is the 2x2 pixels in the middle of its tile.
        for x in 3, 4:
            pills[y::TILE, x::TILE] |= PILLS[maze - 1] == 1
    spread = 1 if blurred else 0
    kinds = np.full((HEIGHT, WIDTH), Ground.FLOOR, np.uint8)
    kinds[_grow(pills, spread) == 1] = Ground.PILL
    kinds[_grow(1 - _floor_and_pen(maze), spread) == 1] = Ground.ANYTHING
    kinds[PEN_DOOR] = Ground.ANYTHING
    return kinds


@cache
def lanes(maze: int) -> Image:
    """Shape (288, 256): the `Lane` of each position, indexed by y and by x modulo 256."""
    corridor = CORRIDORS[maze - 1]
    centre = np.zeros((HEIGHT, LANES_WIDTH), np.uint8)
    for row, column in np.argwhere(corridor):
        x, y = column * TILE + _CENTRE_X, row * TILE + _CENTRE_Y
        if column == COLUMNS - 1:  # A tunnel leads from here round to the first column.
            centre[y, x:] = centre[y, :_CENTRE_X] = 1
        elif corridor[row, column + 1]:
            centre[y, x : x + TILE + 1] = 1
        if corridor[row + 1, column]:
            centre[y : y + TILE + 1, x] = 1
    # A bend or a junction has a neighbour on the centre lines along both axes.
    bends = centre.copy()
    for axis in 0, 1:
        bends &= np.roll(centre, 1, axis) | np.roll(centre, -1, axis)

    kinds = np.full_like(centre, Lane.NONE)
    kinds[_grow(centre, _MOST_OFF_CENTRE) == 1] = Lane.BESIDE
    kinds[_grow(bends, _MOST_OFF_CENTRE) == 1] = Lane.CORNER
    kinds[centre == 1] = Lane.CENTRE
    kinds[PEN_TOP : PEN_BOTTOM + 1, PEN_LEFT : PEN_RIGHT + 1] = Lane.PEN
    kinds[PEN_EXIT_Y + 1 : PEN_TOP, PEN_DOOR_X] = Lane.PEN
    return kinds


def _floor_and_pen(maze: int) -> Image:
    open_space = floor(maze).copy()
    open_space[_PEN_FLOOR] = 1
    return open_space


def _to_pixels(tiles: Tiles) -> Image:
    return tiles.astype(np.uint8).repeat(TILE, axis=0).repeat(TILE, axis=1)


def _grow(mask: Image, pixels: int) -> Image:
    side = 2 * pixels + 1
    return np.asarray(cv2.dilate(mask, np.ones((side, side), np.uint8)), np.uint8)
