"""The plain grid that the MOCART planners search. It knows nothing of the game.

Cells are numbered row by row. An action is a step to a neighbouring cell, and actions are numbered
round the compass. A set of actions is a mask in which bit `a` stands for action `a`, because the
compiled inner loops cannot make lists. Symbols are those of Naveed's thesis (2012).
"""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Int32, Struct, UInt8, dtype_of

NOWHERE = -1
"""Stands for no cell."""
NO_ACTIONS = 0
"""The empty set of actions."""
DIAGONAL = 2**0.5
"""The length of a diagonal step."""

STEPS = {
    4: ((0, -1), (-1, 0), (0, 1), (1, 0)),
    8: ((0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1)),
}
"""Each action's (dx, dy), for a grid with 4 actions or with 8. Both go anticlockwise from up."""


class Cell(Struct):
    """One cell of a grid."""

    x: Int32
    y: Int32
    neighbours: Annotated[list[Int32], 8]  # The cell that each action aims at, or `NOWHERE`.
    exits: UInt8  # A(s): the set of actions that are applicable now.
    blocked: Bool  # The agent knows of an obstacle here.


class Grid(NamedTuple):
    """The world as the agent knows it."""

    cells: np.ndarray
    """Shape (cells,), of `Cell`."""
    action_count: int
    """4, or 8 with diagonals."""
    distances: NDArray[np.uint8]
    """Shape (cells, cells): the heuristic. Shape (0, 0) stands for the octile distance."""
    drift: bool
    """Whether a simulated action may end 45 degrees to either side of where it aims."""


def make_grid(
    blocked: NDArray[np.bool_],
    action_count: int,
    wrap: bool = False,
    distances: NDArray[np.uint8] | None = None,
    drift: bool = True,
) -> Grid:
    """Build a grid.

    Args:
        blocked: Shape (height, width): the obstacles that are known at the start.
        action_count: 4, or 8 with diagonals.
        wrap: Whether the left and right edges are joined.
        distances: Shape (cells, cells): the heuristic, or None for the octile distance.
        drift: See `Grid.drift`. It has no effect without diagonals.
    """
    height, width = blocked.shape
    cells = np.zeros(blocked.size, dtype_of(Cell))
    cells["y"], cells["x"] = np.divmod(np.arange(blocked.size), width)
    cells["blocked"] = blocked.ravel()
    for action, (dx, dy) in enumerate(STEPS[action_count]):
        x, y = cells["x"] + dx, cells["y"] + dy
        if wrap:
            x %= width
        inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        cells["neighbours"][:, action] = np.where(inside, y * width + x, NOWHERE)
    grid = Grid(
        cells=cells,
        action_count=action_count,
        distances=np.zeros((0, 0), np.uint8) if distances is None else distances,
        drift=drift and action_count == 8,
    )
    _find_all_exits(grid)
    return grid


@kernel
def only(action: int) -> int:
    """The set that holds just this action. Join sets with `|`."""
    return 1 << action


@kernel
def contains(actions: int, action: int) -> bool:
    """Whether a set of actions, which has a bit for each, holds this one."""
    return actions >> action & 1 != 0


@kernel
def neighbour(grid: Grid, cell: int, action: int) -> int:
    """The cell that an action aims at, blocked or not, or `NOWHERE` beyond the edge."""
    return grid.cells[cell].neighbours[action]


@kernel
def turn(grid: Grid, action: int, places: int) -> int:
    """The action that lies so many places farther round the compass."""
    return (action + places) & (grid.action_count - 1)  # This is modulo 4 or 8.


@kernel
def is_diagonal(grid: Grid, action: int) -> bool:
    """Whether an action is diagonal. On a grid with eight, those are the odd ones."""
    return grid.action_count == 8 and action % 2 == 1


@kernel
def applicable(grid: Grid, cell: int, action: int) -> bool:
    """Whether an action can be taken from a cell."""
    return contains(grid.cells[cell].exits, action)


@kernel
def distance(grid: Grid, cell: int, goal: int) -> float:
    """The thesis's dist(s, g): an estimate, in steps, that is never too long."""
    if len(grid.distances):
        return float(grid.distances[goal, cell])
    dx = abs(float(grid.cells[cell].x - grid.cells[goal].x))
    dy = abs(float(grid.cells[cell].y - grid.cells[goal].y))
    # The octile distance is min(dx, dy) diagonal steps and then abs(dx - dy) straight ones.
    return DIAGONAL / 2 * (dx + dy) + (1 - DIAGONAL / 2) * abs(dx - dy)


@kernel
def set_blocked(grid: Grid, cell: int, blocked: bool) -> None:
    """Note that an obstacle has come into view, arrived or left, and mend the exits around it."""
    if grid.cells[cell].blocked != blocked:
        grid.cells[cell].blocked = blocked
        for action in range(grid.action_count):
            beside = neighbour(grid, cell, action)
            if beside != NOWHERE:
                _find_exits(grid, beside)


@kernel
def _leads_to_free_cell(grid: Grid, cell: int, action: int) -> bool:
    beside = neighbour(grid, cell, action)
    return beside != NOWHERE and not grid.cells[beside].blocked


@routine
def _find_exits(grid: Grid, cell: int) -> None:
    """Set a cell's `exits`. A diagonal may not cut a corner, as in the Moving AI benchmarks."""
    exits = NO_ACTIONS
    for action in range(grid.action_count):
        is_free = _leads_to_free_cell(grid, cell, action)
        if is_diagonal(grid, action):
            for side in (-1, 1):
                is_free = is_free and _leads_to_free_cell(grid, cell, turn(grid, action, side))
        if is_free:
            exits |= only(action)
    grid.cells[cell].exits = exits


@routine
def _find_all_exits(grid: Grid) -> None:
    for cell in range(len(grid.cells)):
        _find_exits(grid, cell)
