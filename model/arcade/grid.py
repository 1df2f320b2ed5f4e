"""The arcade mazes as tables for compiled code, and the arithmetic of tiles and pixels.

Compiled code names a tile by one number, `row * WIDTH + col + 2`. Each row has two more columns at
either end than the screen has, where the tunnels run off it, so `col` goes from -2 to 29. A table's
`maze` is `State.maze`, from 0.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DX, DY
from mspacbot.model.geometry import Positioned, has_exit
from mspacbot.model.jit import kernel
from mspacbot.model.records import signed

from . import mazes

TILE_PIXELS = 8
TILE_SHIFT = 3
"""`x >> TILE_SHIFT` is a pixel's column, and likewise y gives its row."""
TILE_MASK = TILE_PIXELS - 1
"""`x & TILE_MASK` is a pixel's place within its tile."""
CENTRE_X, CENTRE_Y = 3, 4
"""The place of a tile's centre within it."""

_HIDDEN_COLUMNS = 2  # A row has so many beyond each edge of the screen.
_HIDDEN_PIXELS = _HIDDEN_COLUMNS * TILE_PIXELS
_ROW_SHIFT = 5

WIDTH = 1 << _ROW_SHIFT
"""The tiles in a row. They span 256 pixels, so x wraps as the byte that holds it on the machine."""
TILES = mazes.ROWS * WIDTH
FAR = 255
"""The distance to or from a tile that is no corridor."""


def _by_tile(grids: NDArray[np.generic], mode: str) -> NDArray[np.generic]:
    """Turn [maze, row, column] into [maze, tile]. `mode` tells `np.pad` what the tunnels hold."""
    margins = (0, 0), (0, 0), (_HIDDEN_COLUMNS, _HIDDEN_COLUMNS)
    return np.pad(grids, margins, mode).reshape(4, TILES)  # type: ignore[call-overload]


def _neighbours() -> NDArray[np.int16]:
    rows, cols = np.divmod(np.arange(TILES)[:, None], WIDTH)
    return ((rows + DY) % mazes.ROWS * WIDTH + (cols + DX) % WIDTH).astype(np.int16)


OPEN = _by_tile(mazes.CORRIDORS, "edge").astype(np.bool_)
"""[maze, tile]: whether it is a corridor."""

NEIGHBOUR = _neighbours()
"""[tile, direction]: the next tile, wall or not, wrapping at the tunnels. NONE gives the same."""


def _exits() -> NDArray[np.uint8]:
    bits = np.where(OPEN[:, NEIGHBOUR[:, :4]], 1 << np.arange(4), 0)
    return np.where(OPEN, bits.sum(axis=2), 0).astype(np.uint8)


EXITS = _exits()
"""[maze, tile]: its set of exits, in which bit `d` is set if direction `d` leads to a corridor."""

PILL_KIND = _by_tile(mazes.PILLS, "constant").astype(np.int8)
"""[maze, tile]: 1 for a pill and -1 for a power pill, before any is eaten."""

PILL_COUNT = np.count_nonzero(PILL_KIND, axis=1).astype(np.uint8)
"""[maze]: how many pills it has, power pills included."""

NO_PILL = 255
PILL_INDEX = np.where(PILL_KIND, (PILL_KIND != 0).cumsum(axis=1) - 1, NO_PILL).astype(np.uint8)
"""[maze, tile]: its pill's bit in `State.pills`, or `NO_PILL`, which is a bit that is never set."""

PILL_TILE = np.argsort(PILL_KIND == 0, axis=1, kind="stable")[:, : NO_PILL + 1].astype(np.int16)
"""[maze, bit]: the inverse of `PILL_INDEX`, for bits below `PILL_COUNT`."""

POWER_TILES = np.nonzero(PILL_KIND < 0)[1].reshape(4, 4).astype(np.int16)
"""[maze, 0 to 3]: the tiles of its power pills, in reading order."""

NEAR_POWER = np.count_nonzero((PILL_KIND < 0)[:, NEIGHBOUR], axis=2) > 0
"""[maze, tile]: whether it is one of `POWER_TILES`, or next to one."""

NODES = int(OPEN.sum(axis=1).max()) + 1
NODE = np.where(OPEN, OPEN.cumsum(axis=1) - 1, NODES - 1).astype(np.int16)
"""[maze, tile]: its number among the corridors, which keeps `DISTANCE` small. Walls share the last
of the `NODES` numbers."""


