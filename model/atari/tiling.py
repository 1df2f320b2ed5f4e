"""The Atari's mazes as tiles, for users' planners and for the environment's observations.

The cartridge has no tiles, so one is centred on each place that can hold a pill. Three more columns
stand for the middle passage and the mouths of the tunnels.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.maze import Maze, Tiling

from .grid import MIDDLE
from .mazes import CELL_WIDTH, LAYOUTS, PILL_X, PILL_Y

_PILL_GAP = PILL_X[1] - PILL_X[0]
_WALL_OR_PEN = "#-"

TILE_X = sorted((PILL_X[0] - _PILL_GAP, *PILL_X, MIDDLE, PILL_X[-1] + _PILL_GAP))
"""[column]: the x of its tiles' centres. Their y is that of the row's pills."""
OPEN = np.array(
    [
        [[row[x // CELL_WIDTH] not in _WALL_OR_PEN for x in TILE_X] for row in layout]
        for layout in LAYOUTS
    ]
)
"""[maze from 0, row, column]: whether the tile is neither wall nor pen."""


def _corridors(is_open: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Leave out the pockets that the first maze has at the screen's edges, behind its walls."""
    corridors = is_open.copy()
    corridors[:, [0, -1]] &= is_open[:, [1, -2]]
    return corridors


def _halfway(centres: Sequence[int]) -> list[int]:
    return [(first + second) // 2 for first, second in pairwise(centres)]


_TILING = Tiling(
    column_edges=_halfway(TILE_X),
    row_edges=_halfway(PILL_Y),
    pill_columns=[TILE_X.index(x) for x in PILL_X],
    tunnel_steps=1,
)
MAZES = [Maze(number, _corridors(is_open), _TILING) for number, is_open in enumerate(OPEN, 1)]
