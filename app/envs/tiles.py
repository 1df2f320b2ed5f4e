"""An edition's mazes on the tiles that `grid` and `objects` use, as tables for compiled code.

A corridor tile is also a node, numbered densely within its maze. All other tiles share the last
number, from and to which no way leads. Ways are in the order of the actions.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.view import Figure, View
from mspacbot.editions import edition_named
from mspacbot.model.arcade import grid as arcade
from mspacbot.model.atari import mazes as atari
from mspacbot.model.atari.grid import MIDDLE
from mspacbot.model.codes import DX, DY
from mspacbot.model.jit import jit, kernel

from .settings import STICKS

SIDE = 36
"""Tiles down and across: the arcade's height, and the least that Stable-Baselines3's CNN takes."""
FAR = 255
WAY = np.argsort(STICKS[1:])
"""[direction's code]: its way."""
MOST_PILLS, PILL_BITS = int(arcade.PILL_COUNT.max()), 256
LEAST_X, PIXELS = -16, 512
"""The tables of places cover so many pixels, from this x and from y = 0."""
_LAST_PIXEL = PIXELS - 1  # masking with it is faster than a signed remainder


class Tiles(NamedTuple):
    across: NDArray[np.float32]
    down: NDArray[np.float32]
    """[pixel]: its place in tiles. The whole part is the column or the row."""
    in_view: NDArray[np.bool_]
    """[x]: a sprite there can be made out."""
    node: NDArray[np.uint16]
    """[maze, row * SIDE + column]."""
    neighbour: NDArray[np.uint16]
    """[maze, node, way]."""
    steps: NDArray[np.uint8]
    """[maze, node, way, node]: from one to the other, setting out that way and never coming back
    through the first. `FAR` where there is no such walk."""
    pill_tile: NDArray[np.int16]
    """[maze, pill], in the order of `View.pills`."""
    pill_count: NDArray[np.int64]
    power_pills: NDArray[np.int64]
    """[maze, 0 to 3]: which pills they are."""
    steps_to_pills: NDArray[np.uint8]
    """[maze, node, way, pill]: as `steps`, and `FAR` beyond `pill_count`."""


@kernel
def column_at(tiles: Tiles, figure: Figure) -> float:
    return tiles.across[(figure.x - LEAST_X) & _LAST_PIXEL]


@kernel
def row_at(tiles: Tiles, figure: Figure) -> float:
    return tiles.down[figure.y & _LAST_PIXEL]


@kernel
def tile_of(tiles: Tiles, figure: Figure) -> int:
    return int(row_at(tiles, figure)) * SIDE + int(column_at(tiles, figure))


@kernel
def shows_fruit(tiles: Tiles, view: View) -> bool:
    """Until a fruit is well out of its tunnel, nobody can tell its kind."""
    return view.fruit.shown and tiles.in_view[(view.fruit.x - LEAST_X) & _LAST_PIXEL]


_Layout = tuple[NDArray[np.bool_], NDArray[np.float64], NDArray[np.float64]]
"""[maze, row, column]: it is a corridor. Then the places of the pixels across, and down."""


def _arcade_layout(x: NDArray[np.int64], y: NDArray[np.int64]) -> _Layout:
    corridors = arcade.OPEN.reshape(len(arcade.OPEN), -1, arcade.WIDTH)
    return corridors, (x - LEAST_X + 0.5) / 8, (y + 0.5) / 8


def _atari_layout(x: NDArray[np.int64], y: NDArray[np.int64]) -> _Layout:
    """A tile for each pill's place, and columns for the middle passage and the tunnels' mouths."""
    xs = sorted((atari.PILL_X[0] - 8, *atari.PILL_X, MIDDLE, atari.PILL_X[-1] + 8))
    corridors = [
        [[cells[centre // atari.CELL_WIDTH] not in "#-" for centre in xs] for cells in layout]
        for layout in atari.LAYOUTS
    ]
    across = np.interp(x % atari.WIDTH, xs, np.arange(len(xs)) + 0.5)
    return np.array(corridors), across, np.interp(y, atari.PILL_Y, np.arange(atari.ROWS) + 0.5)


_LAYOUTS = {"arcade": _arcade_layout, "atari": _atari_layout}


@cache
def full_mazes(edition_name: str) -> NDArray[np.int8]:
    """[maze]: `Observation.pills` before any is eaten."""
    edition = edition_named(edition_name)
    return np.array([edition.pills(1 + maze) for maze in range(edition.mazes)])


@cache
def tiles_of(edition_name: str) -> Tiles:
    """The maze stands in the middle of the square."""
    edition, pixels = edition_named(edition_name), np.arange(PIXELS)
    corridors, across, down = _LAYOUTS[edition_name](pixels + LEAST_X, pixels)
    mazes, rows, columns = corridors.shape
    top, left = (SIDE - rows) // 2, (SIDE - columns) // 2
    across, down = left + across.clip(0, columns - 0.01), top + down.clip(0, rows - 0.01)

    nowhere = int(corridors.sum((1, 2)).max())
    counted = corridors.reshape(mazes, -1).cumsum(1).reshape(corridors.shape)
    numbers = np.where(corridors, counted - 1, nowhere)
    node = np.full((mazes, SIDE, SIDE), nowhere, np.uint16)
    node[:, top : top + rows, left : left + columns] = numbers
    node = node.reshape(mazes, -1)
    neighbour = np.full((mazes, nowhere + 1, 4), nowhere, np.uint16)
    maze, row, column = np.nonzero(corridors)
    fenced = np.pad(numbers, ((0, 0), (0, 1), (0, 0)), constant_values=nowhere)
    for way, stick in enumerate(STICKS[1:]):
        beyond = fenced[maze, row + DY[stick], (column + DX[stick]) % columns]
        neighbour[maze, numbers[corridors], way] = beyond
    steps = _walk(neighbour)

    pill_tile, power_pills = np.zeros((mazes, PILL_BITS), np.int16), []
    for index, pills in enumerate(full_mazes(edition_name)):
        x, y = np.transpose([edition.pill_centre(*place) for place in np.argwhere(pills).tolist()])
        pill_tile[index, : len(x)] = down[y].astype(int) * SIDE + across[x - LEAST_X].astype(int)
        power_pills.append(np.flatnonzero(pills[pills != 0] < 0))
    to_pills = [steps[index][..., node[index, pill_tile[index]]] for index in range(mazes)]
    return Tiles(
        across.astype(np.float32),
        down.astype(np.float32),
        np.isin(pixels + LEAST_X, edition.visible),
        node,
        neighbour,
        steps,
        pill_tile,
        np.count_nonzero(pill_tile, axis=1),
        np.array(power_pills),
        np.array(to_pills, order="C"),
    )


@jit
def _walk(neighbour: NDArray[np.uint16]) -> NDArray[np.uint8]:
    """`Tiles.steps`, by a breadth-first search for each way out of each node."""
    mazes, nodes, ways = neighbour.shape
    table = np.full((mazes, nodes, ways, nodes), FAR, np.uint8)
    queue, nowhere = np.empty(nodes, np.uint16), nodes - 1
    for maze, origin, way in np.ndindex(mazes, nodes, ways):
        steps, first = table[maze, origin, way], neighbour[maze, origin, way]
        if first == nowhere:
            continue
        steps[origin], steps[first], queue[0] = 0, 1, first
        done, found = 0, 1
        while done < found:
            for beyond in neighbour[maze, queue[done]]:
                if beyond != nowhere and steps[beyond] == FAR:
                    steps[beyond], queue[found] = steps[queue[done]] + 1, beyond
                    found += 1
            done += 1
    return table
