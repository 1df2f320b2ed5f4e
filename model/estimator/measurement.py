"""An observation as compiled code takes it, and how far each of its sprites can be trusted.

Vision gives every sprite a `Trust`. This module alone decides what that means for the estimate, in
both editions. `to_measurement` turns it into the last four fields of a `Sprite`, and the functions
at the end are the only ones that read those fields:

    what vision says                 what follows                         function
    its place or name is unsure      it counts for less against a state   `weighted`
                                     and must contradict it for longer    `contradiction_frames`
                                     and cannot sway the fit far          `capped_error`
                                     and may be two actors in one         `may_be_merged`
    it may be drawn a little off     so small an error is none            `is_within_leeway`
    it may be a frame old            being a step behind is no error      `is_explained_by_lag`
    nothing overlaps it              its move shows its speed             `tells_speed`

An edition supplies only the geometry: how far off the sprite is, and how long a step is.
"""

from collections import namedtuple
from typing import TypeAlias

import numpy as np

from mspacbot.model.codes import DIRECTION_CODES, FRUITS
from mspacbot.model.jit import kernel
from mspacbot.model.observation import Direction, Fruit, Ghost, Mode, Observation, Pac, Trust
from mspacbot.model.records import Bool, Float, Int8, Int16, RecordArray, Struct, dtype_of

from .debounce import counted_frames


class Sprite(Struct):
    """What a picture shows of one ghost, of Ms. Pac-Man or of the fruit."""

    seen: Bool  # It is in view and trusted at all. If not, ignore the other fields.
    x: Int16  # In the screen's pixels.
    y: Int16
    dir: Int8  # The direction in which it moves, or NONE if that is not known.
    eyes: Int8  # The direction in which a ghost looks, or NONE.
    mode: Int8  # How a ghost is drawn: LOOKS_NORMAL, LOOKS_BLUE or LOOKS_EYES.
    white: Bool  # A frightened ghost is flashing, and is white in this picture.
    fruit_kind: Int8  # The fruit's index in `FRUITS`.

    # Only this module reads the fields below.
    clear: Bool  # Nothing overlaps it.
    leeway: Int8  # The pixels by which it may be off its actor.
    lag: Int8  # The frames by which its place may be older than the picture.
    weight: Float  # How much it counts, from 0 to 1.


SPRITE = dtype_of(Sprite)

Measurement: TypeAlias = RecordArray[Sprite]
"""A picture's sprites, each in its *slot*: the four ghosts, then `PAC`, then `FRUIT`.

A blue ghost or a pair of eyes may be in another ghost's slot, since vision can only guess its name.
"""

GHOST_COUNT = 4
PAC, FRUIT = 4, 5
ACTOR_COUNT = 5
"""The ghosts and Ms. Pac-Man."""
SLOT_COUNT = 6

WORST_ERROR = 6.0
"""Pixels: the most that a fully trusted sprite adds to a misfit. An actor that is further off is
simply lost, and should not outvote the four that fit. Chosen by judgement."""

_WORST_ERROR_IN_DOUBT = 2.0
"""Pixels: the same for the least trusted sprite. Without a lower cap, a heap of blue ghosts that
was misread as a pair of eyes could put the arcade's state five frames ahead."""

_LEAST_WEIGHT = 0.4
"""The least that a sprite counts for while the state is a guess. Without it, a ghost that stays in
a heap would never be placed. It equals the arcade's trust in a partly hidden sprite."""

_MODE_CODES = {mode: code for code, mode in enumerate(Mode)}
_FRUIT_CODES = {kind: code for code, kind in enumerate(FRUITS)}

# A sprite's fields as a tuple, from which numpy fills an array faster than field by field.
_SpriteValues = namedtuple("_SpriteValues", SPRITE.names or ())  # type: ignore[misc]


