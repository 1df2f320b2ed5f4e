"""The pills that are left, as bits of `State.pills`."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import jit, kernel, routine

from .grid import PILL_COUNT, PILL_INDEX, PILL_KIND, PILL_TILE, POWER_TILES, col_of, row_of
from .mazes import COLUMNS, ROWS
from .state import State


@kernel
def has_pill(state: State, tile: int) -> bool:
    """Whether a pill or a power pill lies there."""
    index = PILL_INDEX[state.maze, tile]
    return state.pills[index >> 6] >> np.uint64(index & 63) & np.uint64(1) != 0


@kernel
def toggle_pill(state: State, tile: int) -> None:
    """Take or put back the pill of a tile that has one in a fresh maze."""
    state.pills_left += -1 if has_pill(state, tile) else 1
    index = PILL_INDEX[state.maze, tile]
    state.pills[index >> 6] ^= np.uint64(1) << np.uint64(index & 63)


@kernel
def pills_eaten(state: State) -> int:
    return PILL_COUNT[state.maze] - state.pills_left


@kernel
def power_pills_left(state: State) -> int:
    count = 0
    for corner in range(4):
        count += has_pill(state, POWER_TILES[state.maze, corner])
    return count


@routine
def fill_maze(state: State) -> None:
    for word in range(4):
        state.pills[word] = np.uint64(0)
    state.pills_left = 0
    for index in range(PILL_COUNT[state.maze]):
        toggle_pill(state, PILL_TILE[state.maze, index])


@jit
def pill_matrix(state: State) -> NDArray[np.int8]:
    """Foderaro's D: shape (36, 28), 1 for a pill and -1 for a power pill."""
    matrix = np.zeros((ROWS, COLUMNS), np.int8)
    for index in range(PILL_COUNT[state.maze]):
        tile = PILL_TILE[state.maze, index]
        if has_pill(state, tile):
            matrix[row_of(tile), col_of(tile)] = PILL_KIND[state.maze, tile]
    return matrix
