"""The pen: who is let out when, and how ghosts move inside it."""

from mspacbot.model.codes import BLINKY, DOWN, DY, INKY, LEFT, PINKY, RIGHT, SUE, UP
from mspacbot.model.jit import kernel

from .fright_sequence import NO_DRAW
from .grid import tile_at
from .levels import RELEASE_IDLE_FRAMES, RELEASE_PILLS, RELEASE_PILLS_AFTER_DEATH
from .state import LEAVING, ROAMING, WAITING, GhostState, State

DOOR_X, DOOR_Y = 111, 116  # just outside
TOP_Y, FLOOR_Y = 136, 144  # between which a waiting ghost bobs


@kernel
def home_x(who: int) -> int:
    return DOOR_X + 16 * (who == SUE) - 16 * (who == INKY)


@kernel
def is_penned(ghost: GhostState) -> bool:
    return ghost.status == WAITING


@kernel
def all_roaming(state: State) -> bool:
    ghosts = state.ghosts
    return ghosts[0].status | ghosts[1].status | ghosts[2].status | ghosts[3].status == ROAMING


@kernel
def count_pill(state: State) -> None:
    """Credit an eaten pill to the ghost after the last one that is out."""
    ghosts = state.ghosts
    if state.died:
        state.pills_since_death += 1
    elif is_penned(ghosts[SUE]):
        who = SUE if not is_penned(ghosts[INKY]) else PINKY if is_penned(ghosts[PINKY]) else INKY
        ghosts[who].pills += 1


@kernel
def release_by_count(state: State) -> None:
    """After a death a count must be met exactly, and Sue's only brings back the usual counters."""
    for who in range(PINKY, SUE + 1):
        ghost = state.ghosts[who]
        if not is_penned(ghost):
            continue
        if not state.died:
            if ghost.pills >= RELEASE_PILLS[state.rules, who]:
                ghost.status = LEAVING
        elif state.pills_since_death == RELEASE_PILLS_AFTER_DEATH[who]:
            if who == SUE:
                state.died = False
                state.pills_since_death = 0
            else:
                ghost.status = LEAVING


@kernel
def release_by_timer(state: State) -> None:
    """One frame: let the next ghost out if she has eaten nothing for a while."""
    state.idle = 0 if state.pac.just_ate else state.idle + 1
    if state.idle == RELEASE_IDLE_FRAMES[state.rules]:
        state.idle = 0
        for who in range(PINKY, SUE + 1):
            if is_penned(state.ghosts[who]):
                state.ghosts[who].status = LEAVING
                break


@kernel
def _face(ghost: GhostState, direction: int) -> None:
    ghost.dir = ghost.turn = direction


@kernel
def _bob(ghost: GhostState) -> None:
    if ghost.y == TOP_Y or ghost.y == FLOOR_Y:
        _face(ghost, ghost.dir ^ 2)
    ghost.y += DY[ghost.dir]


@kernel
def _leave(ghost: GhostState) -> None:
    if ghost.x != DOOR_X:
        _face(ghost, RIGHT if ghost.x < DOOR_X else LEFT)
        ghost.x += 1 if ghost.x < DOOR_X else -1
        return
    _face(ghost, UP)
    ghost.y -= 1
    if ghost.y <= DOOR_Y:
        _face(ghost, LEFT)
        ghost.status = ROAMING
        ghost.by_chance = False
        ghost.col, ghost.row = DOOR_X >> 3, DOOR_Y >> 3


@kernel
def move_in_pen(state: State) -> None:
    """One frame: waiting and leaving ghosts move a pixel on every second one."""
    if not state.pen_phase:
        state.pen_phase = 1
        return
    state.pen_phase = 0
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.status == WAITING:
            _bob(ghost)
        elif ghost.status == LEAVING:
            _leave(ghost)


@kernel
def enter(ghost: GhostState, who: int) -> None:
    """One tick of eyes going from the door to their place, where they are a ghost again."""
    if ghost.y < FLOOR_Y:
        _face(ghost, DOWN)
        ghost.y += 1
    elif ghost.x != home_x(who):
        _face(ghost, RIGHT if ghost.x < home_x(who) else LEFT)
        ghost.x += 1 if ghost.x < home_x(who) else -1
    if ghost.y == FLOOR_Y and ghost.x == home_x(who):
        _face(ghost, DOWN)
        ghost.status = LEAVING if who == BLINKY else WAITING
        ghost.blue = False
        ghost.tile = tile_at(ghost.x, TOP_Y)
        ghost.col, ghost.row = ghost.x >> 3, TOP_Y >> 3  # Inky aims by Blinky's, even in here
        ghost.draw = NO_DRAW
