"""The ghosts, which move on odd frames.

Each goes to a corner, wanders for a few turns and then chases her. A while after the last has begun
to chase, they all scatter to corners again.
"""

import numpy as np

from mspacbot.model.codes import DOWN, LEFT, RIGHT, UP
from mspacbot.model.jit import kernel, routine

from . import chance
from .grid import EXITS, MIDDLE, MOST_X, OFF_GRID, advance, point_at
from .state import (
    CHASING,
    CORNERING,
    ENTERING,
    LEAVING,
    RETURNING,
    WAITING,
    WANDERING,
    GhostState,
    State,
    signed,
)

CORNERS = np.array([(10, 8), (150, 8), (150, 152), (10, 152)])
DOOR_Y = 56
PEN_LEFT, PEN_RIGHT, PEN_TOP, PEN_BOTTOM = 74, 86, 72, 86
_TUNNEL_X = 10  # left of it, and at `MOST_X`, they go at half speed
_CHERRY = 0

# [ghost, across, clock / 2 % 8]: pixels moved.
_STEPS = np.array(
    [
        [[int(steps) for steps in pattern] for pattern in patterns]
        for patterns in (
            ("22122222", "21112121"),
            ("22212221", "12111211"),
            ("21222121", "11121111"),
            ("12121212", "11111111"),
        )
    ],
    np.uint8,
)
SPEEDS = [(across, down) for down, across in (_STEPS.mean(axis=2) / 2).tolist()]
BLUE_SPEEDS = 3 / 8, 1 / 2
"""Pixels a frame, across and down."""
# [clock / 2 % 8]: the order in which a wandering ghost tries the ways.
_WHIMS = np.array(
    [
        [("ULDR").index(way) for way in order]
        for order in ("RDUL", "RUDL", "LDUR", "LUDR", "RDUL", "RDUL", "LUDR", "RDUL")
    ],
    np.uint8,
)


@kernel
def target(state: State, ghost: GhostState) -> tuple[int, int]:
    """Of a ghost that is CORNERING, CHASING or RETURNING."""
    if ghost.status == CHASING:
        return signed(state.pac.x), signed(state.pac.y)
    if ghost.status == RETURNING:
        return MIDDLE, DOOR_Y
    return CORNERS[ghost.count, 0], CORNERS[ghost.count, 1]


@kernel
def _way_to_target(state: State, ghost: GhostState, ways: int) -> int:
    x, y = target(state, ghost)
    dx, dy = x - signed(ghost.x), y - signed(ghost.y)
    tie = state.clock >> 1 & 1
    first, second = RIGHT if dx >= 0 else LEFT, DOWN if dy >= tie else UP
    if abs(dy) >= abs(dx) + abs(dx) // 2:
        first, second = second, first
    if ways >> first & 1:
        return first
    if ways >> second & 1:
        return second
    return second ^ 2 if ways >> (second ^ 2) & 1 else first ^ 2


@kernel
def _way_by_whim(state: State, ways: int) -> int:
    for rank in range(3):
        if ways >> _WHIMS[state.clock >> 1 & 7, rank] & 1:
            return signed(_WHIMS[state.clock >> 1 & 7, rank])
    return signed(_WHIMS[state.clock >> 1 & 7, 3])


@kernel
def begin_chase(state: State, who: int) -> None:
    state.ghosts[who].status = CHASING
    state.chasers |= 1 << who
    state.idle = 0
    if state.chasers == 15:
        state.patience = chance.time_to_chase(state)


@kernel
def _choose(state: State, who: int, point: int) -> None:
    ghost = state.ghosts[who]
    ways = EXITS[state.maze, point] & ~(1 << (ghost.dir ^ 2))
    if ghost.status == WANDERING:
        ghost.dir = _way_by_whim(state, ways)
        if ghost.count:
            ghost.count -= 1
        else:
            begin_chase(state, who)
    elif (
        ghost.status == CORNERING
        and ghost.x == CORNERS[ghost.count, 0]
        and ghost.y == CORNERS[ghost.count, 1]
    ):
        ghost.status, ghost.count = WANDERING, chance.turns_to_wander(state)
        ghost.dir = _way_by_whim(state, ways)
    else:
        ghost.dir = _way_to_target(state, ghost, ways)


