"""The pills that are left, as bits of the state."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel

from .mazes import COLUMNS, PILL_X, PILL_Y, PILLS, ROWS
from .state import State

NO_PILL = ROWS * COLUMNS
"""A pill is `row * COLUMNS + column`. Out of reach of any gives this or more."""
POWER_PILLS = np.flatnonzero(PILLS[0] < 0)
"""Top left, top right, bottom left, bottom right: the same in every maze."""
PILL_COUNT = np.count_nonzero(PILLS, axis=(1, 2))


def pack_pills(matrix: NDArray[np.int8]) -> NDArray[np.uint64]:
    bits = np.zeros(256, np.bool_)
    bits[:NO_PILL] = matrix.ravel()
    return np.packbits(bits, bitorder="little").view("<u8")


def pill_matrix(state: State) -> NDArray[np.int8]:
    bits = np.unpackbits(state["pills"].view(np.uint8), count=NO_PILL, bitorder="little")
    matrix: NDArray[np.int8] = PILLS[state["maze"]] * bits.view(np.int8).reshape(ROWS, COLUMNS)
    return matrix


def _reach(places: tuple[int, ...], before: int, after: int, scale: int) -> NDArray[np.int16]:
    table = np.full(256, NO_PILL, np.int16)
    for index, place in enumerate(places):
        table[place - before : place + after + 1] = index * scale
    return table


FULL = np.array([pack_pills(matrix) for matrix in PILLS])
"""[maze]: `State.pills` as a level begins."""
KIND = PILLS.reshape(4, -1)
"""[maze, pill]: 1 for a pill, -1 for a power pill, else 0."""
_COLUMN, _ROW = _reach(PILL_X, 2, 1, 1), _reach(PILL_Y, 4, 0, COLUMNS)


@kernel
def pill_at(x: int, y: int) -> int:
    """The ordinary pill that she eats from there."""
    return _COLUMN[x] + _ROW[y]


@kernel
def has_pill(state: State, pill: int) -> bool:
    return state.pills[pill >> 6] >> np.uint64(pill & 63) & np.uint64(1) != 0


@kernel
def flip_pill(state: State, pill: int) -> None:
    """Take it away, or put it back."""
    state.pills_left += -1 if has_pill(state, pill) else 1
    state.pills[pill >> 6] ^= np.uint64(1) << np.uint64(pill & 63)


@kernel
def power_pills_left(state: State) -> int:
    count = 0
    for corner in range(4):
        count += has_pill(state, POWER_PILLS[corner])
    return count


@kernel
def pills_eaten(state: State) -> int:
    return PILL_COUNT[state.maze] - state.pills_left
