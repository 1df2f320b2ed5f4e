"""Section VI-A: the corridors cut into rectangular cells, and the graph that joins them.

Sweeping a line over the maze cuts it wherever a wall begins or ends. That leaves one cell for each
corner and junction and one for each straight between them; a tunnel's two ends are one cell.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.grid import EXITS, NEIGHBOUR, TILES
from mspacbot.model.codes import DOWN, LEFT, RIGHT, UP

NO_CELL = -1
_STRAIGHTS = {1 << UP | 1 << DOWN: (UP, DOWN), 1 << LEFT | 1 << RIGHT: (LEFT, RIGHT)}


def decompose(exits: NDArray[np.uint8]) -> NDArray[np.int16]:
    """Each tile's cell, numbered in the order of the sweep, or `NO_CELL` for a wall."""
    cells = np.full(TILES, NO_CELL, np.int16)
    count = 0
    for first in np.flatnonzero(exits):
        if cells[first] != NO_CELL:
            continue
        cells[first] = count
        for way in _STRAIGHTS.get(exits[first], ()):
            tile = NEIGHBOUR[first, way]
            while exits[tile] == exits[first]:
                cells[tile] = count
                tile = NEIGHBOUR[tile, way]
        count += 1
    return cells


def connect(cells: NDArray[np.int16]) -> NDArray[np.int16]:
    """The connectivity graph: [cell, direction] is the cell that shares that edge, or `NO_CELL`."""
    graph = np.full((TILES // 4, 4), NO_CELL, np.int16)
    beside = cells[NEIGHBOUR[:, :4]]
    tiles, ways = np.nonzero((cells[:, None] != NO_CELL) & (beside != cells[:, None]))
    np.maximum.at(graph, (cells[tiles], ways), beside[tiles, ways])
    return graph


CELL = np.array([decompose(exits) for exits in EXITS])
"""[maze, tile]: kappa."""

ADJACENT = np.array([connect(cells) for cells in CELL])
"""[maze, cell, direction]: each maze's connectivity graph."""
