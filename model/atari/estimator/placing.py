"""The Atari's last resort: put an actor, the fruit or the pills where seen, and guess the rest.

The cartridge's rules only work from places that they could have reached themselves: on a corridor's
middle line, on the lap round the pen, or on one of the fruit's routes. So a sprite is moved to the
nearest such place. The thresholds were chosen by judgement.
"""

import numpy as np

from mspacbot.model.atari.distances import POINT_X, POINT_Y, point_near
from mspacbot.model.atari.flow import LAST_FIXED_FRUIT
from mspacbot.model.atari.fruit import LIFETIME, PLACES, SECOND_AT, place_fruit
from mspacbot.model.atari.ghosts import (
    DOOR_Y,
    PEN_BOTTOM,
    PEN_LEFT,
    PEN_RIGHT,
    PEN_TOP,
    fright_time,
    frighten,
)
from mspacbot.model.atari.grid import EXITS, MIDDLE
from mspacbot.model.atari.mazes import COLUMNS, PILL_X, PILL_Y
from mspacbot.model.atari.pills import KIND, NO_PILL, flip_pill, has_pill, pills_eaten
from mspacbot.model.atari.state import (
    CHASING,
    ENTERING,
    LEAVING,
    RETURNING,
    WAITING,
    GhostState,
    State,
)
from mspacbot.model.codes import DOWN, LEFT, LOOKS_BLUE, LOOKS_EYES, LOOKS_NORMAL, RIGHT, UP
from mspacbot.model.estimator.directions import has_exit, is_horizontal
from mspacbot.model.estimator.measurement import GHOST_COUNT, PAC, Measurement, Sprite
from mspacbot.model.estimator.record_types import Actor, Pills
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import RecordArray, signed

from .misfit import across, looks
from .track import HISTORY

# The actors.

MOST_PATIENCE = 7
"""The highest value with which the cartridge starts `State.patience`."""

_ALL_CHASING = 0b1111  # As a value of `State.chasers`.

_LOOK_BACK = 8
"""Pictures, the present one included, in which an actor's last move is sought. Flicker hides it in
some, and it moves only on every second frame."""

# The sprites that count as in the pen: its lap, with a few pixels to spare for misreading.
_PEN_HALF_WIDTH = PEN_RIGHT - MIDDLE + 3
_PEN_HIGHEST_Y = DOOR_Y + 2
_PEN_LOWEST_Y = PEN_BOTTOM + 4

_DOORWAY_HALF_WIDTH = 2
"""Pixels from the pen's middle, within which a ghost above the lap is going through the door."""

FRIGHT_NEARLY_OVER = 2
"""The most of `State.fright`, in its units of 8 frames, that an error of timing can leave over."""


@kernel
def place_pac(state: State, measurements: RecordArray[Measurement], now: int) -> None:
    """Put Ms. Pac-Man where picture `now` shows her."""
    _put_in_corridor(state.maze, state.pac, measurements, now, PAC)


@routine
def place_ghost(
    state: State, who: int, measurements: RecordArray[Measurement], now: int, slot: int
) -> None:
    """Give a ghost the place and the mode of a sprite.

    Args:
        state: The state to change.
        who: The ghost's number.
        measurements: The remembered pictures, as in `Memory`.
        now: The number of the present picture.
        slot: The sprite's slot in that picture.
    """
    ghost, sprite = state.ghosts[who], measurements[now % HISTORY][slot]
    _set_mode(state, ghost, sprite.mode)
    if abs(sprite.x - MIDDLE) <= _PEN_HALF_WIDTH and _PEN_HIGHEST_Y <= sprite.y <= _PEN_LOWEST_Y:
        _put_in_pen(ghost, sprite)
    else:
        _put_in_corridor(state.maze, ghost, measurements, now, slot)
        if sprite.mode == LOOKS_EYES:
            ghost.status = RETURNING
        elif ghost.status > CHASING:  # It has come out unseen, so its aim is a guess.
            ghost.status = CHASING
    recount_chasers(state)


@routine
def recount_chasers(state: State) -> None:
    """Make `chasers` and `patience` agree with the ghosts, after a status was set by hand."""
    state.chasers = 0
    for who in range(GHOST_COUNT):
        if state.ghosts[who].status == CHASING:
            state.chasers |= 1 << who
    if state.chasers != _ALL_CHASING:
        state.patience = -1  # It does not count down.
    elif state.patience < 0:
        state.patience = MOST_PATIENCE


@kernel
def _set_mode(state: State, ghost: GhostState, mode: int) -> None:
    """Make a ghost blue or not, and start or end the fright that this implies."""
    if mode == LOOKS_BLUE and not state.fright:  # A power pill was missed, a moment ago.
        frighten(state)
        state.fright = fright_time(state) - 1
    elif mode == LOOKS_NORMAL and ghost.blue:
        if state.level == LAST_FIXED_FRUIT and state.fright > FRIGHT_NEARLY_OVER:
            state.level += 1  # The next level looks the same, but has a shorter blue time.
        state.fright = 0
        for who in range(GHOST_COUNT):
            state.ghosts[who].blue = False
    elif mode == LOOKS_EYES and looks(ghost) == LOOKS_BLUE:  # It was eaten unseen.
        state.chain = min(state.chain + 1, GHOST_COUNT - 1)
    ghost.blue = mode == LOOKS_BLUE