def _distances() -> NDArray[np.uint8]:
    """Run a breadth-first search from every corridor tile at once."""
    table = np.full((4, NODES, NODES), FAR, np.uint8)
    for maze in range(4):
        neighbours = NODE[maze][NEIGHBOUR[OPEN[maze], :4]]  # Its shape is (corridors, 4).
        corridors = len(neighbours)
        # This is indexed by [node, start]. The rows that stand for walls are never reached.
        reached = np.eye(NODES, corridors, dtype=np.bool_)
        steps = np.zeros((corridors, corridors), np.uint8)
        while not reached[:corridors].all():
            steps += (~reached[:corridors]).astype(np.uint8)
            reached[:corridors] |= reached[neighbours.T].any(axis=0)
        table[maze, :corridors, :corridors] = steps
    return table


DISTANCE = _distances()
"""[maze, node, node]: the steps from tile to tile along the corridors."""

_SLOW_TUNNELS = {0: {11: 3, 20: 3}, 1: {4: 7, 26: 3}}
"""By maze and by a tunnel's row: how many tiles are slow at each edge of the screen."""


def _slow_tiles() -> NDArray[np.bool_]:
    slow = np.zeros((4, mazes.ROWS, mazes.COLUMNS), np.bool_)
    for maze, tunnels in _SLOW_TUNNELS.items():
        for row, length in tunnels.items():
            slow[maze, row, :length] = slow[maze, row, -length:] = True
    return _by_tile(slow, "constant").astype(np.bool_)


SLOW = _slow_tiles()
"""[maze, tile]: whether it slows a ghost, on levels up to `levels.LAST_SLOW_TUNNEL_LEVEL`."""


@kernel
def tile_at(x: int, y: int) -> int:
    """The tile that holds a pixel."""
    return (y >> TILE_SHIFT) * WIDTH + ((x + _HIDDEN_PIXELS) >> TILE_SHIFT)


@kernel
def tile_of(col: int, row: int) -> int:
    """The tile in a column and a row. The column wraps through the tunnel."""
    return row * WIDTH + ((col + _HIDDEN_COLUMNS) & (WIDTH - 1))


@kernel
def col_of(tile: int) -> int:
    """A tile's column, from -2 to 29."""
    return (tile & (WIDTH - 1)) - _HIDDEN_COLUMNS


@kernel
def row_of(tile: int) -> int:
    """The row that a tile's number stands for."""
    return tile >> _ROW_SHIFT


@kernel
def centre_of(tile: int) -> tuple[int, int]:
    """The x and y of a tile's centre."""
    return col_of(tile) * TILE_PIXELS + CENTRE_X, row_of(tile) * TILE_PIXELS + CENTRE_Y


@kernel
def wrap(x: int) -> int:
    """Bring x back into the range from -16 to 239, as a tunnel does."""
    return ((x + _HIDDEN_PIXELS) & 255) - _HIDDEN_PIXELS


@kernel
def across(to_x: int, from_x: int) -> int:
    """`to_x - from_x`, measured through the tunnel if that is shorter: from -128 to 127."""
    return ((to_x - from_x + 128) & 255) - 128


@kernel
def gap_to(thing: Positioned, x: int, y: int) -> int:
    """The Manhattan distance to a point, in pixels. It ignores walls, and wraps in x."""
    return abs(across(thing.x, x)) + abs(thing.y - y)


@kernel
def gap(a: Positioned, b: Positioned) -> int:
    """The Manhattan distance between two things, in pixels. It ignores walls, and wraps in x."""
    return gap_to(a, b.x, b.y)


@kernel
def in_tunnel(col: int) -> bool:
    """Whether a column is at an edge of the screen or beyond it, where nobody can turn."""
    return col <= 0 or col >= mazes.COLUMNS - 1


@kernel
def can_go(maze: int, tile: int, direction: int) -> bool:
    """Whether a direction leads from a tile to a corridor. NONE never does."""
    return has_exit(EXITS[maze, tile], direction)


@kernel
def distance(maze: int, a: int, b: int) -> int:
    """The steps along the corridors between two tiles, or `FAR` if either is a wall."""
    return signed(DISTANCE[maze, NODE[maze, a], NODE[maze, b]])
