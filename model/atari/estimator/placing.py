"""The last resort: put an actor where it is seen, and guess the rest."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.distances import POINT_X, POINT_Y, point_near
from mspacbot.model.atari.flow import LAST_FIXED_FRUIT
from mspacbot.model.atari.fruit import FIRST_AT, LIFETIME, PLACES, SECOND_AT, place_fruit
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
from mspacbot.model.atari.state import CHASING, ENTERING, LEAVING, RETURNING, WAITING, State, signed
from mspacbot.model.codes import DOWN, LEFT, LOOKS_BLUE, LOOKS_EYES, LOOKS_NORMAL, RIGHT, UP
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

from .fit import across, looks
from .track import HISTORY

_PILL_X, _PILL_Y = np.array(PILL_X), np.array(PILL_Y)
_COVER = 8  # pixels from a sprite within which it may hide a pill
_RECENT = 8  # pictures


@routine
def _put_in_corridor(maze: int, actor: Record, measurements: Any, now: int, slot: int) -> None:
    """On the middle line nearest to its sprite, facing away from where it was seen before."""
    sprite = measurements[now % HISTORY, slot]
    point = point_near(maze, sprite.x, sprite.y)
    exits, dx, dy = EXITS[maze, point], sprite.x - POINT_X[point], sprite.y - POINT_Y[point]
    if not exits >> (RIGHT if dx > 0 else LEFT) & 1:
        dx = 0
    if not exits >> (DOWN if dy > 0 else UP) & 1 or abs(dy) <= abs(dx):
        dy = 0
    else:
        dx = 0
    actor.x, actor.y = POINT_X[point] + dx, POINT_Y[point] + dy
    moved_x = moved_y = 0
    for age in range(1, _RECENT):
        before = measurements[(now - age) % HISTORY, slot]
        if before.seen and not (moved_x or moved_y):
            moved_x, moved_y = across(sprite.x, before.x), sprite.y - before.y
    if dx or (not dy and abs(moved_x) > abs(moved_y)):
        if moved_x or not actor.dir & 1:
            actor.dir = RIGHT if (moved_x or dx) > 0 else LEFT
    elif moved_y or (dy and actor.dir & 1):
        actor.dir = DOWN if (moved_y or dy) > 0 else UP


@kernel
def place_pac(state: State, measurements: Any, now: int, slot: int) -> None:
    _put_in_corridor(state.maze, state.pac, measurements, now, slot)


@kernel
def _put_in_pen(ghost: Record, sprite: Record) -> None:
    x, y = min(max(sprite.x, PEN_LEFT), PEN_RIGHT), min(sprite.y, PEN_BOTTOM)
    if y < PEN_TOP and abs(x - MIDDLE) <= 2:
        ghost.x, ghost.y = MIDDLE, y
        ghost.status, ghost.dir = (ENTERING, LEFT) if sprite.look == LOOKS_EYES else (LEAVING, UP)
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
def count_chasers(state: State) -> None:
    """After a ghost's status has been set from outside the rules."""
    state.chasers = 0
    for who in range(4):
        state.chasers |= (state.ghosts[who].status == CHASING) << who
    state.patience = -1 if state.chasers != 15 else 7 if state.patience < 0 else state.patience


@kernel
def _match_colour(state: State, who: int, look: int) -> None:
    ghost = state.ghosts[who]
    if look == LOOKS_BLUE and not state.fright:
        frighten(state)
        state.fright = fright_time(state) - 1
    elif look == LOOKS_NORMAL and ghost.blue:
        if state.level == LAST_FIXED_FRUIT and state.fright > 2:
            state.level += 1  # which looks the same, but for its shorter blue time
        state.fright = 0
        for other in range(4):
            state.ghosts[other].blue = False
    elif look == LOOKS_EYES and looks(ghost) == LOOKS_BLUE:
        state.chain = min(state.chain + 1, 3)
    ghost.blue = look == LOOKS_BLUE


@routine
def place_ghost(state: State, who: int, measurements: Any, now: int, slot: int) -> None:
    ghost, sprite = state.ghosts[who], measurements[now % HISTORY, slot]
    _match_colour(state, who, sprite.look)
    if abs(sprite.x - MIDDLE) <= 9 and DOOR_Y + 1 < sprite.y <= PEN_BOTTOM + 4:
        _put_in_pen(ghost, sprite)
    else:
        _put_in_corridor(state.maze, ghost, measurements, now, slot)
        if sprite.look == LOOKS_EYES:
            ghost.status = RETURNING
        elif ghost.status > CHASING:
            ghost.status = CHASING
    count_chasers(state)


@routine
def find_fruit(state: State, sprite: Record) -> None:
    """Put it on the route that passes nearest. Of several, keep as close to its own as can be."""
    fruit, least = state.fruit, 1 << 30
    route, age = signed(fruit.route), signed(fruit.age) * fruit.active
    for other in range(16):
        for steps in range(LIFETIME[state.maze, other]):
            x, y = PLACES[state.maze, other, steps, 0], PLACES[state.maze, other, steps, 1]
            cost = 1024 * (abs(sprite.x - x) + abs(sprite.y - y)) + abs(steps - age)
            if cost + (other != route) < least:
                fruit.route, fruit.age, least = other, steps, cost + (other != route)
    if not fruit.active:
        fruit.served = 2 if pills_eaten(state) >= SECOND_AT and fruit.age < _RECENT else 1
    fruit.active, fruit.kind = True, sprite.look
    place_fruit(state)


@kernel
def _covered(state: State, pill: int) -> bool:
    x, y = _PILL_X[pill % COLUMNS], _PILL_Y[pill // COLUMNS]
    return abs(x - state.pac.x) <= _COVER and abs(y - state.pac.y) <= _COVER


@routine
def match_pills(state: State, pills: NDArray[np.int8], mend: bool) -> bool:
    """Whether they differ from the picture's, away from her. With `mend`, take the picture's."""
    differ = False
    for pill in range(NO_PILL):
        shown = pills[pill // COLUMNS, pill % COLUMNS] != 0 and KIND[state.maze, pill] != 0
        if shown != has_pill(state, pill) and not _covered(state, pill):
            differ = True
            if mend:
                flip_pill(state, pill)
    return differ


@kernel
def guess_fruit_served(state: State) -> None:
    eaten = pills_eaten(state)
    state.fruit.served = signed(eaten >= FIRST_AT) + signed(eaten >= SECOND_AT)
