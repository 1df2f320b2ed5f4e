"""Shortest paths between the points of the Atari mazes, for the planners and the overlay.

Ms. Pac-Man goes faster up and down than across, so a distance here is a time: the number of her
moves, of which she makes one in two frames. It leaves out what pills cost her. The cartridge's own
rules use none of this. `grid.py` says what a point is.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DOWN, DX, DY, RIGHT, UP
from mspacbot.model.geometry import Positioned, has_exit, is_horizontal, opposite
from mspacbot.model.jit import kernel
from mspacbot.model.records import signed

from .ghosts import DOOR_Y, PEN_BOTTOM, PEN_LEFT, PEN_RIGHT
from .grid import EXITS, GRID_X, MIDDLE, MOST_X, OFF_GRID, SPAN
from .mazes import MAZE_HEIGHT, PILL_X, PILL_Y, ROWS, WIDTH
from .state import PacState

FAR = 255
"""The distance to or from a point that is inside a wall."""
TOWARDS, AWAY = 1, -1
"""The values of the argument `sign` below."""

_MOVES_PER_PIXEL = {DOWN: 1 / 2, RIGHT: 2 / 3}
_CELL = 2  # The table of nearest points has one entry for each square of so many pixels.

POINT_X = np.tile(GRID_X, ROWS).astype(np.int16)
POINT_Y = np.repeat(PILL_Y, SPAN).astype(np.int16)
"""[point]: its x and its y."""


def _neighbours() -> NDArray[np.int64]:
    columns = np.argsort(GRID_X).tolist()  # They are in order from left to right.
    table = np.zeros((OFF_GRID, 4), np.int64)
    for point in range(OFF_GRID):
        row, column = divmod(point, SPAN)
        for direction in range(4):
            next_column = columns[(columns.index(column) + int(DX[direction])) % SPAN]
            next_row = (row + int(DY[direction])) % ROWS
            table[point, direction] = next_row * SPAN + next_column
    return table


NEIGHBOUR = _neighbours()
"""[point, direction]: the next point, whether or not a wall is between."""


def _distances(exits: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Run the Floyd-Warshall algorithm on one maze."""
    table = np.full((OFF_GRID, OFF_GRID), FAR, np.float32)
    np.fill_diagonal(table, 0)
    for direction, moves_per_pixel in _MOVES_PER_PIXEL.items():
        here = np.flatnonzero(exits >> direction & 1)
        there = NEIGHBOUR[here, direction]
        pixels = (POINT_X[there] - POINT_X[here]) % WIDTH + POINT_Y[there] - POINT_Y[here]
        table[here, there] = table[there, here] = pixels * moves_per_pixel
    for via in np.flatnonzero(exits):
        np.minimum(table, table[:, via, None] + table[via], out=table)
    return table.round().astype(np.uint8)


def _nearest_points(exits: NDArray[np.uint8]) -> NDArray[np.int16]:
    y, x = np.mgrid[0:MAZE_HEIGHT:_CELL, 0 : MOST_X + 1 : _CELL]
    in_pen = (x > PEN_LEFT - _CELL) & (x < PEN_RIGHT + _CELL) & (y > DOOR_Y) & (y <= PEN_BOTTOM)
    x, y = np.where(in_pen, MIDDLE, x), np.where(in_pen, DOOR_Y, y)
    points = np.flatnonzero(exits)
    gaps = abs(x[..., None] - POINT_X[points]) + abs(y[..., None] - POINT_Y[points])
    return points[gaps.argmin(axis=-1)].astype(np.int16)


DISTANCE = np.array([_distances(exits) for exits in EXITS])
"""[maze, point, point]: her moves from one to the other."""
_NEAREST = np.array([_nearest_points(exits) for exits in EXITS])
"""[maze, y // 2, x // 2]: the nearest point that is in a corridor."""
PILL_POINT = np.array(
    [[nearest[y // _CELL, x // _CELL] for y in PILL_Y for x in PILL_X] for nearest in _NEAREST]
)
"""[maze, pill]: the point that is nearest to a pill."""


@kernel
def point_near(maze: int, x: int, y: int) -> int:
    """The corridor's point nearest to a position in the maze. For the pen, that is its door."""
    return signed(_NEAREST[maze, y >> 1, x >> 1])


@kernel
def point_of(maze: int, actor: Positioned) -> int:
    """The corridor's point nearest to an actor or to the fruit."""
    return point_near(maze, actor.x, actor.y)


@kernel
def distance(maze: int, a: int, b: int) -> int:
    """The moves that Ms. Pac-Man needs between two points, at two frames a move."""
    return signed(DISTANCE[maze, a, b])


@kernel
def way_towards(maze: int, point: int, goal: int, sign: int) -> int:
    """The exit of a point that leads nearest to a goal, or with `sign` AWAY farthest from it."""
    best, least = UP, 2 * FAR
    for direction in range(4):
        if has_exit(EXITS[maze, point], direction):
            cost = sign * distance(maze, NEIGHBOUR[point, direction], goal)
            if cost < least:
                best, least = direction, cost
    return best


@kernel
def steer(maze: int, pac: PacState, goal: int, sign: int) -> int:
    """Choose the stick that takes Ms. Pac-Man towards a point, or away from it.

    Args:
        maze: `State.maze`.
        pac: Ms. Pac-Man, who may be between two points.
        goal: The point.
        sign: TOWARDS or AWAY.

    Returns:
        A direction, never NONE.
    """
    point = point_of(maze, pac)
    direction = way_towards(maze, point, goal, sign)
    dx, dy = POINT_X[point] - signed(pac.x), POINT_Y[point] - signed(pac.y)
    has_passed_point = dx * DX[pac.dir] + dy * DY[pac.dir] < 0
    must_turn_there = is_horizontal(direction) != is_horizontal(pac.dir)
    if has_passed_point and (point == goal or must_turn_there):
        return opposite(pac.dir)
    return direction
