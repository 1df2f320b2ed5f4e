"""How the Atari's ghosts move and choose their turns.

Each ghost goes to a corner, wanders for a few turns and then chases Ms. Pac-Man. A while after the
last of them has begun to chase, they all scatter to corners again. A power pill sends them to
corners too, and they keep to the same round while they are blue.

Ghosts move on odd frames, by one or two pixels. A ghost chooses a direction on every point of the
grid, and never chooses to turn back. The cartridge makes only one such choice in a frame, so a
second ghost that stands on a point waits there.

Several tables are indexed by the beat, `clock // 2 % 8`, which numbers the ghosts' moves from 0 to
7 and then starts again.
"""

import numpy as np

from mspacbot.model.codes import DOWN, FRUITS, LEFT, RIGHT, UP
from mspacbot.model.geometry import has_exit, is_horizontal, onward_exits, opposite
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import FruitKind
from mspacbot.model.records import signed

from . import chance
from .grid import EXITS, MIDDLE, MOST_X, OFF_GRID, advance, point_at
from .state import (
    CHASING,
    CORNERING,
    ENTERING,
    LEAVING,
    NOT_COUNTING,
    RETURNING,
    WAITING,
    WANDERING,
    GhostState,
    State,
)
from .variants import ALL_GHOSTS, ghost_count

CORNERS = np.array([(10, 8), (150, 8), (150, 152), (10, 152)])
"""[corner]: its x and y, clockwise from the top left."""
DOOR_Y = 56
"""The y of the point above the pen's door. Its x is `MIDDLE`."""
PEN_LEFT, PEN_RIGHT, PEN_TOP, PEN_BOTTOM = 74, 86, 72, 86
"""The rectangle round which waiting ghosts go."""

_TUNNEL_X = 10
"""Left of this x, and at `MOST_X`, a ghost is in a tunnel and goes at half speed."""
_CHERRY = FRUITS.index(FruitKind.CHERRY)
_ALL_CHASING = 0b1111  # It is a value of `State.chasers`.

_VERTICAL, _HORIZONTAL = range(2)  # These are the axes.
_PIXELS_PER_MOVE = np.array(
    [
        [[int(digit) for digit in pattern] for pattern in patterns]
        for patterns in (
            ("22122222", "21112121"),
            ("22212221", "12111211"),
            ("21222121", "11121111"),
            ("12121212", "11111111"),
        )
    ],
    np.uint8,
)
"""[ghost, axis, beat]: how far a ghost moves, if it is neither blue nor eyes."""
SPEEDS = [(across, down) for down, across in (_PIXELS_PER_MOVE.mean(axis=2) / 2).tolist()]
"""[ghost]: its mean speeds across and down, in pixels a frame."""
BLUE_SPEEDS = 3 / 8, 1 / 2
"""The same for any blue ghost."""

_WANDERING_ORDER = np.array(
    [
        ["ULDR".index(letter) for letter in order]
        for order in ("RDUL", "RUDL", "LDUR", "LUDR", "RDUL", "RDUL", "LUDR", "RDUL")
    ],
    np.uint8,
)
"""[beat, 0 to 3]: the directions in the order in which a wandering ghost tries them."""


@kernel
def target(state: State, ghost: GhostState) -> tuple[int, int]:
    """The x and y that a ghost aims for. It must be CORNERING, CHASING or RETURNING."""
    if ghost.status == CHASING:
        return signed(state.pac.x), signed(state.pac.y)
    if ghost.status == RETURNING:
        return MIDDLE, DOOR_Y
    return CORNERS[ghost.count, 0], CORNERS[ghost.count, 1]


@kernel
def _is_on_target(state: State, ghost: GhostState) -> bool:
    """Whether a ghost has reached its corner, or Ms. Pac-Man, as only an absent one can."""
    x, y = target(state, ghost)
    return ghost.x == x and ghost.y == y


@kernel
def _exit_to_target(state: State, ghost: GhostState, exits: int) -> int:
    """Choose among exits: across first, unless the target is 1.5 times as far up or down."""
    x, y = target(state, ghost)
    dx, dy = x - signed(ghost.x), y - signed(ghost.y)
    least_dy_for_down = state.clock >> 1 & 1  # For a target on its own row, this alternates.
    first = RIGHT if dx >= 0 else LEFT
    second = DOWN if dy >= least_dy_for_down else UP
    if abs(dy) >= abs(dx) + abs(dx) // 2:
        first, second = second, first
    if has_exit(exits, first):
        return first
    if has_exit(exits, second):
        return second
    return opposite(second) if has_exit(exits, opposite(second)) else opposite(first)


@kernel
def _exit_to_wander(state: State, exits: int) -> int:
    beat = state.clock >> 1 & 7
    for rank in range(3):
        if has_exit(exits, _WANDERING_ORDER[beat, rank]):
            return signed(_WANDERING_ORDER[beat, rank])
    return signed(_WANDERING_ORDER[beat, 3])


@kernel
def begin_chase(state: State, who: int) -> None:
    """Set a ghost chasing. If it is the last, start the countdown to their scattering."""
    state.ghosts[who].status = CHASING
    state.chasers |= 1 << who
    state.idle = 0
    if state.chasers == _ALL_CHASING:
        state.patience = chance.time_to_chase(state)


