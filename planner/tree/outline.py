"""What the overlay draws of `tree`: its branches, and the cells (Foderaro et al., figure 8).

Only `add_node` is compiled, so that drawing never waits for the compiler.
"""

from functools import cache
from typing import Annotated

import numpy as np

from mspacbot.model.arcade.grid import NEIGHBOUR, TILES, WIDTH
from mspacbot.model.jit import kernel
from mspacbot.model.observation import Point
from mspacbot.model.records import Array, Int16, Int32, Struct, UInt8

from .cells import CELL

CAPACITY = 2048
"""Nodes. Those of a larger tree are weighed all the same, but not all are drawn."""

_TILE_SIZE = 8  # pixels
_CENTRE_X, _CENTRE_Y = 3, 4  # A tile's centre is so many pixels from its upper left corner.
_HIDDEN_COLUMNS = 2  # A row of tiles begins so far to the left of the screen.
_LONGEST_STRAIGHT = max(WIDTH, TILES // WIDTH)  # tiles

_CENTRES = [
    (_TILE_SIZE * (column - _HIDDEN_COLUMNS) + _CENTRE_X, _TILE_SIZE * row + _CENTRE_Y)
    for row in range(TILES // WIDTH)
    for column in range(WIDTH)
]
"""[tile]: its centre in pixels."""
_NEIGHBOURS = NEIGHBOUR.tolist()


class Outline(Struct):
    """The shape of a tree. The root is node 0, and a parent comes before its children."""

    node_count: Int32
    parents: Annotated[np.ndarray, Array(Int16, CAPACITY)]  # Each node's parent.
    directions: Annotated[np.ndarray, Array(UInt8, CAPACITY)]  # From the parent to the node.
    tiles: Annotated[np.ndarray, Array(Int16, CAPACITY)]  # Where the move to the node ended.


@kernel
def add_node(outline: Outline, parent: int, direction: int, tile: int) -> int:
    """Add a node with these fields if there is room, and return its number."""
    node = outline.node_count
    if node < CAPACITY:
        outline.parents[node] = parent
        outline.directions[node] = direction
        outline.tiles[node] = tile
        outline.node_count += 1
    return node


def branches(outline: Outline) -> list[list[Point]]:
    """Each branch, as the centres of its tiles from the root to a leaf."""
    count = outline.node_count
    if count == 0:
        return []
    parents, tiles = outline.parents[:count].tolist(), outline.tiles[:count].tolist()
    directions = outline.directions[:count].tolist()
    paths = [[_CENTRES[tiles[0]]]]  # from the root to each node
    for node in range(1, count):
        parent = parents[node]
        paths.append(paths[parent] + _straight(tiles[parent], directions[node], tiles[node]))
    have_children = set(parents[1:])
    return [paths[node] for node in range(1, count) if node not in have_children]


def _straight(tile: int, direction: int, end: int) -> list[Point]:
    """The centres of the tiles that follow `tile` in one direction, up to and including `end`."""
    centres: list[Point] = []
    while tile != end and len(centres) < _LONGEST_STRAIGHT:
        tile = _NEIGHBOURS[tile][direction]
        centres.append(_CENTRES[tile])
    return centres


@cache
def rectangles(maze: int) -> tuple[tuple[Point, Point], ...]:
    """Each cell's upper left and lower right pixel. A tunnel has a rectangle for each end."""
    found = []
    for cell in range(CELL[maze].max() + 1):
        centres = np.array([_CENTRES[tile] for tile in np.flatnonzero(CELL[maze] == cell)])
        gaps = np.flatnonzero(np.diff(centres[:, 0]) > _TILE_SIZE) + 1
        for piece in np.split(centres, gaps):
            left, top = (piece[0] - (_CENTRE_X, _CENTRE_Y)).tolist()
            right, bottom = (piece[-1] - (_CENTRE_X, _CENTRE_Y) + _TILE_SIZE - 1).tolist()
            found.append(((left, top), (right, bottom)))
    return tuple(found)
