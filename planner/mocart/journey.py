"""The MOCART planner on a static map that it discovers as it goes (Naveed's thesis, section 4.1).

This is the thesis's own problem, which benchmarks/arena2.py measures. The game does not use it.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mspacbot.model.jit import routine
from mspacbot.planner.mocart.grid import (
    DIAGONAL,
    Cell,
    Grid,
    is_diagonal,
    make_grid,
    neighbour,
    set_blocked,
)
from mspacbot.planner.mocart.mcrt import (
    NO_ACTION,
    Memory,
    Settings,
    make_memory,
    mcrt,
    record_transition,
)

SIGHT = 15
"""Cells that the agent sees in each direction. The thesis gives no range, but it keeps its deepest
look-ahead, of 15 steps, within sight."""


class Journey(NamedTuple):
    """How an attempt at one path problem went."""

    solved: bool
    length: float
    """The length of the path, in which a straight step counts 1."""
    moves: int


class Explorer:
    """Solves path problems on a map with diagonals, knowing nothing of it at the start of each."""

    def __init__(
        self, walls: NDArray[np.bool_], settings: Settings, seed: int = 0, drift: bool = True
    ) -> None:
        """`walls` is the true map, of shape (height, width). For `drift`, see `Grid`."""
        self._walls, self._settings = walls, settings
        self._unexplored = make_grid(np.zeros_like(walls), action_count=8, drift=drift)
        self._rng = np.random.default_rng(seed)

    def solve(self, start: tuple[int, int], goal: tuple[int, int], limit: float) -> Journey:
        """Travel between two (x, y) cells, and give up once the path is longer than `limit`."""
        grid = self._unexplored._replace(cells=self._unexplored.cells.copy())
        width = self._walls.shape[1]
        first, last = (y * width + x for x, y in (start, goal))
        memory = make_memory(grid)
        return _travel(grid, memory, self._settings, self._walls, first, last, limit, self._rng)


@routine
def _travel(
    grid: Grid,
    memory: Memory,
    settings: Settings,
    walls: NDArray[np.bool_],
    cell: int,
    goal: int,
    limit: float,
    rng: Generator,
) -> Journey:
    """Figure 4.1: look around, search and take a step, until the goal is reached.

    Args:
        grid: What the agent knows. It learns of walls as they come into sight.
        memory: An empty memory for that grid.
        settings: The thesis's parameters.
        walls: Shape (height, width): the true map.
        cell: The start.
        goal: The cell to reach.
        limit: The length of path beyond which the journey has failed.
        rng: The source of chance.
    """
    length, moves = 0.0, 0
    while cell != goal and length <= limit:
        _look_around(grid, walls, cell)
        action = mcrt(grid, memory, settings, cell, goal, rng)
        if action == NO_ACTION:
            break
        arrived = neighbour(grid, cell, action)
        record_transition(grid, memory, cell, action, arrived)
        length += DIAGONAL if is_diagonal(grid, action) else 1.0
        cell, moves = arrived, moves + 1
    return Journey(solved=cell == goal and length <= limit, length=length, moves=moves)


@routine
def _look_around(grid: Grid, walls: NDArray[np.bool_], cell: int) -> None:
    """Copy the walls that are within `SIGHT` of a cell into the grid."""
    height, width = walls.shape
    here: Cell = grid.cells[cell]
    for y in range(max(here.y - SIGHT, 0), min(here.y + SIGHT + 1, height)):
        for x in range(max(here.x - SIGHT, 0), min(here.x + SIGHT + 1, width)):
            if walls[y, x]:
                set_blocked(grid, y * width + x, True)
