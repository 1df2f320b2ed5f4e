"""The misfit: roughly the pixels by which a state of the cartridge misses a picture.

It is the sum over the sprites that the picture shows, in whole pixels. An error does not count if
vision's doubts about the sprite explain it, and `model/estimator/measurement.py` decides that.
"""

from mspacbot.model.atari.grid import LEAST_X
from mspacbot.model.atari.mazes import PILL_Y, WIDTH
from mspacbot.model.atari.state import RETURNING, GhostState, State
from mspacbot.model.codes import DX, DY, GHOST_EATEN, LOOKS_BLUE, LOOKS_EYES, LOOKS_NORMAL
from mspacbot.model.estimator.measurement import (
    FRUIT,
    GHOST_COUNT,
    PAC,
    SLOT_COUNT,
    Measurement,
    Sprite,
    is_explained_by_lag,
    is_within_leeway,
    may_be_merged,
)
from mspacbot.model.estimator.record_types import Actor
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import signed

from .track import MOVE_PERIOD

LONGEST_STEP = 2
"""The most pixels that an actor goes in a frame."""

WORST_MISFIT = 3
"""The most that one sprite adds to a misfit. It is the least error that one step cannot explain."""

_WRONG_MODE = 1
"""Added for a ghost that is drawn otherwise than the state has it, such as blue for normal."""

_NEARBY = 12
"""Pixels, across plus down, within which two sprites may overlap, or a sprite with no colour of its
own may be a given ghost. A sprite is 8 wide and 10 high. Chosen by judgement."""

_MOST_MERGED_ERROR = 8
"""Pixels by which overlapping ghosts, read as one, may be off any of them: a sprite's width."""

_FRUIT_PERIOD = 4
"""Frames between two steps of the fruit."""

_LONGEST_FRUIT_STEP = 4
"""Pixels that are allowed for one of those steps, with its bounce."""

_LOWEST_Y = PILL_Y[-1] + 6
"""Half a row below the lowest corridor. A sprite further down cannot be an actor."""


@routine
def misfit(state: State, measurement: Measurement) -> int:
    """The sum of the sprites' misfits. It is 0 if all that is seen fits."""
    total = 0
    for slot in range(SLOT_COUNT):
        total += sprite_misfit(state, measurement, slot)
    return total


@routine
def sprite_misfit(state: State, measurement: Measurement, slot: int) -> int:
    """The misfit of the sprite in one slot, from 0 to `WORST_MISFIT`."""
    sprite = measurement[slot]
    if not sprite.seen:
        return 0
    if slot == FRUIT:
        return _fruit_misfit(state, sprite)
    pac_moved_last = state.clock % MOVE_PERIOD == 0
    if slot == PAC:
        return min(_pixels_off(state.pac, sprite, pac_moved_last), WORST_MISFIT)

    ghost = state.ghosts[identify(state, measurement, slot)]
    error = _pixels_off(ghost, sprite, not pac_moved_last)
    if looks(ghost) != sprite.mode:
        error += _WRONG_MODE
    if 0 < error <= _MOST_MERGED_ERROR and is_merged(state, ghost, sprite):
        return 0  # Their colours mix too, so the mode is as doubtful as the place.
    return min(error, WORST_MISFIT)


@routine
def identify(state: State, measurement: Measurement, slot: int) -> int:
    """Which ghost the sprite in a slot is.

    One in its own colour is the slot's ghost. A blue one or a pair of eyes is the nearest ghost
    that has lost its colour too, and of two that are as near, the one that looks like it. On a tie
    in that too, or if none is near, vision's guess stands.
    """
    sprite = measurement[slot]
    nearest, least_distance = slot, float(_NEARBY)
    if sprite.mode != LOOKS_NORMAL:
        for offset in range(GHOST_COUNT):
            who = (slot + offset) % GHOST_COUNT
            mode = looks(state.ghosts[who])
            distance = float(_pixels_apart(state.ghosts[who], sprite))
            if mode != sprite.mode:
                distance += 0.5  # This is less than a pixel, so it only settles a tie.
            if mode != LOOKS_NORMAL and distance < least_distance and not state.ghosts[who].absent:
                nearest, least_distance = who, distance
    return nearest


@kernel
def is_merged(state: State, actor: Positioned, sprite: Sprite) -> bool:
    """Whether an actor's sprite may have been read as one with that of another actor nearby."""
    if not may_be_merged(sprite):
        return False
    actors_nearby = 1 if _pixels_apart(state.pac, actor) <= _NEARBY else 0
    for who in range(GHOST_COUNT):
        ghost = state.ghosts[who]
        if _pixels_apart(ghost, actor) <= _NEARBY and not ghost.absent:
            actors_nearby += 1
    return actors_nearby > 1  # One of them is the actor itself.


@kernel
def looks(ghost: GhostState) -> int:
    """How a ghost is drawn, as in `Sprite.mode`."""
    if ghost.status >= RETURNING:
        return LOOKS_EYES
    return LOOKS_BLUE if ghost.blue else LOOKS_NORMAL


@kernel
def across(to_x: int, from_x: int) -> int:
    """The signed distance in x, through a tunnel if that is shorter."""
    return (to_x - from_x + WIDTH + WIDTH // 2) % WIDTH - WIDTH // 2


@kernel
def keep_on_screen(sprite: Sprite) -> None:
    """Wrap a sprite's x, and ignore it if it is outside the maze, where the tables would end."""
    sprite.x = (sprite.x - LEAST_X) % WIDTH + LEAST_X
    sprite.seen &= 0 <= sprite.y <= _LOWEST_Y


@kernel
def _pixels_apart(a: Positioned, b: Positioned) -> int:
    return abs(across(a.x, b.x)) + abs(signed(a.y) - signed(b.y))


@kernel
def _pixels_off(actor: Actor, sprite: Sprite, has_just_moved: bool) -> int:
    """The pixels from an actor to its sprite, or 0 if the sprite's leeway or lag explains them."""
    dx, dy = across(actor.x, sprite.x), signed(actor.y) - sprite.y
    pixels = abs(dx) + abs(dy)
    is_behind = dx * DX[actor.dir] + dy * DY[actor.dir] >= 0
    if has_just_moved and is_behind and is_explained_by_lag(sprite, pixels, LONGEST_STEP):
        return 0
    return 0 if is_within_leeway(sprite, pixels) else pixels


@kernel
def _fruit_misfit(state: State, sprite: Sprite) -> int:
    """A sprite that lags can be a step behind the fruit, or show one that was just eaten."""
    fruit = state.fruit
    if fruit.kind != sprite.fruit_kind:
        return WORST_MISFIT
    pixels = _pixels_apart(fruit, sprite)
    just_changed = state.clock % _FRUIT_PERIOD == 0 if fruit.active else state.phase == GHOST_EATEN
    if just_changed and is_explained_by_lag(sprite, pixels, _LONGEST_FRUIT_STEP):
        return 0
    return min(pixels, WORST_MISFIT) if fruit.active else WORST_MISFIT
