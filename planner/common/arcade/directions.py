"""Directions and sets of directions, as compiled code takes them.

A direction is one of the codes `UP`, `LEFT`, `DOWN` and `RIGHT` in `model.codes`. A set of them is
a mask in which bit `d` stands for direction `d`. That is the form in which `grid.EXITS` gives a
tile's exits, and compiled inner loops cannot make lists.
"""

import numpy as np

from mspacbot.model.codes import NONE
from mspacbot.model.jit import kernel

NO_DIRECTIONS = 0b0000
ALL_DIRECTIONS = 0b1111

DIRECTION_COUNT = np.array([mask.bit_count() for mask in range(16)], np.int8)
"""[mask]: how many directions are in the set."""

FIRST_DIRECTION = np.array(
    [next((code for code in range(4) if mask >> code & 1), NONE) for mask in range(16)], np.int8
)
"""[mask]: the set's direction with the lowest code, or `NONE` if it is empty."""


@kernel
def opposite(direction: int) -> int:
    """The reverse of a direction. Opposite directions differ by two."""
    return direction ^ 2


@kernel
def only(direction: int) -> int:
    """The set that holds just this direction. Join sets with `|`."""
    return 1 << direction


@kernel
def contains(directions: int, direction: int) -> bool:
    """Whether a set of directions, which has a bit for each, holds this one."""
    return directions >> direction & 1 != 0


@kernel
def without(directions: int, direction: int) -> int:
    """A set of directions, which has a bit for each, with this one taken out."""
    return directions & ~(1 << direction)
