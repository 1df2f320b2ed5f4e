"""The points of the Atari mazes at which actors may turn, and the exits of each.

The points lie in rows and columns, mostly where the pills are. Between two points an actor can only
go on, or turn back. Compiled code names a point by one number, `row * SPAN + column`, where the
column is an index into `GRID_X` and the row an index into `mazes.PILL_Y`.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DOWN, DX, DY, LEFT, RIGHT, UP
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit import kernel
from mspacbot.model.records import signed

from .mazes import CELL_WIDTH, LAYOUTS, PILL_X, PILL_Y, ROWS, WIDTH
from .state import GhostState, PacState

MIDDLE = 80
"""The x of the maze's middle, where the pen's door is."""
LEAST_X, MOST_X = 4, 163
"""A tunnel leads from either of these to the other."""
_PILL_X_WITHOUT_POINT = 86
_TUNNEL_POINT_X = 158
GRID_X = (*(x for x in PILL_X if x != _PILL_X_WITHOUT_POINT), MIDDLE, _TUNNEL_POINT_X)
"""[column]: the x of its points. The last two are out of order."""
SPAN = len(GRID_X)
OFF_GRID = SPAN * ROWS
"""The number of points. `point_at` gives this or more for a position between points."""

# An actor needs so many pixels that are free of wall on either side of it. In the middle column
# it needs fewer.
_CLEARANCE, _CLEARANCE_IN_MIDDLE = 6, 4


def _is_open(cells: str, left: int, right: int) -> bool:
    """Whether an actor fits at every x from `left` to `right`, in one row of a layout."""
    clearance = _CLEARANCE_IN_MIDDLE if left == right == MIDDLE else _CLEARANCE
    length = (right - left) % WIDTH  # It may lead through the tunnel.
    pixels = range(left - clearance, left + length + clearance)
    return all(cells[x % WIDTH // CELL_WIDTH] not in "#-" for x in pixels)


def _exits(layout: tuple[str, ...]) -> NDArray[np.uint8]:
    exits = np.zeros((ROWS, SPAN), np.uint8)
    left_to_right = sorted(GRID_X)
    for row, cells in enumerate(layout):
        for x, next_x in zip(left_to_right, np.roll(left_to_right, -1), strict=True):
            column = GRID_X.index(x)
            if _is_open(cells, x, next_x):
                exits[row, column] |= 1 << RIGHT
                exits[row, GRID_X.index(next_x)] |= 1 << LEFT
            if row > 0 and _is_open(cells, x, x) and _is_open(layout[row - 1], x, x):
                exits[row, column] |= 1 << UP
                exits[row - 1, column] |= 1 << DOWN
    return exits.ravel()


EXITS = np.array([_exits(layout) for layout in LAYOUTS])
"""[maze, point]: its set of exits, in which bit `d` is set if direction `d` is open."""


def _lookup(coordinates: tuple[int, ...], stride: int) -> NDArray[np.int16]:
    """[x or y]: what that coordinate adds to a point's number, or `OFF_GRID`."""
    table = np.full(256, OFF_GRID, np.int16)
    table[list(coordinates)] = np.arange(len(coordinates)) * stride
    return table


_PART_OF_X = _lookup(GRID_X, stride=1)
_PART_OF_Y = _lookup(PILL_Y, stride=SPAN)


@kernel
def point_at(x: int, y: int) -> int:
    """The point at exactly this position, or a number from `OFF_GRID` up if there is none."""
    return _PART_OF_X[x] + _PART_OF_Y[y]


@kernel
def wrap(x: int) -> int:
    """Take an x that has stepped off one end of a tunnel to the other end."""
    if x < LEAST_X:
        return MOST_X
    return LEAST_X if x > MOST_X else x


@kernel
def advance(actor: PacState | GhostState, direction: int) -> None:
    """Move an actor one pixel."""
    actor.x = wrap(signed(actor.x) + DX[direction])
    actor.y += DY[direction]


@kernel
def gap(a: Positioned, b: Positioned) -> int:
    """The Manhattan distance in pixels. As on the cartridge, it does not wrap through a tunnel."""
    return abs(signed(a.x) - signed(b.x)) + abs(signed(a.y) - signed(b.y))
