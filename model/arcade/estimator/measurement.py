"""An observation as compiled code takes it, and how far a state is from it."""

from itertools import permutations
from typing import Any, TypeAlias

import numpy as np

from mspacbot.model.codes import DIRECTION_CODES, FRUITS, NONE
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Mode, Observation
from mspacbot.model.records import Record, record

from ..grid import gap
from ..state import GhostState, State
from ..summary import LOOKS_NORMAL, looks

SPRITE = record(
    ("seen", "i2"),
    ("x", "i2"),
    ("y", "i2"),
    ("dir", "i2"),  # NONE where it is not known
    ("eyes", "i2"),
    ("kind", "i2"),  # how a ghost looks, or which fruit it is
    ("white", "i2"),
)
Measurement: TypeAlias = Any
"""An array of six `SPRITE`: the ghosts, then these two."""
HER, THE_FRUIT = 4, 5

_UNSEEN = (0, 0, 0, NONE, NONE, 0, 0)
_KINDS = {kind: code for kinds in (Mode, FRUITS) for code, kind in enumerate(kinds)}
ORDERS = np.array(list(permutations(range(4))), np.uint8)
"""[order, ghost]: which of the four sprites each ghost is. Order 0 is as vision named them."""

WORST_ERROR = 6.0  # pixels: a sprite further off than this is simply lost
_WRONG_FACING, _WRONG_LOOKS, _RENAMING = 0.4, 1.0, 0.01


def to_measurement(observation: Observation) -> Measurement:
    code, pac, fruit = DIRECTION_CODES, observation.pac, observation.fruit
    sprites = [
        (1, g.x, g.y, code[g.direction], code[g.eyes], _KINDS[g.mode], g.flashing)
        if g and (g.seen or g.unnamed)
        else _UNSEEN
        for g in observation.ghosts
    ]
    sprites.append(
        (1, pac.x, pac.y, code[pac.direction], NONE, 0, 0) if pac and pac.seen else _UNSEEN
    )
    sprites.append((1, fruit.x, fruit.y, NONE, NONE, _KINDS[fruit.kind], 0) if fruit else _UNSEEN)
    return np.array(sprites, SPRITE)


@kernel
def _ghost_error(ghost: GhostState, sprite: Record, cap: float) -> float:
    if not sprite.seen:
        return 0.0
    return min(gap(ghost, sprite) + _WRONG_LOOKS * (looks(ghost) != sprite.kind), cap)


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
                named = sprite.seen and sprite.kind == LOOKS_NORMAL
                error += np.inf if named else _RENAMING
            error += _ghost_error(state.ghosts[who], sprite, 64.0)
        if error < least:
            best, least = order, error
        if least == 0:
            break
    return best


@routine
def mismatch(state: State, measurement: Measurement) -> float:
    """Roughly the pixels by which a state misses the picture, over all actors."""
    order = best_order(state, measurement)
    error = 0.0
    for who in range(4):
        error += _ghost_error(state.ghosts[who], measurement[ORDERS[order, who]], WORST_ERROR)
    her = measurement[HER]
    if her.seen:
        error += min(gap(state.pac, her), WORST_ERROR)
        error += _WRONG_FACING * (her.dir != NONE and her.dir != state.pac.dir)
    return error
