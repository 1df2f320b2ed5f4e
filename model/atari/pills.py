"""The pills that are left in an Atari maze.

A pill is named by one number, `row * COLUMNS + column`, which is also its bit in the four 64-bit
words of `State.pills`. Power pills count as pills here.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel

from .mazes import COLUMNS, PILL_X, PILL_Y, PILLS, ROWS
from .state import State

NO_PILL = ROWS * COLUMNS
"""One more than the last pill's number. `pill_at` gives this or more where no pill is in reach."""
POWER_PILLS = np.flatnonzero(PILLS[0] < 0)
"""The top left, top right, bottom left and bottom right ones, which are the same in every maze."""
PILL_COUNT = np.count_nonzero(PILLS, axis=(1, 2))
"""[maze]: how many pills it has."""
KIND = PILLS.reshape(4, -1)
"""[maze, pill]: 1 for a pill, -1 for a power pill, and 0 where the maze has none."""


def pack_pills(matrix: NDArray[np.int8]) -> NDArray[np.uint64]:
    """Turn `Observation.pills`, of shape (14, 18), into the four words of `State.pills`."""
    bits = np.zeros(4 * 64, np.bool_)
    bits[:NO_PILL] = matrix.ravel() != 0
    return np.packbits(bits, bitorder="little").view("<u8")


def pill_matrix(state: State) -> NDArray[np.int8]:
    """Make `Observation.pills`: shape (14, 18), with 1 for a pill and -1 for a power pill."""
    bits = np.unpackbits(state["pills"].view(np.uint8), count=NO_PILL, bitorder="little")
    matrix: NDArray[np.int8] = PILLS[state["maze"]] * bits.view(np.int8).reshape(ROWS, COLUMNS)
    return matrix


FULL = np.array([pack_pills(matrix) for matrix in PILLS])
"""[maze]: `State.pills` as a level begins."""


def _lookup(centres: tuple[int, ...], before: int, after: int, stride: int) -> NDArray[np.int16]:
    """[x or y]: what that coordinate adds to the number of the pill in reach, or `NO_PILL`.

    A pill is in reach from `before` pixels short of its centre to `after` pixels past it.
    """
    table = np.full(256, NO_PILL, np.int16)
    for index, centre in enumerate(centres):
        table[centre - before : centre + after + 1] = index * stride
    return table


_PART_OF_X = _lookup(PILL_X, before=2, after=1, stride=1)
_PART_OF_Y = _lookup(PILL_Y, before=4, after=0, stride=COLUMNS)


@kernel
def pill_at(x: int, y: int) -> int:
    """The pill that Ms. Pac-Man reaches from a position, whether or not it is still there."""
    return _PART_OF_X[x] + _PART_OF_Y[y]


@kernel
def has_pill(state: State, pill: int) -> bool:
    """Whether a pill is still there. Its number must be below `NO_PILL`."""
    word, bit = pill >> 6, np.uint64(pill & 63)
    return state.pills[word] >> bit & np.uint64(1) != 0


@kernel
def flip_pill(state: State, pill: int) -> None:
    """Take a pill away, or put it back."""
    state.pills_left += -1 if has_pill(state, pill) else 1
    word, bit = pill >> 6, np.uint64(pill & 63)
    state.pills[word] ^= np.uint64(1) << bit


@kernel
def power_pills_left(state: State) -> int:
    """How many of the maze's four power pills have not been eaten."""
    count = 0
    for corner in range(4):
        if has_pill(state, POWER_PILLS[corner]):
            count += 1
    return count


@kernel
def pills_eaten(state: State) -> int:
    """How many have been eaten on this level."""
    return PILL_COUNT[state.maze] - state.pills_left
