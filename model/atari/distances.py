"""How long she takes from one place to another, in ticks of two frames."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DOWN, DX, DY, RIGHT
from mspacbot.model.jit import kernel
from mspacbot.model.records import Record

from .ghosts import DOOR_Y, PEN_BOTTOM, PEN_LEFT, PEN_RIGHT
from .grid import EXITS, GRID_X, MIDDLE, OFF_GRID, SPAN
from .mazes import PILL_X, PILL_Y, WIDTH
from .state import signed

FAR = 255
_TICKS = np.array([1 / 2, 2 / 3])  # a pixel: up or down, and across
_X, _Y = np.tile(GRID_X, len(PILL_Y)), np.repeat(PILL_Y, SPAN)


def _neighbours() -> NDArray[np.int64]:
    ordered = np.argsort(GRID_X)
    table = np.zeros((OFF_GRID, 4), np.int64)
    for point in range(OFF_GRID):
        row, column = divmod(point, SPAN)
        rank = int(np.flatnonzero(ordered == column)[0])
        for way in range(4):
            across = ordered[(rank + int(DX[way])) % SPAN]
            table[point, way] = (row + int(DY[way])) % len(PILL_Y) * SPAN + across
    return table


NEIGHBOUR = _neighbours()
"""[point, way]: the next point, whether or not a wall is between."""


def _distances(exits: NDArray[np.uint8]) -> NDArray[np.uint8]:
    table = np.full((OFF_GRID, OFF_GRID), FAR, np.float32)
    np.fill_diagonal(table, 0)
    for way in DOWN, RIGHT:
        here = np.flatnonzero(exits >> way & 1)
        there = NEIGHBOUR[here, way]
        pixels = (_X[there] - _X[here]) % WIDTH + _Y[there] - _Y[here]
        table[here, there] = table[there, here] = pixels * _TICKS[way & 1]
    for via in np.flatnonzero(exits):
        np.minimum(table, table[:, via, None] + table[via], out=table)
    return table.round().astype(np.uint8)


def _nearest(exits: NDArray[np.uint8]) -> NDArray[np.int16]:
    points = np.flatnonzero(exits)
    y, x = np.mgrid[0:172:2, 0:164:2]
    x = np.where((x > PEN_LEFT - 2) & (x < PEN_RIGHT + 2) & (y > DOOR_Y) & (y <= PEN_BOTTOM), -1, x)
    x, y = np.where(x < 0, MIDDLE, x), np.where(x < 0, DOOR_Y, y)
    gaps = abs(x[..., None] - _X[points]) + abs(y[..., None] - _Y[points])
    return points[gaps.argmin(-1)].astype(np.int16)


DISTANCE = np.array([_distances(exits) for exits in EXITS])
"""[maze, point, point]"""
_NEAREST = np.array([_nearest(exits) for exits in EXITS])
POINT_X, POINT_Y = _X.astype(np.int16), _Y.astype(np.int16)
PILL_POINT = np.array(
    [[nearest[y // 2, x // 2] for y in PILL_Y for x in PILL_X] for nearest in _NEAREST]
)
"""[maze, pill]"""


@kernel
def point_near(maze: int, x: int, y: int) -> int:
    """The nearest that is in a corridor. For the pen, that is its door."""
    return signed(_NEAREST[maze, y >> 1, x >> 1])


@kernel
def point_of(maze: int, actor: Record) -> int:
    return point_near(maze, actor.x, actor.y)


@kernel
def distance(maze: int, a: int, b: int) -> int:
    return signed(DISTANCE[maze, a, b])


@kernel
def way_towards(maze: int, point: int, goal: int, sign: int) -> int:
    """The way out of a point that leads nearest to a goal, or with `sign` -1 farthest."""
    best, least = 0, 2 * FAR
    for way in range(4):
        if EXITS[maze, point] >> way & 1:
            ticks = sign * distance(maze, NEIGHBOUR[point, way], goal)
            if ticks < least:
                best, least = way, ticks
    return best


@kernel
def steer(maze: int, pac: Record, goal: int, sign: int) -> int:
    """The stick that takes her towards a point, or with `sign` -1 away from it."""
    point = point_of(maze, pac)
    way = way_towards(maze, point, goal, sign)
    dx, dy = POINT_X[point] - signed(pac.x), POINT_Y[point] - signed(pac.y)
    if dx * DX[pac.dir] + dy * DY[pac.dir] < 0 and (point == goal or (way ^ pac.dir) & 1):
        return pac.dir ^ 2  # she has passed the turn
    return way
