"""The four mazes, and where their walls and pills are on the 160x210 screen.

In an `Observation` an actor's place is the middle of its sprite of 8x10 pixels, whose top left
corner is at ``(x - 4, y - 5)``. In a tunnel x runs from 4 to 163 and wraps.
"""

import numpy as np
from numpy.typing import NDArray

WIDTH, HEIGHT = 160, 210
ROWS, COLUMNS = 14, 18
"""Of the pill matrix."""
PILL_X = (*range(10, 75, 8), *range(86, 151, 8))
"""[column]: her x when she is on that pill, whose own pixels are x - 2 to x + 1."""
PILL_Y = tuple(range(8, 165, 12))
"""[row]: her y when she is on that pill, whose own pixels are y - 1 and y."""

CELL_WIDTH, CELL_HEIGHT, TOP = 4, 12, 2
"""A character of `LAYOUTS` covers so many pixels, from row `TOP` down."""

# Left halves. `#` is wall, `.` a pill, `o` a power pill and `-` the inside of the pen.
_HALVES = """
# . . . . # . . . . |# . . . . . . . . . |# . . . . . . # . . |# . . . . . . . . . |
# o ### . # . ######|# o ####### . ##### |# o ### . # . . . ##|# o # . ### . ######|
# . . . . . . . . . |# . . # . . . # . . |# . . . . # . # . . |# . # . . . . # . . |
### . # . ### . ####|### . # . # . # . ##|##### . ### . ##### |# . ### . # . # . ##|
  . . # . . . . . . |### . # . # . . . . |# . . . . . . . . . |# . . . . # . . . . |
### . ####### . #---|  . . . . ### . #---|# . ### . ### . #---|### . # . ### . #---|
  # . . . . . . #---|# . ### . . . . #---|# . # . . . # . #---|  . . # . . . . #---|
### . ####### . #---|# . ### . ### . #---|# . # . # . # . #---|####### . ### . #---|
  . . # . . . . . . |# . ### . # . . . . |  . . . # . . . . . |  . . # . # . . . . |
### . # . # . # . ##|# . . . . . . ######|##### . ### . # . ##|### . # . # . # . ##|
# . . . . # . # . . |##### . ### . # . . |# . . . . . . # . . |# . . . . . . # . . |
# . ### . # . . . ##|# . . . . # . . . # |# . # . ### . . . ##|# . # . ### . ##### |
# o ### . ##### . ##|# o ### . # . ##### |# o # . ### . # . ##|# o # . ### . # . . |
# . . . . . . . . . |  . . . . # . . . . |# . . . . . . # . . |# . . . . . . . . ##|
"""
LAYOUTS = tuple(
    tuple(half + half[::-1] for half in halves)
    for halves in zip(*(row.split("|")[:4] for row in _HALVES.strip().split("\n")), strict=True)
)
"""[maze][row]: 40 characters."""


def _pills(layout: tuple[str, ...]) -> list[list[int]]:
    return [[{".": 1, "o": -1}.get(row[x // CELL_WIDTH], 0) for x in PILL_X] for row in layout]


def _walls(layout: tuple[str, ...]) -> NDArray[np.bool_]:
    cells = np.array([[cell == "#" for cell in row] for row in layout])
    walls = np.zeros((HEIGHT, WIDTH), np.bool_)
    walls[TOP:170] = cells.repeat(CELL_HEIGHT, 0).repeat(CELL_WIDTH, 1)
    walls[1] = walls[170:172] = walls[62:67, 64:96] = walls[93:98, 64:96] = True
    return walls


PILLS = np.array([_pills(layout) for layout in LAYOUTS], np.int8)
"""[maze, row, column]: 1 for a pill, -1 for a power pill, else 0."""
WALLS = np.array([_walls(layout) for layout in LAYOUTS])
"""[maze, y, x]: the screen's pixels that are wall."""


def maze_of(level: int) -> int:
    """From 0. Each serves two levels, and from level 9 the last two take turns."""
    return (level - 1) // 2 if level <= 8 else 3 - level % 2
