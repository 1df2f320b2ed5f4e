"""Where things can be on the screen of each maze."""

from functools import cache

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.mazes import PILL_X, PILL_Y, PILLS, WALLS, WIDTH

MAZES = len(WALLS)
TOP, BOTTOM = 2, 170
"""The first row of the corridors, and the row below their last."""
BLANKED = 8
"""Columns at the left that emulators other than ALE show black on some lines."""
START, DOOR, PEN_BOTTOM = (80, 104), (80, 56), (80, 86)
FOR_GHOSTS, FOR_HER, FOR_FRUIT = 1, 2, 4
_BOUNCE = 7
_PROBES = 300


def in_pen(x: int, y: int) -> bool:
    return 70 < x < 90 and DOOR[1] < y <= PEN_BOTTOM[1]


def _places() -> NDArray[np.uint8]:
    places = np.zeros((BOTTOM + _BOUNCE, WIDTH), np.uint8)
    places[list(PILL_Y)] = places[PILL_Y[0] : PILL_Y[-1], [*PILL_X, DOOR[0]]] = FOR_GHOSTS | FOR_HER
    places[DOOR[1] + 1 : PEN_BOTTOM[1] + 12, 66:95] &= FOR_GHOSTS
    places[[72, PEN_BOTTOM[1]], 74:87] = FOR_GHOSTS
    places |= FOR_FRUIT
    return places


PLACES = _places()
"""[y, x modulo the width]: which sprites can have their middle there."""


@cache
def pills(maze: int) -> NDArray[np.int64]:
    """Shape (n, 5): each pill's row, column and kind, and her x and y when she is on it."""
    matrix = PILLS[maze - 1]
    return np.array([(r, c, matrix[r, c], PILL_X[c], PILL_Y[r]) for r, c in np.argwhere(matrix)])


@cache
def ground(maze: int) -> NDArray[np.uint8]:
    """[y, x]: 1 where a wall or a pill may show, or blur into the picture."""
    lit = WALLS[maze - 1].astype(np.uint8)
    for _, _, kind, x, y in pills(maze).tolist():
        lit[y - (1 if kind > 0 else 6) : y + (1 if kind > 0 else 2), x - 2 : x + 2] = 1
    return np.asarray(cv2.dilate(lit, np.ones((3, 3), np.uint8)), np.uint8)


@cache
def edges(maze: int) -> NDArray[np.int64]:
    """Shape (2, n): flat indices of the green of pixels of wall, and of the floor beside them."""
    walls = WALLS[maze - 1, :BOTTOM]
    pairs = []
    for dx, dy in (1, 0), (-1, 0), (0, 1), (0, -1):
        y, x = np.nonzero(walls & ~np.roll(walls, (-dy, -dx), (0, 1)))
        found = np.column_stack([x, y, x + dx, y + dy])[(x > BLANKED) & (x < WIDTH - 1) & (y > TOP)]
        pairs.append(found[np.linspace(0, len(found) - 1, _PROBES // 4).astype(int)])
    x, y = np.vstack(pairs).T.reshape(2, 2, -1).swapaxes(0, 1)
    return np.ascontiguousarray((y * WIDTH + x) * 3 + 1)


@cache
def swatches(maze: int, walls: bool) -> NDArray[np.intp]:
    """Flat indices of pixels well inside the walls, or well away from walls and pills."""
    area = WALLS[maze - 1] if walls else ground(maze) == 0
    inner = cv2.erode(area.astype(np.uint8), np.ones((5, 5), np.uint8))
    return np.flatnonzero(inner[:BOTTOM])[::13]
