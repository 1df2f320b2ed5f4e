"""The grid of points at which actors may turn, and the ways between them."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DOWN, DX, DY, LEFT, RIGHT, UP
from mspacbot.model.jit import kernel
from mspacbot.model.records import Record

from .mazes import CELL_WIDTH, LAYOUTS, PILL_X, PILL_Y, ROWS, WIDTH
from .state import signed

MIDDLE = 80
LEAST_X, MOST_X = 4, 163
GRID_X = (*(x for x in PILL_X if x != 86), MIDDLE, 158)
"""The last lies in the tunnels."""
SPAN = len(GRID_X)
OFF_GRID = SPAN * ROWS
"""A point is `row * SPAN + column`. Anywhere between points gives this or more."""


def _is_open(row: str, left: int, right: int) -> bool:
    """Whether she fits everywhere from one x to another, through the tunnel if need be."""
    reach = 4 if left == right == MIDDLE else 6
    pixels = range(left - reach, left + (right - left) % WIDTH + reach)
    return all(row[x % WIDTH // CELL_WIDTH] not in "#-" for x in pixels)


def _exits(layout: tuple[str, ...]) -> NDArray[np.uint8]:
    exits = np.zeros((ROWS, SPAN), np.uint8)
    ordered = sorted(GRID_X)
    for row, cells in enumerate(layout):
        for x, beyond in zip(ordered, np.roll(ordered, -1), strict=True):
            column = GRID_X.index(x)
            if _is_open(cells, x, beyond):
                exits[row, column] |= 1 << RIGHT
                exits[row, GRID_X.index(beyond)] |= 1 << LEFT
            if row and _is_open(cells, x, x) and _is_open(layout[row - 1], x, x):
                exits[row, column] |= 1 << UP
                exits[row - 1, column] |= 1 << DOWN
    return exits.ravel()


def _index(places: tuple[int, ...], scale: int) -> NDArray[np.int16]:
    table = np.full(256, OFF_GRID, np.int16)
    table[list(places)] = np.arange(len(places)) * scale
    return table


EXITS = np.array([_exits(layout) for layout in LAYOUTS])
"""[maze, point]: the ways out, as bits."""
_COLUMN, _ROW = _index(GRID_X, 1), _index(PILL_Y, SPAN)


@kernel
def point_at(x: int, y: int) -> int:
    return _COLUMN[x] + _ROW[y]


@kernel
def wrap(x: int) -> int:
    return MOST_X if x < LEAST_X else LEAST_X if x > MOST_X else x


@kernel
def advance(actor: Record, way: int) -> None:
    """Move it one pixel."""
    actor.x = wrap(signed(actor.x) + DX[way])
    actor.y += DY[way]


@kernel
def gap(a: Record, b: Record) -> int:
    """Pixels across plus pixels down. The cartridge does not see through a tunnel."""
    return abs(signed(a.x) - signed(b.x)) + abs(signed(a.y) - signed(b.y))
