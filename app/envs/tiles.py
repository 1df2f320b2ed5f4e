"""An edition's mazes as tables, from which compiled code makes the `grid` and `objects`.

Every maze is placed in the middle of a square of `SIDE` by `SIDE` tiles, so that both editions have
observations of one shape. The tables use three kinds of index:

- A *tile* is `row * SIDE + column` in that square.
- A *node* numbers the corridor tiles of one maze from 0, which keeps the table of distances small.
  All other tiles share the last number, the *wall node*, to and from which no path leads.
- A *direction* is 0 to 3 in the order of the environment's actions: up, right, left, down. The
  model's direction *codes* have another order.

All distances are found once, by a breadth-first search in each direction from each node.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.view import Figure, View
from mspacbot.editions import edition_named
from mspacbot.model.arcade import grid as arcade
from mspacbot.model.atari import mazes as atari
from mspacbot.model.atari.tiling import OPEN, TILE_X
from mspacbot.model.codes import DOWN, DX, DY, LEFT, RIGHT, UP
from mspacbot.model.jit import jit, kernel

from .settings import STICKS

SIDE = 36
"""The square's side in tiles. It is the arcade's height, and the least that Stable-Baselines3's CNN
takes."""
FAR = 255
"""The distance to whatever cannot be reached."""

MOST_PILLS = int(arcade.PILL_COUNT.max())
"""The pills of the fullest maze, including its power pills."""
PILL_SLOTS = 256
"""The pills that `View.pills` has room for. The tables of pills are padded to this length."""

_CODE_OF_DIRECTION = STICKS[1:]
DIRECTION_OF_CODE = np.argsort(_CODE_OF_DIRECTION)
"""[the model's code for a direction]: that direction, in the order of the actions."""
OPPOSITE_OF_CODE = np.empty_like(DIRECTION_OF_CODE)
"""[the model's code for a direction]: the opposite direction, in the order of the actions."""
OPPOSITE_OF_CODE[[UP, LEFT, DOWN, RIGHT]] = DIRECTION_OF_CODE[[DOWN, RIGHT, UP, LEFT]]

_ARCADE_TILE = 8
"""The side of the arcade's tiles, in pixels."""
LEAST_X = -2 * _ARCADE_TILE
"""The x at which the tables of pixels begin. The arcade's tunnels run two tiles off the screen."""
_PIXELS = 512
"""The length of the tables of pixels, which is a power of two that is larger than any screen."""
_PIXEL_MASK = _PIXELS - 1
"""AND-ing an index with this keeps it within those tables, as compiled code checks no bounds."""
_JUST_INSIDE = 0.01
"""A position beyond the maze's far edge is moved this share of a tile inside it, so that it rounds
down to the last row or column."""


class Tiles(NamedTuple):
    """The mazes of one edition. The module's docstring explains tiles, nodes and directions."""

    column_of_x: NDArray[np.float32]
    """[x - LEAST_X]: the pixel's position across the square, in tiles. Its whole part is the
    column."""
    row_of_y: NDArray[np.float32]
    """[y]: the pixel's position down the square, in tiles. Its whole part is the row."""
    in_view: NDArray[np.bool_]
    """[x - LEAST_X]: whether a sprite there is far enough out of the tunnels to be recognised."""
    node: NDArray[np.uint16]
    """[maze, tile]: the tile's node."""
    neighbour: NDArray[np.uint16]
    """[maze, node, direction]: the next node in that direction, which may be the wall node."""
    distance: NDArray[np.uint8]
    """[maze, from node, direction, to node]: the length in tiles of the shortest path that sets out
    in that direction and never comes back through its start. It is `FAR` if there is none."""
    pill_tile: NDArray[np.int16]
    """[maze, pill]: the pill's tile. Pills are numbered in reading order, as in `View.pills`."""
    pill_count: NDArray[np.int64]
    """[maze]: the number of pills in the full maze, including its power pills."""
    power_pills: NDArray[np.int64]
    """[maze, 0 to 3]: the numbers of the pills that are power pills."""
    pill_distance: NDArray[np.uint8]
    """[maze, from node, direction, pill]: the `distance` to a pill, or `FAR` for an unused slot."""


@kernel
def column_of(tiles: Tiles, actor: Figure) -> float:
    """An actor's position across the square, in tiles."""
    return tiles.column_of_x[(actor.x - LEAST_X) & _PIXEL_MASK]


@kernel
def row_of(tiles: Tiles, actor: Figure) -> float:
    """An actor's position down the square, in tiles."""
    return tiles.row_of_y[actor.y & _PIXEL_MASK]


@kernel
def tile_of(tiles: Tiles, actor: Figure) -> int:
    """The tile that an actor is on."""
    return int(row_of(tiles, actor)) * SIDE + int(column_of(tiles, actor))


@kernel
def shows_fruit(tiles: Tiles, view: View) -> bool:
    """Whether there is a fruit, far enough out of its tunnel for a player to tell its kind."""
    return view.fruit.shown and tiles.in_view[(view.fruit.x - LEAST_X) & _PIXEL_MASK]


class _Layout(NamedTuple):
    """How an edition's screen divides into tiles, before the maze is placed in the square."""

    is_corridor: NDArray[np.bool_]
    """[maze, row, column]: whether Ms. Pac-Man can walk there."""
    column_of_x: NDArray[np.float64]
    """For each x that was asked about, its position across the maze, in tiles."""
    row_of_y: NDArray[np.float64]
    """For each y that was asked about, its position down the maze, in tiles."""


def _arcade_layout(x: NDArray[np.int64], y: NDArray[np.int64]) -> _Layout:
    """The arcade's own tiles, including those where its tunnels run off the screen."""
    return _Layout(
        is_corridor=arcade.OPEN.reshape(len(arcade.OPEN), -1, arcade.WIDTH),
        column_of_x=(x - LEAST_X + 0.5) / _ARCADE_TILE,  # The half is for the pixel's centre.
        row_of_y=(y + 0.5) / _ARCADE_TILE,
    )


def _atari_layout(x: NDArray[np.int64], y: NDArray[np.int64]) -> _Layout:
    """The tiles that `model/atari/tiling.py` lays over the Atari's mazes, which have none."""
    return _Layout(
        is_corridor=OPEN,
        column_of_x=np.interp(x % atari.WIDTH, TILE_X, np.arange(len(TILE_X)) + 0.5),
        row_of_y=np.interp(y, atari.PILL_Y, np.arange(atari.ROWS) + 0.5),
    )


_LAYOUTS = {"arcade": _arcade_layout, "atari": _atari_layout}


@cache
def full_mazes(edition_name: str) -> NDArray[np.int8]:
    """`Observation.pills` for each maze before any is eaten, with shape [maze, row, column]."""
    edition = edition_named(edition_name)
    return np.array([edition.pills(1 + maze) for maze in range(edition.mazes)])


@cache
def tiles_of(edition_name: str) -> Tiles:
    """Build the tables of the edition "arcade" or "atari". All callers share one copy."""
    edition = edition_named(edition_name)
    all_x, all_y = np.arange(_PIXELS) + LEAST_X, np.arange(_PIXELS)
    layout = _LAYOUTS[edition_name](all_x, all_y)

    # Place the maze in the middle of the square.
    mazes, rows, columns = layout.is_corridor.shape
    top, left = (SIDE - rows) // 2, (SIDE - columns) // 2
    column_of_x = left + layout.column_of_x.clip(0, columns - _JUST_INSIDE)
    row_of_y = top + layout.row_of_y.clip(0, rows - _JUST_INSIDE)

    # Number the corridor tiles of each maze in reading order, and find the paths between them.
    wall_node = int(layout.is_corridor.sum(axis=(1, 2)).max())
    node_in_maze = np.full((mazes, rows, columns), wall_node, np.uint16)
    for maze, is_corridor in enumerate(layout.is_corridor):
        node_in_maze[maze, is_corridor] = np.arange(np.count_nonzero(is_corridor))
    node_in_square = np.full((mazes, SIDE, SIDE), wall_node, np.uint16)
    node_in_square[:, top : top + rows, left : left + columns] = node_in_maze
    node = node_in_square.reshape(mazes, -1)
    neighbour = _neighbours(node_in_maze, wall_node)
    distance = _distances(neighbour)

    # Find the tile of each pill. An unused slot stays on tile 0, which is outside every maze.
    pill_tile = np.zeros((mazes, PILL_SLOTS), np.int16)
    power_pills, pill_distance = [], []
    for maze, pills in enumerate(full_mazes(edition_name)):
        for pill, (row, column) in enumerate(np.argwhere(pills).tolist()):
            x, y = edition.pill_centre(row, column)
            pill_tile[maze, pill] = int(row_of_y[y]) * SIDE + int(column_of_x[x - LEAST_X])
        is_power_pill = pills[pills != 0] < 0
        power_pills.append(np.flatnonzero(is_power_pill))
        pill_nodes = node[maze, pill_tile[maze]]
        pill_distance.append(distance[maze][..., pill_nodes])

    return Tiles(
        column_of_x=column_of_x.astype(np.float32),
        row_of_y=row_of_y.astype(np.float32),
        in_view=np.isin(all_x, edition.visible),
        node=node,
        neighbour=neighbour,
        distance=distance,
        pill_tile=pill_tile,
        pill_count=np.count_nonzero(pill_tile, axis=1),
        power_pills=np.array(power_pills),
        pill_distance=np.array(pill_distance, order="C"),
    )


def _neighbours(node_in_maze: NDArray[np.uint16], wall_node: int) -> NDArray[np.uint16]:
    """Make `Tiles.neighbour` from each tile's node, given with shape [maze, row, column]."""
    mazes, _, columns = node_in_maze.shape
    neighbour = np.full((mazes, wall_node + 1, 4), wall_node, np.uint16)
    maze, row, column = np.nonzero(node_in_maze != wall_node)
    # Columns wrap round, for the tunnels, but rows do not. One more row of wall serves both as the
    # row below the last and, at index -1, as the row above the first.
    walled = np.pad(node_in_maze, ((0, 0), (0, 1), (0, 0)), constant_values=wall_node)
    for direction, code in enumerate(_CODE_OF_DIRECTION):
        next_node = walled[maze, row + DY[code], (column + DX[code]) % columns]
        neighbour[maze, node_in_maze[maze, row, column], direction] = next_node
    return neighbour


@jit
def _distances(neighbour: NDArray[np.uint16]) -> NDArray[np.uint8]:
    """Make `Tiles.distance` from `Tiles.neighbour`."""
    mazes, nodes, directions = neighbour.shape
    wall_node = nodes - 1
    table = np.full((mazes, nodes, directions, nodes), FAR, np.uint8)
    queue = np.empty(nodes, np.uint16)
    for maze, origin, direction in np.ndindex(mazes, nodes, directions):
        first = neighbour[maze, origin, direction]
        if first == wall_node:
            continue
        # The origin counts as visited but is never queued, so no path comes back through it.
        distance = table[maze, origin, direction]
        distance[origin], distance[first] = 0, 1
        queue[0] = first
        head, tail = 0, 1
        while head < tail:
            current = queue[head]
            head += 1
            for beyond in neighbour[maze, current]:
                if beyond != wall_node and distance[beyond] == FAR:
                    distance[beyond] = distance[current] + 1
                    queue[tail] = beyond
                    tail += 1
    return table