@kernel
def _put_in_pen(ghost: GhostState, sprite: Sprite) -> None:
    """Put a ghost in the doorway, or else on the nearest side of the lap round the pen."""
    x = min(max(sprite.x, PEN_LEFT), PEN_RIGHT)
    y = min(sprite.y, PEN_BOTTOM)
    if y < PEN_TOP and abs(x - MIDDLE) <= _DOORWAY_HALF_WIDTH:
        ghost.x, ghost.y = MIDDLE, y
        if sprite.mode == LOOKS_EYES:
            ghost.status, ghost.dir = ENTERING, LEFT
        else:
            ghost.status, ghost.dir = LEAVING, UP
        return
    y = max(y, PEN_TOP)
    if min(x - PEN_LEFT, PEN_RIGHT - x) < min(y - PEN_TOP, PEN_BOTTOM - y):
        x = PEN_LEFT if x < MIDDLE else PEN_RIGHT
    else:
        y = PEN_TOP if y - PEN_TOP < PEN_BOTTOM - y else PEN_BOTTOM
    ghost.x, ghost.y = x, y
    if ghost.status != WAITING:
        ghost.status, ghost.count = WAITING, 0


@routine
def _put_in_corridor(
    maze: int, actor: Actor, measurements: RecordArray[Measurement], now: int, slot: int
) -> None:
    """Put an actor on the middle line nearest to a sprite, facing as that sprite last moved.

    The last three arguments are as for `place_ghost`.
    """
    sprite = measurements[now % HISTORY][slot]

    # Go from the nearest point of the grid towards the sprite, along one open corridor at most.
    point = point_near(maze, sprite.x, sprite.y)
    exits = EXITS[maze, point]
    dx, dy = sprite.x - POINT_X[point], sprite.y - POINT_Y[point]
    if not has_exit(exits, RIGHT if dx > 0 else LEFT):
        dx = 0
    if has_exit(exits, DOWN if dy > 0 else UP) and abs(dy) > abs(dx):
        dx = 0
    else:
        dy = 0
    actor.x, actor.y = POINT_X[point] + dx, POINT_Y[point] + dy

    moved_x = moved_y = 0
    for age in range(1, _LOOK_BACK):
        earlier = measurements[(now - age) % HISTORY][slot]
        if earlier.seen and moved_x == 0 and moved_y == 0:
            moved_x, moved_y = across(sprite.x, earlier.x), sprite.y - earlier.y

    # With no move along its corridor to go by, it keeps a direction that lies along that corridor,
    # or else faces away from the point.
    horizontal = dx != 0 or (dy == 0 and abs(moved_x) > abs(moved_y))
    if horizontal:
        if moved_x != 0:
            actor.dir = RIGHT if moved_x > 0 else LEFT
        elif not is_horizontal(actor.dir):
            actor.dir = RIGHT if dx > 0 else LEFT
    elif moved_y != 0:
        actor.dir = DOWN if moved_y > 0 else UP
    elif dy != 0 and is_horizontal(actor.dir):
        actor.dir = DOWN if dy > 0 else UP


# The fruit.

_ROUTES = LIFETIME.shape[1]

_COST_A_PIXEL = 1024
"""In the choice of the fruit's place on a route, where a step of age and another route cost 1 each.
It is so high that those only break ties."""

_NO_COST_YET = 1 << 30

_JUST_ARRIVED = 8
"""Steps along its route, below which a fruit has only just come in."""


@routine
def place_fruit_on_route(state: State, sprite: Sprite) -> None:
    """Put the fruit on the route that passes nearest to its sprite, with the least change."""
    fruit = state.fruit
    believed_route = signed(fruit.route)
    believed_age = signed(fruit.age) if fruit.active else 0
    least_cost = _NO_COST_YET
    for route in range(_ROUTES):
        route_cost = 0 if route == believed_route else 1
        for age in range(LIFETIME[state.maze, route]):
            x, y = PLACES[state.maze, route, age, 0], PLACES[state.maze, route, age, 1]
            pixels = abs(sprite.x - x) + abs(sprite.y - y)
            cost = _COST_A_PIXEL * pixels + abs(age - believed_age) + route_cost
            if cost < least_cost:
                least_cost = cost
                fruit.route, fruit.age = route, age
    if not fruit.active:  # One that has been out for a while is taken for the level's first.
        is_second = pills_eaten(state) >= SECOND_AT and fruit.age < _JUST_ARRIVED
        fruit.served = 2 if is_second else 1
    fruit.active = True
    fruit.kind = sprite.fruit_kind
    place_fruit(state)


# The pills.

_PILL_X, _PILL_Y = np.array(PILL_X), np.array(PILL_Y)

_COVER = 8
"""Pixels from an actor, on each axis, within which a pill is left to the model. The actor may hide
it, or Ms. Pac-Man may have eaten it a frame before the picture shows that."""


@routine
def pills_differ(state: State, pills: Pills) -> bool:
    """Whether a picture shows other pills than the state has, away from the actors."""
    for pill in range(NO_PILL):
        if _is_pill_wrong(state, pills, pill):
            return True
    return False


@routine
def copy_pills(state: State, pills: Pills) -> None:
    """Give a state a picture's pills, except near the actors."""
    for pill in range(NO_PILL):
        if _is_pill_wrong(state, pills, pill):
            flip_pill(state, pill)


@kernel
def _is_pill_wrong(state: State, pills: Pills, pill: int) -> bool:
    row, column = pill // COLUMNS, pill % COLUMNS
    shown = pills[row, column] != 0 and KIND[state.maze, pill] != 0
    if shown == has_pill(state, pill):
        return False
    # Vision keeps a covered pill as it last saw it, and a crowd of ghosts can cover one for long.
    for who in range(GHOST_COUNT):
        if _may_cover(state.ghosts[who], row, column) and not state.ghosts[who].absent:
            return False
    return not _may_cover(state.pac, row, column)


@kernel
def _may_cover(actor: Positioned, row: int, column: int) -> bool:
    return abs(_PILL_X[column] - actor.x) <= _COVER and abs(_PILL_Y[row] - actor.y) <= _COVER
