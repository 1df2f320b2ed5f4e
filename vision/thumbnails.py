"""Recognise a maze that is too small, squashed or blurred for a search to find its walls.

Nothing is read from such a picture. It is only recognised, so that the user is told to show the
game properly, and not that it is another game.

The picture's plain margins are peeled off one by one, and what is left each time may be the game's
screen. So may a dark area, as within a bezel's artwork. In every edition the maze is as wide as the
screen, and only its top and bottom are in doubt. So each likely pair of those is tried: the part
between them is shrunk to a pixel for each cell of the maze, and correlated with the walls.
"""

from collections.abc import Iterator
from itertools import product

import cv2
import numpy as np
from numpy.typing import NDArray

from .pictures import LIT, Image, between, likeness, regions

_MOST_MARGINS = 3
"""Margins within one another, such as a page, a frame and black bars."""
_MARGIN_TOLERANCE = 40
"""Levels of 255 by which a margin's pixels may differ from its colour, as compression has them."""
_LEAST_FILLED_SHARE = 0.2
"""A row or a column with less than this share of the fullest one's content still counts as margin.
That leaves out the ringing that compression puts around an edge."""
_LEAST_SIDE = 20
"""In pixels. With fewer, a maze cannot be told from any other pattern."""
_MOST_DARK_AREAS = 2
_OUTER_WALL_SHARE = 0.02
"""Of a dark area's height. If it is only the corridors, the maze goes on so far above and below."""
_ROWS = 200
"""A screen is brought to this height, so that a maze's ends can be placed to a part of a cell."""
_TOPS, _BOTTOMS = range(0, 25, 2), range(156, _ROWS + 1, 2)
"""The rows at which a maze may begin and end, which leave room for a score above it or below."""


def likely_screens(picture: Image) -> Iterator[Image]:
    """The parts of a picture that a game's screen may fill."""
    yield from _within_margins(picture)
    dark = between(picture[..., :3].max(axis=2), 0, LIT // 2)
    areas = sorted(regions(dark, _LEAST_SIDE, _LEAST_SIDE).tolist(), key=lambda a: -a[2] * a[3])
    for x, y, width, height in areas[:_MOST_DARK_AREAS]:
        wall = round(_OUTER_WALL_SHARE * height)
        yield picture[max(y - wall, 0) : y + height + wall, x : x + width]


def _within_margins(picture: Image) -> Iterator[Image]:
    """The whole picture, and then what is left of it as each plain margin is peeled off."""
    for _ in range(1 + _MOST_MARGINS):
        if min(picture.shape[:2]) < _LEAST_SIDE:
            return
        yield picture
        corners = picture[[0, 0, -1, -1], [0, -1, 0, -1], :3]
        colour = np.median(corners, axis=0)
        margin = cv2.inRange(
            picture[..., :3], colour - _MARGIN_TOLERANCE, colour + _MARGIN_TOLERANCE
        )
        content = margin == 0
        inside = picture[_filled(content.sum(axis=1)), _filled(content.sum(axis=0))]
        if inside.shape == picture.shape:
            return
        picture = inside


def _filled(counts: NDArray[np.int64]) -> slice:
    """From the first to the last of some rows or columns, given each one's pixels of content."""
    filled = np.flatnonzero(counts >= _LEAST_FILLED_SHARE * counts.max())
    return slice(filled[0], filled[-1] + 1)


def maze_likeness(plane: Image, walls: NDArray[np.bool_]) -> float:
    """How much a screen is like the likest of some mazes, as a correlation from -1 to 1.

    Args:
        plane: One channel of the screen, of any shape, in which walls are brighter than corridors.
        walls: [maze, row, column]: whether that cell is wall.
    """
    narrow = cv2.resize(plane, (walls.shape[2], len(plane)), interpolation=cv2.INTER_AREA)
    tall = cv2.resize(narrow, (walls.shape[2], _ROWS), interpolation=cv2.INTER_AREA)
    screen = np.asarray(tall, np.uint8)
    return max(
        float(likeness(screen[top:bottom], walls).max()) for top, bottom in product(_TOPS, _BOTTOMS)
    )
