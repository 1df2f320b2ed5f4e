"""The misfit: roughly the pixels by which a state of the arcade misses a picture.

Blue ghosts and eyes all look alike, so vision's names for them are guesses. Each way of assigning
the four sprites to the four ghosts is tried, and the misfit is that of the nearest.

The prices here are in pixels. They were chosen by judgement, and their order is what matters.
"""

from itertools import permutations

import numpy as np

from mspacbot.model.codes import LOOKS_NORMAL, NONE
from mspacbot.model.estimator.measurement import (
    GHOST_COUNT,
    PAC,
    Measurement,
    capped_error,
    weighted,
)
from mspacbot.model.jit import routine

from ..grid import gap
from ..state import State
from ..summary import looks

ASSIGNMENTS = np.array(list(permutations(range(GHOST_COUNT))), np.uint8)
"""[assignment, ghost]: the slot of the sprite that is taken for each ghost."""

AS_VISION_NAMED = 0
"""The assignment in which every ghost has its own slot."""

_WRONG_MODE = 1.0
"""For a ghost that is drawn otherwise than the state has it, such as blue for normal."""

_WRONG_FACING = 0.4
"""For Ms. Pac-Man facing another way. It is under a pixel, so her place counts for more."""

_RENAMING = 0.01
"""For overruling vision's name for a sprite. It only breaks ties, in vision's favour."""

_UNRELATED = 64.0
"""The most that one pair adds to an assignment's cost. Without it, a sprite that is far from every
ghost could decide who the others are."""


@routine
def best_assignment(state: State, measurement: Measurement) -> int:
    """The row of `ASSIGNMENTS` that puts the sprites nearest to their ghosts."""
    best, least_cost = AS_VISION_NAMED, np.inf
    for assignment in range(len(ASSIGNMENTS)):
        cost = 0.0
        for who in range(GHOST_COUNT):
            slot = ASSIGNMENTS[assignment, who]
            ghost, sprite = state.ghosts[who], measurement[slot]
            if slot != who:
                named_by_colour = sprite.seen and sprite.mode == LOOKS_NORMAL
                cost += np.inf if named_by_colour else _RENAMING
            if sprite.seen:
                mode_cost = 0.0 if looks(ghost) == sprite.mode else _WRONG_MODE
                cost += min(gap(ghost, sprite) + mode_cost, _UNRELATED)
        if cost < least_cost:
            best, least_cost = assignment, cost
        if least_cost == 0:
            break
    return best


@routine
def misfit(state: State, measurement: Measurement) -> float:
    """The sum of the errors of the five actors, in pixels. It is 0 if all that is seen fits."""
    assignment = best_assignment(state, measurement)
    error = 0.0
    for who in range(GHOST_COUNT):
        ghost, sprite = state.ghosts[who], measurement[ASSIGNMENTS[assignment, who]]
        if sprite.seen:
            distance = gap(ghost, sprite)
            pixels = float(distance)
            if looks(ghost) != sprite.mode:  # Then it may not be this ghost at all.
                pixels = _WRONG_MODE + weighted(sprite, distance)
            error += capped_error(sprite, pixels)
    sprite = measurement[PAC]
    if sprite.seen:
        error += capped_error(sprite, float(gap(state.pac, sprite)))
        if sprite.dir != NONE and sprite.dir != state.pac.dir:
            error += _WRONG_FACING
    return error
