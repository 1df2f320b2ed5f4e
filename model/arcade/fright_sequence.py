"""The directions that frightened ghosts try first: the same, in the same order, in every life.

A frightened ghost draws the next one at each tile, whether or not it has a choice there. They were
inferred from the turns that ghosts took; docs/design/model.md has the method.
"""

import numpy as np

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
FIRST_TRIES = np.array(["ULDR".index(way) for way in "".join(_MEASURED.split())], np.uint8)
LENGTH = len(FIRST_TRIES)
"""More than the four power pills of a level can use up."""

NO_DRAW = -1


@kernel
def draw_first_try(state: State, ghost: GhostState) -> None:
    ghost.draw = state.draws
    state.draws = (state.draws + 1) % LENGTH


@kernel
def is_foretold(state: State, ghost: GhostState) -> bool:
    """Whether the sequence says what a ghost tries first on the tile ahead."""
    return state.in_sequence and ghost.draw != NO_DRAW


@kernel
def first_open(way: int, ways: int) -> int:
    """That direction or, if it is not among the bits of `ways`, the next one clockwise that is."""
    while not ways >> way & 1:
        way = (way + 3) & 3
    return way
