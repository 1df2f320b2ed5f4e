"""Ms. Pac-Man, who moves on even frames."""

import numpy as np

from mspacbot.model.codes import DOWN
from mspacbot.model.jit import kernel

from .grid import EXITS, OFF_GRID, advance, point_at
from .mazes import PILL_X, PILL_Y
from .pills import KIND, NO_PILL, POWER_PILLS, flip_pill, has_pill, pill_at
from .state import State, signed

PILL_SCORE, POWER_PILL_SCORE = 10, 50
_PILL_STALL = 2
_LEFT_X, _RIGHT_X = PILL_X[0], PILL_X[-1]
_TOP_Y, _BOTTOM_Y = PILL_Y[1], PILL_Y[12]

# A power pill is eaten when her sprite is drawn over it, so it depends on her mouth and its blink.
# [clock / 2 % 8, facing down]: her least and greatest y from the pill's that do so.
_TOUCH = np.array(
    [
        [(-8, 5), (-8, 6)],
        [(-10, 2), (-7, 5)],
        [(-10, 2), (-7, 5)],
        [(-10, 4), (-9, 5)],
        [(-10, 4), (-9, 5)],
        [(-8, 6), (-8, 6)],
        [(-8, 6), (-8, 6)],
        [(-8, 5), (-8, 6)],
    ],
    np.int8,
)


@kernel
def _step(state: State, stick: int) -> None:
    pac = state.pac
    point = point_at(pac.x, pac.y)
    if point < OFF_GRID:
        exits = EXITS[state.maze, point]
        if exits >> stick & 1:
            pac.dir = stick
        elif not exits >> pac.dir & 1:
            return
    elif stick == pac.dir ^ 2:
        pac.dir = stick
    advance(pac, pac.dir)


@kernel
def move_pac(state: State, stick: int) -> None:
    """Two pixels up or down, or one and two in turn across; a pill costs her two."""
    pac = state.pac
    _step(state, stick)
    if state.clock & 2:
        if not pac.dir & 1:
            _step(state, stick)
    elif pac.stall:
        pac.stall -= 1
    else:
        _step(state, stick)


@kernel
def eat_pill(state: State) -> None:
    pill = pill_at(state.pac.x, state.pac.y)
    if pill < NO_PILL and has_pill(state, pill) and KIND[state.maze, pill] > 0:
        flip_pill(state, pill)
        state.score += PILL_SCORE
        state.pac.stall = _PILL_STALL


@kernel
def touched_power_pill(state: State) -> int:
    """The one that the last picture showed her on, or `NO_PILL`. Ask before she moves."""
    pac = state.pac
    right = (state.clock + 14) & 8 == 0
    if pac.x != (_RIGHT_X if right else _LEFT_X):
        return NO_PILL
    bottom = pac.y > (_TOP_Y + _BOTTOM_Y) // 2
    offset = signed(pac.y) - (_BOTTOM_Y if bottom else _TOP_Y)
    beat, down = state.clock >> 1 & 7, signed(pac.dir == DOWN)
    pill = POWER_PILLS[2 * bottom + right]
    touches = _TOUCH[beat, down, 0] <= offset <= _TOUCH[beat, down, 1]
    return pill if touches and has_pill(state, pill) else NO_PILL