@routine
def _step_in_pen(state: State, who: int) -> None:
    """In by the door, round and round against the clock, and out again."""
    ghost = state.ghosts[who]
    if ghost.status != ENTERING:
        state.idle = 0
    if ghost.status == ENTERING:
        if ghost.y < PEN_TOP:
            ghost.y += 1
            return
        ghost.status, ghost.count = WAITING, chance.laps_to_wait(state)
    elif ghost.status == WAITING and ghost.x == MIDDLE and ghost.y == PEN_TOP:
        if ghost.count:
            ghost.count -= 1
        else:
            ghost.status, ghost.dir = LEAVING, UP
    if ghost.status == WAITING:
        if ghost.y == PEN_TOP and ghost.x > PEN_LEFT:
            ghost.dir = LEFT
        elif ghost.x == PEN_LEFT and ghost.y < PEN_BOTTOM:
            ghost.dir = DOWN
        else:
            ghost.dir = RIGHT if ghost.x < PEN_RIGHT else UP
    elif ghost.y <= DOOR_Y:
        ghost.status, ghost.count = CORNERING, chance.corner_from_pen(state)
        ghost.dir = _way_to_target(state, ghost, EXITS[state.maze, point_at(MIDDLE, DOOR_Y)])
    advance(ghost, ghost.dir)


@kernel
def _step(state: State, who: int, may_choose: bool) -> bool:
    """One pixel. Only one ghost may choose a way in a frame: returns whether one still may."""
    ghost = state.ghosts[who]
    if ghost.status > CHASING:
        if ghost.status != RETURNING:
            _step_in_pen(state, who)
            return may_choose
        state.idle = 0
        if ghost.x == MIDDLE and ghost.y == DOOR_Y:
            ghost.status = ENTERING
            ghost.y += 1
            return may_choose
    point = point_at(ghost.x, ghost.y)
    if point < OFF_GRID:
        if may_choose:
            _choose(state, who, point)
            advance(ghost, ghost.dir)
        return False
    if ghost.x < _TUNNEL_X or ghost.x == MOST_X:
        ghost.rested = not ghost.rested
        if ghost.rested:
            return may_choose
    advance(ghost, ghost.dir)
    return may_choose


@kernel
def _across(ghost: GhostState) -> int:
    """Which speed it has. In the pen the cartridge counts laps where it keeps the direction."""
    return (ghost.count if ghost.status == WAITING else ghost.dir) & 1


@kernel
def move_ghosts(state: State) -> None:
    if state.fruit.kind == _CHERRY and state.clock & 31 == 31:
        return
    beat, may_choose = state.clock >> 1 & 7, True
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.blue and _across(ghost) and not beat & 3:
            continue
        may_choose = _step(state, who, may_choose)
        if not ghost.blue and (ghost.status == RETURNING or _STEPS[who, _across(ghost), beat] == 2):
            may_choose = _step(state, who, may_choose)


@routine
def scatter(state: State) -> None:
    state.chasers, state.patience, state.idle = 0, -1, 0
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.status <= CHASING:
            ghost.status, ghost.count = CORNERING, chance.corner_to_scatter_to(state, who)


@kernel
def fright_time(state: State) -> int:
    """A second less on each level, down to one, and a little less with two spare lives."""
    return max(71 - 8 * state.level - (state.lives >= 3), 8)


@routine
def frighten(state: State) -> None:
    """They turn back and flee to corners."""
    state.fright, state.chain = fright_time(state), 0
    state.chasers, state.patience, state.idle = 0, -1, 0
    for who in range(4):
        ghost = state.ghosts[who]
        ghost.blue = ghost.status < RETURNING
        if ghost.status <= CHASING:
            ghost.status, ghost.count = CORNERING, chance.corner_to_flee_to(state, who)
            ghost.dir ^= 2