def to_measurement(seen: Observation, sure: bool = False) -> Measurement:
    """Convert an observation's sprites.

    Args:
        seen: What vision read.
        sure: The state is known to be right. A doubtful sprite then counts for little, since to
            believe it would spoil the state's hidden parts. A state that is only a guess needs
            every sprite that it can get, and has no names or exact places to protect.
    """
    sprites = [_UNSEEN] * SLOT_COUNT
    for who, ghost in enumerate(seen.ghosts):
        if ghost and (ghost.seen or ghost.unnamed):
            sprites[who] = _sprite_values(
                ghost,
                sure,
                direction=ghost.direction,
                eyes=ghost.eyes,
                mode=_MODE_CODES[ghost.mode],
                white=ghost.flashing,
            )
    if seen.pac and seen.pac.seen:
        sprites[PAC] = _sprite_values(seen.pac, sure, direction=seen.pac.direction)
    if seen.fruit:
        sprites[FRUIT] = _sprite_values(seen.fruit, sure, fruit_kind=_FRUIT_CODES[seen.fruit.kind])
    return np.array(sprites, SPRITE)


def _sprite_values(
    shown: Pac | Ghost | Fruit,
    sure: bool,
    *,
    direction: Direction | None = None,
    eyes: Direction | None = None,
    mode: int = 0,
    white: bool = False,
    fruit_kind: int = 0,
) -> tuple[object, ...]:
    """The fields of one `Sprite`. `sure` is as for `to_measurement`."""
    trust = shown.trust
    weight = trust.place * trust.name if sure else max(trust.place, _LEAST_WEIGHT)
    return _SpriteValues(  # type: ignore[call-arg]
        seen=weight > 0,
        x=shown.x,
        y=shown.y,
        dir=DIRECTION_CODES[direction],
        eyes=DIRECTION_CODES[eyes],
        mode=mode,
        white=white,
        fruit_kind=fruit_kind,
        clear=trust.place == 1,
        leeway=trust.leeway if sure else 0,
        lag=trust.lag,
        weight=weight,
    )


_UNSEEN = _sprite_values(Pac(x=0, y=0, trust=Trust(place=0.0)), sure=True)

debounced_frames = kernel(counted_frames)
"""`debounce.counted_frames` for compiled code, which keeps its counts in records."""


@kernel
def weighted(sprite: Sprite, amount: int) -> float:
    """What an amount of evidence, such as pixels of error, counts for if this sprite gives it."""
    return amount * sprite.weight


@kernel
def contradiction_frames(sprite: Sprite, frames: int, patience: int) -> float:
    """What a picture adds to the frames for which a sprite has contradicted the state.

    Args:
        sprite: The sprite that contradicts it.
        frames: The frames since the picture before.
        patience: The frames after which a fully trusted sprite is believed.
    """
    return sprite.weight * debounced_frames(frames, patience)


@kernel
def capped_error(sprite: Sprite, pixels: float) -> float:
    """An error in pixels, cut down to the most that this sprite may add to a misfit."""
    return min(pixels, max(WORST_ERROR * sprite.weight, _WORST_ERROR_IN_DOUBT))


@kernel
def may_be_merged(sprite: Sprite) -> bool:
    """Whether vision may have read two overlapping actors as this one sprite between them."""
    return sprite.weight < 1


@kernel
def is_within_leeway(sprite: Sprite, pixels: int) -> bool:
    """Whether a sprite that is so many pixels from its actor may just be drawn or read off."""
    return pixels <= sprite.leeway


@kernel
def is_explained_by_lag(sprite: Sprite, pixels: int, step: int) -> bool:
    """Whether a sprite that is so many pixels behind its actor may show the frame before.

    `step` is the most pixels by which that actor can have moved in the last frame.
    """
    return sprite.lag > 0 and pixels <= step


@kernel
def tells_speed(sprite: Sprite) -> bool:
    """Whether its place is exact enough to measure a move to the pixel."""
    return sprite.clear
