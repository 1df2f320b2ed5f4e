"""The directions that frightened ghosts try first, which are the same in every life.

Frightened ghosts seem to turn at random, but they read from one fixed sequence. A ghost draws the
next entry at each tile, whether or not it has a choice there. If that direction is closed, it tries
the others clockwise. The sequence was inferred from the turns that ghosts took, by the method in
docs/design/model.md.
"""

import numpy as np

from mspacbot.model.geometry import has_exit
from mspacbot.model.jit import kernel

from .state import GhostState, State

_MEASURED = """
LUDDLRLDDRDUDUULULRDULDRDDDLRDLLULDLRULLDLLLLRDRDDDRLULLULDUDLLD
ULLRDLLDLRDLDLLDRLLLLLRURLRLUULLDLLLLRRLDLDRLDDDLLUURLDUDDRDLDUR
RRLLURLDDLRULLLDRDRRRRDLULUDLDUUDLDURURUDDLLRLLRDDDDLDDLDDDUDDDU
LUDUDRUDDRRLRRDLRRURULDRULUDRULDDDLULRDLLRURDULRDDDLDLDLUDDURRRD
LRDRRUDDDLRULDDLUDRUUDRDRRRRDDLLDRLDDULDDDRRDURUUDDDRLDRDLDRLULL
DRUDLRLLLLLLDDUUDLURRDDLLDDDDLLLRLRRLLDRRRLURUDUDRDDLLLRLDDLUDRR
DRLULDDDLUDRRURRLDLLUDDURDRUULULLRUURRLDLDRRRDUDDDDUDLDLRRLDRUUL
RRLDLLLUDLLUDDUUDLDUDLDRRDULRLLLDDLUDRLULRDDRRLLLRLURRDRLDUDDRRU
"""
FIRST_TRIES = np.array(["ULDR".index(letter) for letter in "".join(_MEASURED.split())], np.uint8)
"""[place in the sequence]: the direction that is tried first."""
LENGTH = len(FIRST_TRIES)
"""The four power pills of a level use at most about 450 places, so these are enough."""

NO_DRAW = -1
"""`GhostState.draw` of a ghost that drew nothing for the tile ahead."""


@kernel
def draw_first_try(state: State, ghost: GhostState) -> None:
    """Give a ghost the next place in the sequence, for its turn on the tile ahead."""
    ghost.draw = state.draws
    state.draws = (state.draws + 1) % LENGTH


@kernel
def is_foretold(state: State, ghost: GhostState) -> bool:
    """Whether the sequence says what a ghost tries first on the tile ahead."""
    return state.in_sequence and ghost.draw != NO_DRAW


@kernel
def first_open(direction: int, exits: int) -> int:
    """The first of a set of exits, going clockwise from a direction. The set must not be empty."""
    while not has_exit(exits, direction):
        direction = (direction + 3) & 3  # The codes run anticlockwise.
    return direction
