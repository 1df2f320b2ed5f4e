"""The pills that are left in an arcade maze.

`State.pills` has one bit for each, in four words of 64 bits, which keeps a state small for the
planners to copy. `grid.PILL_INDEX` gives a tile's bit. Power pills count as pills here.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import jit, kernel, routine

from .grid import PILL_COUNT, PILL_INDEX, PILL_KIND, PILL_TILE, POWER_TILES, col_of, row_of
from .mazes import COLUMNS, ROWS
from .state import State


@kernel
def has_pill(state: State, tile: int) -> bool:
    """Whether a pill or a power pill lies on a tile."""
    index = PILL_INDEX[state.maze, tile]
    word, bit = index >> 6, np.uint64(index & 63)
    return state.pills[word] >> bit & np.uint64(1) != 0


@kernel
def toggle_pill(state: State, tile: int) -> None:
    """Take a tile's pill away, or put it back. The tile must have one in a full maze."""
    state.pills_left += -1 if has_pill(state, tile) else 1
    index = PILL_INDEX[state.maze, tile]
    word, bit = index >> 6, np.uint64(index & 63)
    state.pills[word] ^= np.uint64(1) << bit


@kernel
def pills_eaten(state: State) -> int:
    """How many have been eaten on this level."""
    return PILL_COUNT[state.maze] - state.pills_left


@kernel
def power_pills_left(state: State) -> int:
    """How many of the maze's four power pills have not been eaten."""
    count = 0
    for corner in range(4):
        if has_pill(state, POWER_TILES[state.maze, corner]):
            count += 1
    return count


@routine
def fill_maze(state: State) -> None:
    """Lay out all the pills of `state.maze`."""
    for word in range(4):
        state.pills[word] = np.uint64(0)
    state.pills_left = 0
    for index in range(PILL_COUNT[state.maze]):
        toggle_pill(state, PILL_TILE[state.maze, index])


@jit
def pill_matrix(state: State) -> NDArray[np.int8]:
    """Make `Observation.pills`: shape (36, 28), with 1 for a pill and -1 for a power pill."""
    matrix = np.zeros((ROWS, COLUMNS), np.int8)
    for index in range(PILL_COUNT[state.maze]):
        tile = PILL_TILE[state.maze, index]
        if has_pill(state, tile):
            matrix[row_of(tile), col_of(tile)] = PILL_KIND[state.maze, tile]
    return matrix
