"""The four Atari mazes, and where their walls and pills are on the 160x210 screen.

An actor's position is the middle of its sprite of 8x10 pixels, whose top left corner is at
`(x - 4, y - 5)`. In a tunnel x runs from 4 to 163 and wraps.
"""

import numpy as np
from numpy.typing import NDArray

WIDTH, HEIGHT = 160, 210
MAZE_HEIGHT = 172
"""The maze fills so many rows of pixels. The score and the lives are below it."""
ROWS, COLUMNS = 14, 18
"""The shape of the matrix of pills."""
PILL_X = (*range(10, 75, 8), *range(86, 151, 8))
"""[column]: Ms. Pac-Man's x when she is on that pill, whose own pixels are x - 2 to x + 1."""
PILL_Y = tuple(range(8, 165, 12))
"""[row]: Ms. Pac-Man's y when she is on that pill, whose own pixels are y - 1 and y."""

CELL_WIDTH, CELL_HEIGHT, TOP = 4, 12, 2
"""A character of `LAYOUTS` covers so many pixels. The first row of them begins at y = `TOP`."""

# The four mazes stand side by side. Each is symmetric, so only its left half is written.
# `#` is a wall, `.` a pill, `o` a power pill and `-` the inside of the pen.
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


def _layout(maze: int) -> tuple[str, ...]:
    halves = [line.split("|")[maze] for line in _HALVES.strip().split("\n")]
    return tuple(half + half[::-1] for half in halves)


LAYOUTS = tuple(_layout(maze) for maze in range(4))
"""[maze][row]: a string of 40 characters, one for each cell."""


def _pills(layout: tuple[str, ...]) -> list[list[int]]:
    kinds = {".": 1, "o": -1}
    return [[kinds.get(row[x // CELL_WIDTH], 0) for x in PILL_X] for row in layout]


def _walls(layout: tuple[str, ...]) -> NDArray[np.bool_]:
    cells = np.array([[cell == "#" for cell in row] for row in layout])
    bottom = TOP + ROWS * CELL_HEIGHT
    walls = np.zeros((HEIGHT, WIDTH), np.bool_)
    walls[TOP:bottom] = cells.repeat(CELL_HEIGHT, axis=0).repeat(CELL_WIDTH, axis=1)
    # Four walls are thinner than a cell: the maze's top and bottom, and the pen's roof and floor.
    walls[TOP - 1] = walls[bottom:MAZE_HEIGHT] = True
    walls[62:67, 64:96] = walls[93:98, 64:96] = True
    return walls


PILLS = np.array([_pills(layout) for layout in LAYOUTS], np.int8)
"""[maze, row, column]: 1 for a pill and -1 for a power pill, before any is eaten."""
WALLS = np.array([_walls(layout) for layout in LAYOUTS])
"""[maze, y, x]: whether that pixel of the screen is wall."""


def maze_of(level: int) -> int:
    """A level's maze, from 0. Each serves two levels, and from level 9 the last two take turns."""
    return (level - 1) // 2 if level <= 8 else 3 - level % 2
