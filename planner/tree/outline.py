"""The shape of the last tree, kept so that it can be drawn, and the cells (the paper's figure 8).

Only `add_node` is compiled, so that drawing never waits for the compiler.
"""

from functools import cache

import numpy as np

from mspacbot.model.arcade.grid import NEIGHBOUR, TILES, WIDTH
from mspacbot.model.jit import kernel
from mspacbot.model.records import Record, record

from .cells import CELL

CAPACITY = 2048  # nodes; those of a larger tree are not all kept

OUTLINE = record(
    ("size", "i4"),
    ("parents", "i2", (CAPACITY,)),  # [node]: the root is node 0, and a parent comes first
    ("ways", "u1", (CAPACITY,)),  # [node]: the decision that leads to it
    ("tiles", "i2", (CAPACITY,)),  # [node]: where she enters its cell, or where its branch ends
)

Pixel = tuple[int, int]

_CENTRES = [(8 * (tile % WIDTH - 2) + 3, 8 * (tile // WIDTH) + 4) for tile in range(TILES)]
_NEIGHBOURS = NEIGHBOUR.tolist()


@kernel
def add_node(outline: Record, parent: int, way: int, tile: int) -> int:
    """Returns the node's number."""
    node = outline.size
    if node < CAPACITY:
        outline.parents[node], outline.ways[node], outline.tiles[node] = parent, way, tile
        outline.size += 1
    return node


def branches(outline: Record) -> list[list[Pixel]]:
    """Each branch, as the centres of its tiles from the root to a leaf."""
    size = outline["size"]
    parents, ways, tiles = (outline[name][:size].tolist() for name in ("parents", "ways", "tiles"))
    lines = [[_CENTRES[tile]] for tile in tiles[:1]]
    for parent, way, end in zip(parents[1:], ways[1:], tiles[1:], strict=True):
        line, tile = lines[parent].copy(), tiles[parent]
        for _ in range(max(WIDTH, TILES // WIDTH)):
            if tile == end:
                break
            tile = _NEIGHBOURS[tile][way]
            line.append(_CENTRES[tile])
        lines.append(line)
    inner = set(parents[1:])
    return [line for node, line in enumerate(lines) if node and node not in inner]


@cache
def rectangles(maze: int) -> tuple[tuple[Pixel, Pixel], ...]:
    """Each cell's upper left and lower right pixel. A tunnel has a rectangle for each end."""
    found = []
    for cell in range(CELL[maze].max() + 1):
        centres = np.array([_CENTRES[tile] for tile in np.flatnonzero(CELL[maze] == cell)])
        for piece in np.split(centres, np.flatnonzero(np.diff(centres[:, 0]) > 8) + 1):
            (left, top), (right, bottom) = piece[0].tolist(), piece[-1].tolist()
            found.append(((left - 3, top - 4), (right + 4, bottom + 3)))
    return tuple(found)
