"""The corridors cut into cells, and the graph that joins them (Foderaro et al., section VI-A).

Sweeping a line over the maze cuts it wherever a wall begins or ends. That leaves one cell for each
corner and junction and one for each straight between them. A tunnel's two ends are one cell.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.grid import EXITS, NEIGHBOUR, TILES
from mspacbot.model.codes import DOWN, LEFT, RIGHT, UP

NO_CELL = -1

_MOST_CELLS = TILES // 4  # This is more than any of the four mazes has.

_STRAIGHTS = {1 << UP | 1 << DOWN: (UP, DOWN), 1 << LEFT | 1 << RIGHT: (LEFT, RIGHT)}
"""For the `EXITS` of a tile on a straight, the two directions in which the straight runs."""


def decompose(exits: NDArray[np.uint8]) -> NDArray[np.int16]:
    """Cut a maze into cells.

    Args:
        exits: Shape (TILES,): one maze's row of `EXITS`.

    Returns:
        Shape (TILES,): each tile's cell, numbered in reading order, or `NO_CELL` for a wall.
    """
    cells = np.full(TILES, NO_CELL, np.int16)
    count = 0
    for first_tile in np.flatnonzero(exits):
        if cells[first_tile] != NO_CELL:
            continue
        cells[first_tile] = count
        for direction in _STRAIGHTS.get(exits[first_tile], ()):
            tile = NEIGHBOUR[first_tile, direction]
            while exits[tile] == exits[first_tile]:
                cells[tile] = count
                tile = NEIGHBOUR[tile, direction]
        count += 1
    return cells


def connect(cells: NDArray[np.int16]) -> NDArray[np.int16]:
    """Build the paper's connectivity graph from the result of `decompose`.

    Returns:
        [cell, direction]: the cell that lies on that side, or `NO_CELL`.
    """
    graph = np.full((_MOST_CELLS, 4), NO_CELL, np.int16)
    beside = cells[NEIGHBOUR[:, :4]]
    at_border = (cells[:, None] != NO_CELL) & (beside != cells[:, None])
    tiles, directions = np.nonzero(at_border)
    # A long side has many tiles. Taking the maximum lets any cell there win over `NO_CELL`.
    np.maximum.at(graph, (cells[tiles], directions), beside[tiles, directions])
    return graph


CELL = np.array([decompose(exits) for exits in EXITS])
"""[maze, tile]: the tile's cell, which the paper calls kappa."""

ADJACENT = np.array([connect(cells) for cells in CELL])
"""[maze, cell, direction]: the cell that lies on that side, or `NO_CELL`."""
