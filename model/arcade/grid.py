"""The mazes as tables for compiled code.

A tile is one number, `row * WIDTH + col + 2`: each row has two more columns at either end, where
the tunnels run off the screen. Every table is indexed first by `State.maze`.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DX, DY
from mspacbot.model.jit import kernel
from mspacbot.model.records import Record

from . import mazes

WIDTH = 32
TILES = mazes.ROWS * WIDTH
FAR = 255
"""The distance to or from a tile that is no corridor."""


def _widen(tiles: NDArray[np.generic], mode: str) -> NDArray[np.generic]:
    return np.pad(tiles, ((0, 0), (0, 0), (2, 2)), mode).reshape(4, TILES)  # type: ignore[call-overload]


def _neighbours() -> NDArray[np.int16]:
    rows, cols = np.divmod(np.arange(TILES)[:, None], WIDTH)
    return ((rows + DY) % mazes.ROWS * WIDTH + (cols + DX) % WIDTH).astype(np.int16)


OPEN = _widen(mazes.CORRIDORS, "edge").astype(np.bool_)
"""[maze, tile]: it is a corridor."""

NEIGHBOUR = _neighbours()
"""[tile, direction]: the next tile, wall or not, wrapping at the tunnels."""

EXITS = ((OPEN[:, NEIGHBOUR[:, :4]] << np.arange(4)).sum(2) * OPEN).astype(np.uint8)
"""[maze, tile]: bit `d` is set where direction `d` leads to a corridor."""

PILL_KIND = _widen(mazes.PILLS, "constant").astype(np.int8)
"""[maze, tile]: 1 for a pill and -1 for a power pill in a fresh maze."""

PILL_COUNT = np.count_nonzero(PILL_KIND, axis=1).astype(np.uint8)

NO_PILL = 255
PILL_INDEX = np.where(PILL_KIND, (PILL_KIND != 0).cumsum(1) - 1, NO_PILL).astype(np.uint8)
"""[maze, tile]: its bit in `State.pills`. Bit `NO_PILL` is never set."""

PILL_TILE = np.argsort(PILL_KIND == 0, axis=1, kind="stable")[:, :256].astype(np.int16)
"""[maze, bit]: the inverse of `PILL_INDEX`, below `PILL_COUNT`."""

POWER_TILES = np.nonzero(PILL_KIND < 0)[1].reshape(4, 4).astype(np.int16)
"""[maze, 0 to 3]."""

NEAR_POWER = np.count_nonzero((PILL_KIND < 0)[:, NEIGHBOUR], axis=2) > 0
"""[maze, tile]: it is, or is next to, the place of a power pill."""

NODES = int(OPEN.sum(1).max()) + 1
NODE = np.where(OPEN, OPEN.cumsum(1) - 1, NODES - 1).astype(np.int16)
"""[maze, tile]: corridors numbered densely. All other tiles share the last number."""


def _distances() -> NDArray[np.uint8]:
    """A breadth-first search from every corridor tile at once."""
    table = np.full((4, NODES, NODES), FAR, np.uint8)
    for maze in range(4):
        around = NODE[maze][NEIGHBOUR[OPEN[maze], :4]]
        count = len(around)
        reached = np.eye(NODES, count, dtype=np.bool_)
        steps = np.zeros((count, count), np.uint8)
        while not reached[:count].all():
            steps += ~reached[:count]
            reached[:count] |= reached[around.T].any(0)
        table[maze, :count, :count] = steps
    return table


DISTANCE = _distances()
"""[maze, node, node]: steps along the corridors."""


def _slow_tiles() -> NDArray[np.bool_]:
    slow = np.zeros((4, mazes.ROWS, mazes.COLUMNS), np.bool_)
    for maze, row, length in (0, 11, 3), (0, 20, 3), (1, 4, 7), (1, 26, 3):
        slow[maze, row, :length] = slow[maze, row, -length:] = True
    return _widen(slow, "constant").astype(np.bool_)


SLOW = _slow_tiles()
"""[maze, tile]: the stretches of tunnel that slow a ghost, on the levels where any do."""


@kernel
def tile_at(x: int, y: int) -> int:
    """The tile that holds a pixel."""
    return (y >> 3) * WIDTH + ((x + 16) >> 3)


@kernel
def tile_of(col: int, row: int) -> int:
    return row * WIDTH + ((col + 2) & (WIDTH - 1))


@kernel
def col_of(tile: int) -> int:
    """From -2 to 29."""
    return (tile & (WIDTH - 1)) - 2


@kernel
def row_of(tile: int) -> int:
    return tile >> 5


@kernel
def centre_of(tile: int) -> tuple[int, int]:
    return col_of(tile) * 8 + 3, row_of(tile) * 8 + 4


@kernel
def wrap(x: int) -> int:
    """Bring x back into -16 to 239."""
    return ((x + 16) & 255) - 16


@kernel
def across(to_x: int, from_x: int) -> int:
    """The signed distance in x, through the tunnel if that is shorter."""
    return ((to_x - from_x + 128) & 255) - 128


@kernel
def gap_to(thing: Record, x: int, y: int) -> int:
    """Pixels across plus pixels down from anything with an x and a y to a point."""
    return abs(across(thing.x, x)) + abs(thing.y - y)


@kernel
def gap(a: Record, b: Record) -> int:
    return gap_to(a, b.x, b.y)


@kernel
def in_tunnel(col: int) -> bool:
    """From the screen's edge columns outwards, nobody can turn."""
    return col <= 0 or col >= mazes.COLUMNS - 1


@kernel
def can_go(maze: int, tile: int, direction: int) -> bool:
    return EXITS[maze, tile] >> direction & 1 != 0


@kernel
def distance(maze: int, a: int, b: int) -> int:
    """Steps along the corridors between two tiles, or `FAR`."""
    return np.int64(DISTANCE[maze, NODE[maze, a], NODE[maze, b]])  # type: ignore[return-value]
