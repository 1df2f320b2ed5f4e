"""Where things are on the screen, worked out from the mazes' tiles."""

from enum import IntEnum
from functools import cache

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.mazes import COLUMNS, CORRIDORS, PILLS, ROWS
from mspacbot.vision.pictures import Floats, Image, regions

from .finding import Walls
from .register import Edges

Tiles = NDArray[np.bool_]
WIDTH, HEIGHT = 8 * COLUMNS, 8 * ROWS
MAZES = len(CORRIDORS)
TOP, BOTTOM = 24, 272
"""The maze's first row of pixels, and the first row below it."""
PEN_LEFT, PEN_RIGHT, PEN_TOP, PEN_BOTTOM, PEN_DOOR_X, PEN_EXIT_Y = 95, 127, 136, 144, 111, 116
"""The positions that ghosts take in and above the pen."""
_PEN_FLOOR = np.s_[128:152, 88:136]
_PEN_DOOR = np.s_[124:128, 102:122]


class Ground(IntEnum):
    """What may lie under the sprites at a pixel."""

    FLOOR = 0
    PILL = 1
    ANYTHING = 2


class Lane(IntEnum):
    """How far a position is from the middle of a corridor."""

    NONE = 0
    BESIDE = 1
    """Reached by a bouncing fruit."""
    CORNER = 2
    """Reached by Ms. Pac-Man too, as she cuts a corner."""
    CENTRE = 3
    PEN = 4


def _pixels(tiles: Tiles) -> Image:
    return tiles.astype(np.uint8).repeat(8, axis=0).repeat(8, axis=1)


def _grow(mask: Image, by: int) -> Image:
    return np.asarray(cv2.dilate(mask, np.ones((2 * by + 1,) * 2, np.uint8)), np.uint8)


def _floor(corridor: Tiles) -> Image:
    return _grow(_pixels(corridor), 4)


@cache
def floor(maze: int) -> Image:
    """1 on the corridors' pixels. They reach 4 pixels into each neighbouring wall tile."""
    return _floor(CORRIDORS[maze - 1])


def _edges(corridor: Tiles) -> Edges:
    """Only straight stretches are used, since corners are rounded."""
    found = []
    for row, column in (np.argwhere(corridor[:, 1:-1]) + np.array([0, 1])).tolist():
        for dx, dy in (1, 0), (-1, 0), (0, 1), (0, -1):
            r, c = row - dy, column - dx
            if corridor[r, c] or corridor[r + dx, c + dy] or corridor[r - dx, c - dy]:
                continue
            x, y = c * 8 + 3 + (dx < 0), r * 8 + 3 + (dy < 0)
            if not (y == 124 and 96 <= x < 128):  # the pen's door
                found.append((x, y, dx, dy))
    return np.array(found)


def _islands(corridor: Tiles) -> Floats:
    boxes = regions(1 - _floor(corridor), 1, 1).astype(float)
    left, _, width, _ = boxes.T
    boxes = boxes[(left > 0) & (left + width < WIDTH)]
    boxes[:, :2] += boxes[:, 2:] / 2
    return boxes


def _between_pills(corridor: Tiles) -> NDArray[np.intp]:
    return np.argwhere(corridor[:, :-1] & corridor[:, 1:])[:, ::-1] * 8 + np.array([8, 4])


def walls_of(corridor: Tiles) -> Walls:
    """What to find a maze by, given the tiles of its corridors."""
    edges, random, marks = _edges(corridor), np.random.default_rng(0), np.zeros((200, 4))
    marks[::2] = random.permutation(edges)[:100]
    marks[::2, :2] += 0.5
    marks[1::2, :2] = random.permutation(_between_pills(corridor))[:100]
    return Walls((WIDTH, HEIGHT), _islands(corridor), marks, edges)


@cache
def walls(maze: int) -> Walls:
    return walls_of(CORRIDORS[maze - 1])


@cache
def swatches(maze: int) -> NDArray[np.intp]:
    """Shape (2, n): pixels, numbered row by row, deep in the walls and deep in the corridors."""
    open_space = floor(maze).copy()
    open_space[_PEN_FLOOR] = 1
    inner = (1 - _grow(open_space, 3))[TOP + 8 : BOTTOM - 8, 16:-16]
    deep = np.argwhere(inner)[:, ::-1] + np.array([16, TOP + 8])
    random, between = np.random.default_rng(0), _between_pills(CORRIDORS[maze - 1])
    return np.array([random.permutation(places)[:31] @ (1, WIDTH) for places in (deep, between)])


@cache
def ground(maze: int, blurred: bool) -> Image:
    """Shape (288, 224): the `Ground` of each pixel. Blur spreads walls and pills by a pixel."""
    open_space = floor(maze).copy()
    open_space[_PEN_FLOOR] = 1
    pills = np.zeros((HEIGHT, WIDTH), np.uint8)
    for y in 3, 4:
        for x in 3, 4:
            pills[y::8, x::8] = PILLS[maze - 1] == 1
    pills |= _pixels(PILLS[maze - 1] == -1)
    kinds = _grow(pills, blurred) * np.uint8(Ground.PILL)
    kinds[_grow(1 - open_space, blurred) == 1] = Ground.ANYTHING
    kinds[_PEN_DOOR] = Ground.ANYTHING
    return kinds


@cache
def lanes(maze: int) -> Image:
    """Shape (288, 256), indexed by y and x modulo 256: the `Lane` of each position."""
    corridor = CORRIDORS[maze - 1]
    centre = np.zeros((HEIGHT, 256), np.uint8)
    for row, column in np.argwhere(corridor):
        x, y = column * 8 + 3, row * 8 + 4
        if column == 27:
            centre[y, x:] = centre[y, :3] = 1
        elif corridor[row, column + 1]:
            centre[y, x : x + 9] = 1
        if corridor[row + 1, column]:
            centre[y : y + 9, x] = 1
    bends = centre.copy()
    for axis in 0, 1:
        bends &= np.roll(centre, 1, axis) | np.roll(centre, -1, axis)
    kinds = _grow(centre, 3) + _grow(bends, 3)
    kinds[centre == 1] = Lane.CENTRE
    kinds[PEN_TOP : PEN_BOTTOM + 1, PEN_LEFT : PEN_RIGHT + 1] = Lane.PEN
    kinds[PEN_EXIT_Y + 1 : PEN_TOP, PEN_DOOR_X] = Lane.PEN
    return kinds


def in_pen(x: int, y: int) -> bool:
    """Whether a ghost at a position is in the pen or its doorway."""
    return PEN_LEFT <= x <= PEN_RIGHT and PEN_EXIT_Y < y <= PEN_BOTTOM
