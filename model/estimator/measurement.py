"""An observation as compiled code takes it, and how much each of its sprites counts."""

from typing import Any, TypeAlias

import numpy as np

from mspacbot.model.codes import DIRECTION_CODES, FRUITS, NONE
from mspacbot.model.jit import kernel
from mspacbot.model.observation import Direction, Fruit, Ghost, Mode, Observation, Pac
from mspacbot.model.records import Bool, Float, Int8, Int16, Struct, dtype_of


class Sprite(Struct):
    seen: Bool
    x: Int16
    y: Int16
    dir: Int8  # NONE where it is not known
    eyes: Int8
    look: Int8  # a ghost's, or the fruit's kind
    white: Bool
    clear: Bool  # nothing overlaps it, so its move tells its speed
    leeway: Int8  # pixels within which it contradicts nothing
    lag: Int8  # frames by which its place may be old
    weight: Float  # of a contradiction, from 0 to 1


SPRITE = dtype_of(Sprite)
Measurement: TypeAlias = Any
"""An array of six `SPRITE`: the ghosts, then these two."""
HER, FRUIT = 4, 5

_LOOKS = {look: code for looks in (Mode, FRUITS) for code, look in enumerate(looks)}
_UNSEEN = False, 0, 0, NONE, NONE, 0, False, False, 0, 0, 0.0
_LEAST_WEIGHT = 0.4


def to_measurement(seen: Observation, sure: bool = False) -> Measurement:
    """`sure` says that the state is known to be right, so that a doubtful sprite counts for little.

    To believe one would spoil hidden parts of that state. Any other state needs all that it can
    get, and a sprite's name is of no matter to it.
    """
    sprites = [
        _sprite(ghost, sure, ghost.direction, ghost.eyes, _LOOKS[ghost.mode], ghost.flashing)
        if ghost and (ghost.seen or ghost.unnamed)
        else _UNSEEN
        for ghost in seen.ghosts
    ]
    pac, fruit = seen.pac, seen.fruit
    sprites.append(_sprite(pac, sure, pac.direction) if pac and pac.seen else _UNSEEN)
    sprites.append(_sprite(fruit, sure, look=_LOOKS[fruit.kind]) if fruit else _UNSEEN)
    return np.array(sprites, SPRITE)


def _sprite(
    actor: Pac | Ghost | Fruit,
    sure: bool,
    way: Direction | None = None,
    eyes: Direction | None = None,
    look: int = 0,
    white: bool = False,
) -> tuple[Any, ...]:
    trust, looks = actor.trust, (DIRECTION_CODES[way], DIRECTION_CODES[eyes], look, white)
    weight = trust.place * trust.name if sure else max(trust.place, _LEAST_WEIGHT)
    doubts = trust.place == 1, trust.leeway * sure, trust.lag, weight
    return weight > 0, actor.x, actor.y, *looks, *doubts


def lasting(frames: float, patience: float) -> float:
    """What a picture adds to the frames for which a contradiction has lasted.

    However far apart they are, one picture alone never exhausts `patience`: it may be misread.
    """
    return min(max(frames, 1), patience / 2)


_lasting = kernel(lasting)


@kernel
def weigh(sprite: Sprite, frames: int, patience: float) -> float:
    """The same for a sprite that contradicts the state, as far as it is trusted."""
    return sprite.weight * _lasting(frames, patience)
