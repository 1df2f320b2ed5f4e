"""A maze as a planner that is written in Python wants it: walls, legal moves and distances.

This is the public `mspacbot.Maze`, which `Game.maze` gives. Compiled code has tables of its own.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.errors import UsageError

from .codes import DIRECTION_CODES, DX, DY
from .geometry import Positioned
from .observation import Direction

Tile = tuple[int, int]
"""A row and a column, from the top left."""


class Tiling(NamedTuple):
    """How an edition's screen divides into tiles."""

    column_edges: Sequence[int]
    """The x at which each column but the first begins."""
    row_edges: Sequence[int]
    """The y at which each row but the first begins."""
    pill_columns: Sequence[int]
    """The column of tiles in which each column of `Observation.pills` lies."""
    tunnel_steps: int
    """The steps through a tunnel, from the tile at one edge of the screen to that at the other."""


class Maze:
    """One maze, without its pills. It never changes, so all games in it share one object.

    Attributes:
        number: Which maze it is, from 1, as in `Observation.maze`.
        walls: [row, column]: whether Ms. Pac-Man cannot enter the tile. That includes the pen.
    """

    def __init__(self, number: int, corridors: NDArray[np.bool_], tiling: Tiling) -> None:
        self.number = number
        self.walls = ~corridors
        self.walls.flags.writeable = False
        self._tiling = tiling

    def tile_of(self, actor: Positioned) -> Tile:
        """The tile of Ms. Pac-Man, a ghost or the fruit of an `Observation`.

        An actor that is off the screen in a tunnel counts as on the tile at its mouth.
        """
        row = bisect_right(self._tiling.row_edges, actor.y)
        return row, bisect_right(self._tiling.column_edges, actor.x)

    def tiles_with(self, pills: NDArray[Any]) -> list[Tile]:
        """The tiles of all that is not 0 in `Observation.pills`, or in a mask of that shape."""
        columns = self._tiling.pill_columns
        return [(row, columns[column]) for row, column in np.argwhere(pills).tolist()]

    def moves(self, tile: Tile) -> dict[Direction, Tile]:
        """The directions in which she can leave a tile, each with the tile that it leads to."""
        row, column = self._checked(tile)
        if self.walls[row, column]:
            return {}
        rows, columns = self.walls.shape
        moves = {}
        for direction in Direction:
            code = DIRECTION_CODES[direction]
            # Columns wrap round, for the tunnels, but rows do not.
            next_row, next_column = row + int(DY[code]), (column + int(DX[code])) % columns
            if 0 <= next_row < rows and not self.walls[next_row, next_column]:
                moves[direction] = next_row, next_column
        return moves

    def distance(self, start: Tile, end: Tile) -> float:
        """The steps from tile to tile along the shortest path. To or from a wall it is infinite."""
        return float(self.distances(start)[self._checked(end)])

    def distances(self, start: Tile) -> NDArray[np.float32]:
        """The `distance` from one tile to all, in a read-only array of the shape of `walls`."""
        return self._distances[self._checked(start)]

    @cached_property
    def _distances(self) -> NDArray[np.float32]:
        """[start's row, start's column, end's row, end's column]: the distance."""
        from scipy.sparse import csgraph, lil_array  # These are slow to load, and rarely needed.

        columns = self.walls.shape[1]
        steps = lil_array((self.walls.size, self.walls.size))
        for row, column in np.argwhere(~self.walls).tolist():
            for next_row, next_column in self.moves((row, column)).values():
                is_tunnel = abs(next_column - column) > 1
                length = self._tiling.tunnel_steps if is_tunnel else 1
                steps[row * columns + column, next_row * columns + next_column] = length
        table = csgraph.shortest_path(steps.tocsr()).astype(np.float32)
        table[self.walls.ravel()] = np.inf  # This is for a wall's distance to itself.
        table.flags.writeable = False
        return table.reshape(*self.walls.shape, *self.walls.shape)

    def _checked(self, tile: Any) -> Tile:
        rows, columns = self.walls.shape
        try:
            row, column = tile
            if row in range(rows) and column in range(columns):
                return int(row), int(column)
        except (TypeError, ValueError):
            pass
        raise UsageError(
            f"{tile!r} is no tile: give a row from 0 to {rows - 1} and a column from 0 to "
            f"{columns - 1}, as tile_of does for an actor"
        )
