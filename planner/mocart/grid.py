"""The plain grid graph that Naveed's planners search. It knows nothing of the game."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel, routine

NOWHERE = -1
DIAGONAL = 2**0.5

# Both lists go round the compass, so that an action's neighbours in a list are its corridor.
STEPS = {
    4: ((0, -1), (-1, 0), (0, 1), (1, 0)),
    8: ((0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1)),
}

CELL = np.dtype(
    [
        ("x", np.int32),
        ("y", np.int32),
        ("next", np.int32, 8),  # the cell that each action aims at, or NOWHERE
        ("exits", np.uint8),  # A(s): one bit for each action that is applicable now
        ("blocked", np.bool_),  # as far as the agent knows
    ],
    align=True,
)


class Grid(NamedTuple):
    """The world as the agent knows it. Cells are numbered row by row."""

    cells: NDArray[np.void]
    """Shape (cells,), of type `CELL`."""
    ways: int
    """Actions per cell: 4, or 8 with diagonals."""
    distances: NDArray[np.uint8]
    """Shape (cells, cells): the heuristic. Shape (0, 0) stands for the octile distance."""
    drift: bool
    """A simulated action may end 45 degrees to either side, not only where it aims."""


def make_grid(
    blocked: NDArray[np.bool_],
    ways: int,
    wrap: bool = False,
    distances: NDArray[np.uint8] | None = None,
    drift: bool = True,
) -> Grid:
    """A grid with the obstacles known at the start. `wrap` joins its left and right edges.

    Only a grid with diagonals can `drift`.
    """
    height, width = blocked.shape
    cells = np.zeros(blocked.size, CELL)
    cells["y"], cells["x"] = np.divmod(np.arange(blocked.size), width)
    cells["blocked"] = blocked.ravel()
    for action, (dx, dy) in enumerate(STEPS[ways]):
        x, y = (cells["x"] + dx) % width if wrap else cells["x"] + dx, cells["y"] + dy
        inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        cells["next"][:, action] = np.where(inside, y * width + x, NOWHERE)
    distances = np.zeros((0, 0), np.uint8) if distances is None else distances
    grid = Grid(cells, ways, distances, drift and ways == 8)
    _find_all_exits(grid)
    return grid


@kernel
def turn(grid: Grid, action: int, by: int) -> int:
    """The action `by` places round the compass."""
    return (action + by) & (grid.ways - 1)


@kernel
def is_diagonal(grid: Grid, action: int) -> bool:
    return grid.ways == 8 and action % 2 == 1


@kernel
def applicable(grid: Grid, cell: int, action: int) -> bool:
    return grid.cells[cell].exits >> action & 1 == 1


@kernel
def distance(grid: Grid, cell: int, goal: int) -> float:
    """dist(s, g), an estimate that is never too long."""
    if len(grid.distances):
        return float(grid.distances[goal, cell])
    dx = abs(float(grid.cells[cell].x - grid.cells[goal].x))
    dy = abs(float(grid.cells[cell].y - grid.cells[goal].y))
    return DIAGONAL / 2 * (dx + dy) + (1 - DIAGONAL / 2) * abs(dx - dy)  # octile, with no branch


@kernel
def set_blocked(grid: Grid, cell: int, blocked: bool) -> None:
    """Note that an obstacle has come into view, arrived or left."""
    if grid.cells[cell].blocked != blocked:
        grid.cells[cell].blocked = blocked
        for action in range(grid.ways):
            if grid.cells[cell].next[action] != NOWHERE:
                _find_exits(grid, grid.cells[cell].next[action])


@kernel
def _leads_to_free_cell(grid: Grid, cell: int, action: int) -> bool:
    there = grid.cells[cell].next[action]
    return there != NOWHERE and not grid.cells[there].blocked


@routine
def _find_exits(grid: Grid, cell: int) -> None:
    """A diagonal may not cut a corner, as in the Moving AI benchmarks."""
    exits = 0
    for action in range(grid.ways):
        free = _leads_to_free_cell(grid, cell, action)
        if is_diagonal(grid, action):
            for side in (-1, 1):
                free &= _leads_to_free_cell(grid, cell, turn(grid, action, side))
        exits |= free << action
    grid.cells[cell].exits = exits


@routine
def _find_all_exits(grid: Grid) -> None:
    for cell in range(len(grid.cells)):
        _find_exits(grid, cell)
