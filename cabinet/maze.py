"""Painting a maze's walls, given only which of its tiles are corridors.

The corridors are widened to make the floor, and all else is wall. Morphological opening and closing
round the walls' corners. The outer wall is then cut down to a thin shell, the pen is added, and the
outermost pixels of every wall become its outline. tests/cabinet/ checks the result against
recordings of the real game. A `maze` here is counted from 1.
"""

from functools import cache

import cv2
import numpy as np

from mspacbot.cabinet.colours import BLACK, Scheme
from mspacbot.cabinet.stamp import TILE, Image
from mspacbot.model.arcade.mazes import CORRIDORS

CLEARANCE = 4
"""The pixels from a corridor's tiles to the wall."""
THICKNESS = 4
"""The pixels across the outer wall."""
_OUTER_CORNER_RADIUS, _INNER_CORNER_RADIUS = 3, 1
_THIN_WALL = 11
"""A wall of fewer pixels across than this stays solid where it juts out of the outer wall."""

_NOTHING, _OUTLINE, _FILL, _DOOR_BAR = range(4)  # These are the parts that a pixel can belong to.

# Each of these is a rectangle of the screen, as its rows and its columns.
_PEN = np.s_[124:156, 84:140]
_INSIDE_PEN = np.s_[128:152, 88:136]
_DOORWAY = np.s_[124:128, 104:120]
_DOOR = np.s_[125:127, 104:120]


def _disc(radius: int) -> Image:
    """A round structuring element for OpenCV."""
    y, x = np.mgrid[-radius : radius + 1, -radius : radius + 1]
    return (np.hypot(x, y) <= radius + 0.3).astype(np.uint8)


def _solid(maze: int) -> Image:
    """Mark each pixel of wall with 1. A spare tile on either side lets the tunnels run on."""
    tiles = np.pad(CORRIDORS[maze - 1], ((0, 0), (1, 1)), mode="edge").astype(np.uint8)
    corridors = tiles.repeat(TILE, axis=0).repeat(TILE, axis=1)
    floor = cv2.dilate(corridors, np.ones((2 * CLEARANCE + 1,) * 2, np.uint8))
    walls = cv2.morphologyEx(1 - floor, cv2.MORPH_OPEN, _disc(_OUTER_CORNER_RADIUS))
    walls = cv2.morphologyEx(walls, cv2.MORPH_CLOSE, _disc(_INNER_CORNER_RADIUS))

    _, pieces = cv2.connectedComponents(walls)
    outer = np.isin(pieces, pieces[:, [0, -1]])
    # The outer wall is a shell around the floor and the thin walls that jut into it.
    enclosed = cv2.morphologyEx(1 - walls, cv2.MORPH_CLOSE, np.ones((_THIN_WALL,) * 2, np.uint8))
    beyond = outer & (cv2.dilate(enclosed, _disc(THICKNESS)) == 0)
    solid = np.where(beyond, 0, walls).astype(np.uint8)

    screen = solid[:, TILE:-TILE]
    screen[_PEN] = 1
    screen[_INSIDE_PEN] = screen[_DOORWAY] = 0
    return solid


@cache
def _parts(maze: int) -> Image:
    """The part that each pixel of the screen belongs to, from `_NOTHING` to `_DOOR_BAR`."""
    solid = _solid(maze)
    parts = np.full(solid.shape, _NOTHING, np.uint8)
    parts[solid > 0] = _OUTLINE
    parts[cv2.erode(solid, _disc(1)) > 0] = _FILL
    parts = parts[:, TILE:-TILE].copy()
    parts[_DOOR] = _DOOR_BAR
    return parts


def walls(maze: int, scheme: Scheme) -> Image:
    """Make a new screen, of shape (288, 224, 3), with the empty maze on it."""
    palette = np.array([BLACK, scheme.outline, scheme.fill, scheme.door], np.uint8)
    return palette.take(_parts(maze), axis=0)