@kernel
def _choose(state: State, who: int, point: int) -> None:
    """Turn a ghost that stands on a point, and move it on in its round if it is time."""
    ghost = state.ghosts[who]
    exits = onward_exits(EXITS[state.maze, point], ghost.dir)
    if ghost.status == WANDERING:
        ghost.dir = _exit_to_wander(state, exits)
        if ghost.count:
            ghost.count -= 1
        else:
            begin_chase(state, who)
    elif _is_on_target(state, ghost):
        ghost.status = WANDERING
        ghost.count = chance.turns_to_wander(state)
        ghost.dir = _exit_to_wander(state, exits)
    else:
        ghost.dir = _exit_to_target(state, ghost, exits)


@kernel
def _put_off_scattering(state: State) -> None:
    """Stop both counts that lead to it, as any move of a pair of eyes or in the pen does."""
    state.idle = 0
    state.patience = NOT_COUNTING


@kernel
def _direction_round_pen(ghost: GhostState) -> int:
    """A waiting ghost goes anticlockwise."""
    if ghost.y == PEN_TOP and ghost.x > PEN_LEFT:
        return LEFT
    if ghost.x == PEN_LEFT and ghost.y < PEN_BOTTOM:
        return DOWN
    return RIGHT if ghost.x < PEN_RIGHT else UP


@routine
def _move_in_pen(state: State, who: int) -> None:
    """Move a ghost one pixel: in by the door, round the pen for some laps, or out again."""
    ghost = state.ghosts[who]
    if ghost.status == ENTERING:
        if ghost.y < PEN_TOP:
            ghost.y += 1
            return
        ghost.status = WAITING
        ghost.count = chance.laps_to_wait(state)
    else:
        _put_off_scattering(state)
        if ghost.status == WAITING and ghost.x == MIDDLE and ghost.y == PEN_TOP:  # A lap is done.
            if ghost.count:
                ghost.count -= 1
            else:
                ghost.status = LEAVING
                ghost.dir = UP
    if ghost.status == WAITING:
        ghost.dir = _direction_round_pen(ghost)
    elif ghost.y <= DOOR_Y:
        ghost.status = CORNERING
        ghost.count = chance.corner_from_pen(state)
        ghost.dir = _exit_to_target(state, ghost, EXITS[state.maze, point_at(MIDDLE, DOOR_Y)])
    advance(ghost, ghost.dir)


@kernel
def _move_one_pixel(state: State, who: int, may_choose: bool) -> bool:
    """Move a ghost one pixel, unless it must wait.

    Args:
        state: The game.
        who: The ghost's number.
        may_choose: Whether this frame's one choice of a direction has yet to be made.

    Returns:
        Whether that choice has still to be made afterwards.
    """
    ghost = state.ghosts[who]
    if ghost.status > CHASING:
        if ghost.status != RETURNING:
            _move_in_pen(state, who)
            return may_choose
        _put_off_scattering(state)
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
def _speed_axis(ghost: GhostState) -> int:
    """The axis whose speed a ghost has.

    In the pen the cartridge keeps the count of laps where it otherwise keeps the direction, and it
    reads that count as a direction all the same.
    """
    direction = ghost.count if ghost.status == WAITING else ghost.dir
    return _HORIZONTAL if is_horizontal(direction) else _VERTICAL


@kernel
def move_ghosts(state: State) -> None:
    """Play an odd frame, in which the ghosts move in the order Blinky, Pinky, Inky, Sue."""
    if state.fruit.kind == _CHERRY and state.clock & 31 == 31:
        return  # On a cherry's level they all skip one move in 16.
    beat = state.clock >> 1 & 7
    may_choose = True
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.blue and _speed_axis(ghost) == _HORIZONTAL and beat & 3 == 0:
            continue  # Going across, a blue ghost skips one move in 4.
        may_choose = _move_one_pixel(state, who, may_choose)
        if ghost.blue:
            continue
        if ghost.status == RETURNING or _PIXELS_PER_MOVE[who, _speed_axis(ghost), beat] == 2:
            may_choose = _move_one_pixel(state, who, may_choose)


@routine
def scatter(state: State) -> None:
    """End the chase: each ghost that is out in the maze heads for a corner."""
    state.chasers = state.idle = 0
    state.patience = NOT_COUNTING
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.status <= CHASING:
            ghost.status = CORNERING
            ghost.count = chance.corner_to_scatter_to(state, who)


@kernel
def fright_time(state: State) -> int:
    """How long a power pill lasts, in units of 8 frames.

    That is about a second less on each level, down to about one second. It is one unit less while
    Ms. Pac-Man has two spare lives or more.
    """
    time = 71 - 8 * state.level
    if state.lives >= 3:
        time -= 1
    return max(time, 8)


@routine
def frighten(state: State) -> None:
    """Begin a fright, as a power pill does: the ghosts go blue, turn back and flee to corners."""
    state.fright = fright_time(state)
    state.chain = ALL_GHOSTS - ghost_count(state)
    state.chasers = state.idle = 0
    state.patience = NOT_COUNTING
    for who in range(4):
        ghost = state.ghosts[who]
        ghost.blue = ghost.status < RETURNING
        if ghost.status <= CHASING:
            ghost.status = CORNERING
            ghost.count = chance.corner_to_flee_to(state, who)
            ghost.dir = opposite(ghost.dir)
