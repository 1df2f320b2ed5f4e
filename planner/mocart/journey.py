"""The MOCART planner on a static map that it discovers as it goes (Naveed, section 4.1)."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from mspacbot.model.jit import routine
from mspacbot.planner.mocart.grid import DIAGONAL, Grid, is_diagonal, make_grid, set_blocked
from mspacbot.planner.mocart.mcrt import (
    NO_ACTION,
    Memory,
    Settings,
    make_memory,
    mcrt,
    record_transition,
)

SIGHT = 15  # cells; the thesis keeps its deepest look-ahead, 15, within sight


class Journey(NamedTuple):
    solved: bool
    length: float
    moves: int


class Explorer:
    """Solves path problems on an octile map, knowing nothing of it at the start of each."""

    def __init__(
        self, walls: NDArray[np.bool_], rules: Settings, seed: int = 0, drift: bool = True
    ) -> None:
        self._walls, self._rules = walls, rules
        self._unexplored = make_grid(np.zeros_like(walls), ways=8, drift=drift)
        self._rng = np.random.default_rng(seed)

    def solve(self, start: tuple[int, int], goal: tuple[int, int], limit: float) -> Journey:
        """Travel between two (x, y) cells, and give up once the path is longer than `limit`."""
        grid = self._unexplored._replace(cells=self._unexplored.cells.copy())
        first, last = (y * self._walls.shape[1] + x for x, y in (start, goal))
        memory = make_memory(grid)
        return _travel(grid, memory, self._rules, self._walls, first, last, limit, self._rng)


@routine
def _travel(
    grid: Grid,
    memory: Memory,
    rules: Settings,
    walls: NDArray[np.bool_],
    cell: int,
    goal: int,
    limit: float,
    rng: Generator,
) -> Journey:
    """Figure 4.1."""
    length, moves = 0.0, 0
    while cell != goal and length <= limit:
        _look_around(grid, walls, cell)
        action = mcrt(grid, memory, rules, cell, goal, rng)
        if action == NO_ACTION:
            break
        arrived = grid.cells[cell].next[action]
        record_transition(grid, memory, cell, action, arrived)
        length += DIAGONAL if is_diagonal(grid, action) else 1.0
        cell, moves = arrived, moves + 1
    return Journey(cell == goal and length <= limit, length, moves)


@routine
def _look_around(grid: Grid, walls: NDArray[np.bool_], cell: int) -> None:
    height, width = walls.shape
    here = grid.cells[cell]
    for y in range(max(here.y - SIGHT, 0), min(here.y + SIGHT + 1, height)):
        for x in range(max(here.x - SIGHT, 0), min(here.x + SIGHT + 1, width)):
            if walls[y, x]:
                set_blocked(grid, y * width + x, True)
