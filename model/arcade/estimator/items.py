"""Correct the pills and the fruit where pictures go on contradicting them."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.estimator.measurement import Sprite, weigh
from mspacbot.model.jit import kernel, routine

from ..fruit import LIFETIME, ROUTES, fruit_position
from ..grid import PILL_COUNT, PILL_TILE, col_of, gap, row_of
from ..pills import has_pill, toggle_pill
from ..state import State
from .track import Track

_PILL_PATIENCE, _FRUIT_PATIENCE, _NO_FRUIT_PATIENCE = 5, 2, 30  # frames
_FRUIT_TOLERANCE = 4  # pixels from any route, beyond which it was no fruit


@routine
def copy_pills(state: State, pills: NDArray[np.int8]) -> None:
    for index in range(PILL_COUNT[state.maze]):
        tile = PILL_TILE[state.maze, index]
        if has_pill(state, tile) != (pills[row_of(tile), col_of(tile)] != 0):
            toggle_pill(state, tile)


@routine
def correct_pills(track: Track, pills: NDArray[np.int8], frames: int) -> None:
    """The tiles that she covers are left to the model."""
    state = track.state
    her_col, her_row = col_of(state.pac.tile), row_of(state.pac.tile)
    for index in range(PILL_COUNT[state.maze]):
        tile = PILL_TILE[state.maze, index]
        col, row = col_of(tile), row_of(tile)
        if has_pill(state, tile) == (pills[row, col] != 0):
            track.off_pills[index] = 0
        elif abs(col - her_col) > 1 or abs(row - her_row) > 1:
            track.off_pills[index] += min(max(frames, 1), _PILL_PATIENCE - 1)
            if track.off_pills[index] >= _PILL_PATIENCE:
                toggle_pill(state, tile)


@kernel
def _place_fruit(state: State, sprite: Sprite) -> None:
    """Find it on a route, changing its route and age as little as will do."""
    fruit = state.fruit
    believed_route, believed_age = fruit.route, fruit.age * fruit.active
    least = _FRUIT_TOLERANCE * 256
    for route in range(ROUTES):
        for age in range(LIFETIME[state.maze, route]):
            x, y = fruit_position(state.maze, route, age)
            cost = 256 * (abs(x - sprite.x) + abs(y - sprite.y)) + (route != believed_route)
            cost += 2 * min(abs(age - believed_age), 255)
            if cost < least:
                least = cost
                fruit.active, fruit.route, fruit.age, fruit.x, fruit.y = True, route, age, x, y


@routine
def correct_fruit(track: Track, sprite: Sprite, frames: int) -> None:
    state = track.state
    fruit = state.fruit
    if not sprite.seen:
        missing = fruit.active and 8 <= fruit.x <= 215
        track.off_fruit = track.off_fruit + max(frames, 1) if missing else 0
        fruit.active &= track.off_fruit < _NO_FRUIT_PATIENCE
        return
    if fruit.popup > 100:  # just eaten, and vision may not have let go of it yet
        return
    fruit.kind = sprite.look
    off = not fruit.active or gap(fruit, sprite)
    track.off_fruit = track.off_fruit + weigh(sprite, frames, _FRUIT_PATIENCE) if off else 0
    if track.off_fruit >= _FRUIT_PATIENCE:
        track.off_fruit = fruit.popup = 0
        _place_fruit(state, sprite)
