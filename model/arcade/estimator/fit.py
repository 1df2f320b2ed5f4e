"""How far a state is from a picture."""

from itertools import permutations

import numpy as np

from mspacbot.model.codes import LOOKS_NORMAL, NONE
from mspacbot.model.estimator.measurement import HER, Measurement, Sprite
from mspacbot.model.jit import kernel, routine

from ..grid import gap
from ..state import GhostState, State
from ..summary import looks

ORDERS = np.array(list(permutations(range(4))), np.uint8)
"""[order, ghost]: which of the four sprites each ghost is. Order 0 is as vision named them."""

WORST_ERROR = 6.0  # pixels: a sprite further off than this is simply lost
_WORST_IN_DOUBT = 2.0  # the same for the least trusted sprite, which may be no actor at all
_WRONG_FACING, _WRONG_LOOKS, _RENAMING = 0.4, 1.0, 0.01


@kernel
def _ghost_error(ghost: GhostState, sprite: Sprite, weight: float) -> float:
    """`weight` is what its place counts for, should it not look like this ghost."""
    if not sprite.seen:
        return 0.0
    if looks(ghost) == sprite.look:
        return gap(ghost, sprite)
    return _WRONG_LOOKS + gap(ghost, sprite) * weight


@routine
def best_order(state: State, measurement: Measurement) -> int:
    """Say who is who among the sprites that have no colour of their own."""
    best, least = 0, np.inf
    for order in range(len(ORDERS)):
        error = 0.0
        for who in range(4):
            index = ORDERS[order, who]
            sprite = measurement[index]
            if index != who:
                named = sprite.seen and sprite.look == LOOKS_NORMAL
                error += np.inf if named else _RENAMING
            error += min(_ghost_error(state.ghosts[who], sprite, 1.0), 64.0)
        if error < least:
            best, least = order, error
        if least == 0:
            break
    return best


@routine
def misfit(state: State, measurement: Measurement) -> float:
    """Roughly the pixels by which a state misses the picture, over all actors."""
    order = best_order(state, measurement)
    error = 0.0
    for who in range(4):
        sprite = measurement[ORDERS[order, who]]
        worst = max(WORST_ERROR * sprite.weight, _WORST_IN_DOUBT)
        error += min(_ghost_error(state.ghosts[who], sprite, sprite.weight), worst)
    her = measurement[HER]
    if her.seen:
        error += min(gap(state.pac, her), WORST_ERROR)
        error += _WRONG_FACING * (her.dir != NONE and her.dir != state.pac.dir)
    return error
