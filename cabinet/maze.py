"""The maze's walls, drawn from its corridors."""

from functools import cache

import cv2
import numpy as np

from mspacbot.cabinet.colours import BLACK, Scheme
from mspacbot.cabinet.stamp import TILE, Image
from mspacbot.model.arcade.mazes import CORRIDORS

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


@cache
def _parts(maze: int) -> Image:
    """For each pixel: 0 for nothing, 1 for a wall's outline, 2 for its fill, 3 for the door."""
    solid = _solid(maze)
    parts = (solid + cv2.erode(solid, _disc(1)))[:, TILE:-TILE].astype(np.uint8)
    parts[_DOOR] = 3
    return parts


def walls(maze: int, scheme: Scheme) -> Image:
    """A new screen with the empty maze on it."""
    palette = np.array([BLACK, scheme.outline, scheme.fill, scheme.door], np.uint8)
    return palette.take(_parts(maze), axis=0)
