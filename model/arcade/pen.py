"""The ghosts' pen in the arcade game: who is let out when, and how ghosts move inside it.

Blinky never waits there. Pinky, Inky and Sue wait until one of three things lets them out:

- Each has its own count of pills, which only runs while it is the next to leave.
- After a death, one count of the pills eaten since then takes the place of those three.
- If Ms. Pac-Man eats nothing for a few seconds, the next ghost leaves whatever the counts say.

The limits are in `levels.py`.
"""

from mspacbot.model.codes import BLINKY, DOWN, DX, DY, INKY, LEFT, PINKY, RIGHT, SUE, UP
from mspacbot.model.geometry import opposite
from mspacbot.model.jit import kernel

from .fright_sequence import NO_DRAW
from .grid import TILE_SHIFT, tile_at
from .levels import RELEASE_IDLE_FRAMES, RELEASE_PILLS, RELEASE_PILLS_AFTER_DEATH
from .state import LEAVING, ROAMING, WAITING, GhostState, State

DOOR_X, DOOR_Y = 111, 116
"""The pixel just outside the door, where a ghost begins to roam and where eyes turn in."""
TOP_Y, FLOOR_Y = 136, 144
"""A waiting ghost bobs between these."""
_PIXELS_BETWEEN_HOMES = 16


@kernel
def home_x(who: int) -> int:
    """The x of a ghost's place in the pen. Blinky and Pinky share the middle one."""
    if who == INKY:
        return DOOR_X - _PIXELS_BETWEEN_HOMES
    if who == SUE:
        return DOOR_X + _PIXELS_BETWEEN_HOMES
    return DOOR_X


@kernel
def is_penned(ghost: GhostState) -> bool:
    """Whether it is in the pen and has not yet been let out."""
    return ghost.status == WAITING


@kernel
def all_roaming(state: State) -> bool:
    """Whether no ghost is in the pen or is only eyes."""
    ghosts = state.ghosts
    # This runs on every tick. ROAMING is 0, so one test without branches serves for all four.
    return ghosts[0].status | ghosts[1].status | ghosts[2].status | ghosts[3].status == ROAMING


@kernel
def count_pill(state: State) -> None:
    """Count an eaten pill towards a release. It goes to the ghost after the last that is out."""
    ghosts = state.ghosts
    if state.died:
        state.pills_since_death += 1
    elif is_penned(ghosts[SUE]):
        if not is_penned(ghosts[INKY]):
            ghosts[SUE].pills += 1
        elif not is_penned(ghosts[PINKY]):
            ghosts[INKY].pills += 1
        else:
            ghosts[PINKY].pills += 1


@kernel
def release_by_count(state: State) -> None:
    """Let out each waiting ghost for which enough pills have been eaten.

    After a death the count must be met exactly. Sue's does not let her out: it brings back the
    ghosts' own counts, which may then do so on the next call.
    """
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
    """Count one frame, and let the next ghost out if no pill has been eaten for a while."""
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
def _step_towards(ghost: GhostState, x: int) -> None:
    """Move a pixel to the left or to the right."""
    direction = RIGHT if ghost.x < x else LEFT
    _face(ghost, direction)
    ghost.x += DX[direction]


@kernel
def _bob(ghost: GhostState) -> None:
    if ghost.y == TOP_Y or ghost.y == FLOOR_Y:
        _face(ghost, opposite(ghost.dir))
    ghost.y += DY[ghost.dir]


@kernel
def _leave(ghost: GhostState) -> None:
    """Move a pixel on the way out: to the middle of the pen, then up through the door."""
    if ghost.x != DOOR_X:
        _step_towards(ghost, DOOR_X)
        return
    _face(ghost, UP)
    ghost.y -= 1
    if ghost.y <= DOOR_Y:
        _face(ghost, LEFT)
        ghost.status = ROAMING
        ghost.by_chance = False
        ghost.col = DOOR_X >> TILE_SHIFT
        ghost.row = DOOR_Y >> TILE_SHIFT


@kernel
def move_in_pen(state: State) -> None:
    """Play one frame of the waiting and leaving ghosts, which move a pixel on every second one."""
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
    """Play one tick of eyes that go from the door to their place, where they become a ghost."""
    home = home_x(who)
    if ghost.y < FLOOR_Y:
        _face(ghost, DOWN)
        ghost.y += 1
    elif ghost.x != home:
        _step_towards(ghost, home)
    if ghost.y == FLOOR_Y and ghost.x == home:
        _face(ghost, DOWN)
        ghost.status = LEAVING if who == BLINKY else WAITING
        ghost.blue = False
        ghost.draw = NO_DRAW
        ghost.tile = tile_at(ghost.x, TOP_Y)
        # Inky aims by Blinky's column and row even while Blinky is in the pen.
        ghost.col = ghost.x >> TILE_SHIFT
        ghost.row = TOP_Y >> TILE_SHIFT
