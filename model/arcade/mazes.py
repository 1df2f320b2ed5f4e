"""The four arcade mazes, and the levels that are played in each.

The screen has 224x288 pixels, in 28 columns and 36 rows of 8x8 tiles. An actor at (x, y) is on the
tile in column `x // 8` and row `y // 8`. A tile's centre is at `x % 8 == 3` and `y % 8 == 4`, and
an actor's 16x16 sprite has its top left corner at `(x - 7, y - 8)`. In a tunnel x runs from -16 to
239 and wraps.
"""

import numpy as np
from numpy.typing import NDArray

COLUMNS, ROWS = 28, 36
FIRST_ROW = 3
"""The maze's top row. The score lines stand above it."""

# Mazes 1 to 4 stand side by side. Each is symmetric, so only its left half is written.
# "#" is a wall or the pen, "." a pill, "o" a power pill and "_" a bare corridor.
_HALVES = """
##############  ##############  ##############  ##############
#......##.....  _______##.....  #.........##..  #.............
#o####.##.####  ######_##.####  #.#######.##.#  #.##.####.####
#.####.##.####  ######_##.####  #o#######.##.#  #o##.####.####
#.............  #o...........#  #.##.........#  #.##.####.##..
###.##.#####.#  #.#######.##.#  #.##.##.####.#  #.##......##.#
###.##.#####.#  #.#######.##.#  #....##.####.#  #.####.##.##.#
###.##.#####.#  #.##......##.#  ####.##.####.#  #.####.##.##.#
___.##.......#  #.##.####_##..  ####.##.......  #......##....#
###.#####_####  #.##.####_####  _....####_####  ###.########_#
###.#####_####  #......##_####  #.##_####_####  ###.########_#
###.__________  ######.##_____  #.##__________  ###....##_____
###.#####_####  ######.##_####  #.####_##_####  ###_##.##_####
###.#####_####  #......##_####  #.####_##_####  ____##.##_####
###.##____####  #.####.##_####  #._____##_####  ######.___####
###.##_##_####  #.####.___####  #.##_####_####  ######.##_####
###.##_##_####  #...##.##_####  #.##_####_####  ____##.##_####
___.___##_____  ###.##.##_____  #.##__________  ###_##.##_____
###.########_#  ###.##.####_##  #.####_#####_#  ###....#####_#
###.########_#  ###.##.####_##  #.####_#####_#  ###.##.#####_#
###.......___#  ###.........##  #......##....#  ###.##....___#
###.#####.####  ###.#######.##  ###.##.##.####  ###.#####.##_#
###.#####.####  ###.#######.##  ###.##.##.####  ###.#####.##_#
#............_  ___....##...__  #o..##......._  #.........##__
#.####.#####.#  ###.##.##.####  #.####.#####.#  #.####.##.####
#.####.#####.#  ###.##.##.####  #.####.#####.#  #.####.##.####
#.####.##....#  #o..##.......#  #......##....#  #.##...##.....
#o####.##.####  #.####.#####.#  #.####.##.####  #o##.#######.#
#.####.##.####  #.####.#####.#  #.####.##.####  #.##.#######.#
#.............  #.............  #......##.....  #............#
##############  ##############  ##############  ##############
"""


def _read_mazes() -> NDArray[np.str_]:
    """The character of each tile, as [maze, row, column]."""
    tiles = np.full((4, ROWS, COLUMNS), "#")
    for row, line in enumerate(_HALVES.strip().splitlines(), FIRST_ROW):
        for maze, half in enumerate(line.split()):
            tiles[maze, row] = list(half + half[::-1])
    return tiles


_TILES = _read_mazes()

CORRIDORS: NDArray[np.bool_] = _TILES != "#"
"""[maze from 0, row, column]: whether Ms. Pac-Man can enter the tile."""

PILLS: NDArray[np.int8] = (_TILES == ".").astype(np.int8) - (_TILES == "o").astype(np.int8)
"""[maze from 0, row, column]: 1 for a pill and -1 for a power pill, before any is eaten."""


def maze_of_level(level: int) -> int:
    """The maze, 1 to 4, of a level. From level 6, mazes 3 and 4 take turns for four levels."""
    if level <= 2:
        return 1
    if level <= 5:
        return 2
    return 3 + (level - 6) // 4 % 2
