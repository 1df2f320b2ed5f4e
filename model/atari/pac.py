"""How Ms. Pac-Man moves and eats in the Atari game.

She moves on even frames, one pixel at a time. She can turn only at a point of the grid, but can
turn back anywhere.
"""

import numpy as np

from mspacbot.model.codes import DOWN
from mspacbot.model.geometry import has_exit, is_horizontal, opposite
from mspacbot.model.jit import kernel
from mspacbot.model.records import signed

from .grid import EXITS, OFF_GRID, advance, point_at
from .mazes import PILL_X, PILL_Y
from .pills import KIND, NO_PILL, POWER_PILLS, flip_pill, has_pill, pill_at
from .state import State

PILL_SCORE, POWER_PILL_SCORE = 10, 50
_PILL_STALL = 2
"""The pixels of movement that a pill costs her."""

# The four power pills lie at these coordinates in every maze.
_LEFT_X, _RIGHT_X = PILL_X[0], PILL_X[-1]
_TOP_Y, _BOTTOM_Y = PILL_Y[1], PILL_Y[12]

_POWER_PILL_REACH = np.array(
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
"""[clock // 2 % 8, pose]: the least and the greatest of her y, less the pill's, at which her sprite
covers a power pill. It varies as her mouth opens and shuts."""
_FACING_ELSEWHERE, _FACING_DOWN = range(2)  # These are the poses.


@kernel
def _move_one_pixel(state: State, stick: int) -> None:
    pac = state.pac
    point = point_at(pac.x, pac.y)
    if point < OFF_GRID:
        exits = EXITS[state.maze, point]
        if has_exit(exits, stick):
            pac.dir = stick
        elif not has_exit(exits, pac.dir):
            return
    elif stick == opposite(pac.dir):
        pac.dir = stick
    advance(pac, pac.dir)


@kernel
def move_pac(state: State, stick: int) -> None:
    """Make one move: two pixels up or down, or one and two in turn across.

    On every second move, the second pixel is the one that she loses after eating a pill.
    """
    pac = state.pac
    _move_one_pixel(state, stick)
    if state.clock & 2:
        if not is_horizontal(pac.dir):
            _move_one_pixel(state, stick)
    elif pac.stall:
        pac.stall -= 1
    else:
        _move_one_pixel(state, stick)


@kernel
def eat_pill(state: State) -> None:
    """Eat the ordinary pill that she is on, if there is one."""
    pill = pill_at(state.pac.x, state.pac.y)
    if pill < NO_PILL and has_pill(state, pill) and KIND[state.maze, pill] > 0:
        flip_pill(state, pill)
        state.score += PILL_SCORE
        state.pac.stall = _PILL_STALL


@kernel
def touched_power_pill(state: State) -> int:
    """The power pill that the last picture showed her on, or `NO_PILL`. Ask before she moves.

    A power pill is eaten only when her sprite is drawn over it. The left pair and the right pair
    blink in turn, 8 frames each, so she can pass through one that is dark.
    """
    pac = state.pac
    right_pair_showed = (state.clock - 2) & 8 == 0
    if pac.x != (_RIGHT_X if right_pair_showed else _LEFT_X):
        return NO_PILL
    corner = 1 if right_pair_showed else 0
    if pac.y > (_TOP_Y + _BOTTOM_Y) // 2:
        pill, offset = POWER_PILLS[2 + corner], signed(pac.y) - _BOTTOM_Y
    else:
        pill, offset = POWER_PILLS[corner], signed(pac.y) - _TOP_Y
    beat = state.clock >> 1 & 7
    pose = _FACING_DOWN if pac.dir == DOWN else _FACING_ELSEWHERE
    touches = _POWER_PILL_REACH[beat, pose, 0] <= offset <= _POWER_PILL_REACH[beat, pose, 1]
    return pill if touches and has_pill(state, pill) else NO_PILL
