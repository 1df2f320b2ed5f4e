"""How ghosts and their eyes move through the maze, and how fright comes and goes."""

from mspacbot.model.codes import BLINKY, DX, DY, SUE
from mspacbot.model.jit import kernel, routine

from .fright_sequence import NO_DRAW, draw_first_try
from .grid import SLOW, in_tunnel, tile_at, wrap
from .levels import (
    ELROY_FULL_MAZE,
    ELROY_PILLS,
    FLASH_BELOW_TICKS,
    FLASH_FRAMES,
    FRIGHT_TICKS,
    LAST_SLOW_TUNNEL_LEVEL,
    PATTERNS,
    REVERSAL_FRAMES,
)
from .pen import DOOR_X, DOOR_Y, enter, is_penned
from .pills import pills_eaten
from .state import BLUE, ENTERING, NORMAL, RETURNING, ROAMING, TUNNEL, GhostState, PacState, State


@kernel
def is_dangerous(ghost: GhostState) -> bool:
    """Out in the maze and able to catch her."""
    return ghost.status == ROAMING and not ghost.blue


@kernel
def is_edible(ghost: GhostState) -> bool:
    return ghost.status == ROAMING and ghost.blue


@kernel
def at_centre(x: int, y: int) -> bool:
    return (x & 7) * 8 + (y & 7) == 3 * 8 + 4


@kernel
def _leave_centre(state: State, who: int) -> None:
    """Take the chosen turn, or turn back, and ask for the next choice."""
    ghost = state.ghosts[who]
    ghost.col = ghost.x >> 3  # differs only where the tunnel has wrapped
    ghost.draw = NO_DRAW
    if not in_tunnel(ghost.col):
        state.choosing |= (1 + 16 * ghost.blue) << who
        if is_edible(ghost):
            draw_first_try(state, ghost)
    if ghost.reverse:
        ghost.reverse = False
        ghost.turn = ghost.dir ^ 2
    ghost.dir = ghost.turn
    ghost.col += DX[ghost.dir]
    ghost.row += DY[ghost.dir]


@kernel
def _slide(ghost: GhostState, pixels: int) -> None:
    ghost.x = wrap(ghost.x + DX[ghost.dir] * pixels)
    ghost.y += DY[ghost.dir] * pixels


@kernel
def pixels_to_centre(actor: GhostState | PacState) -> int:
    return ((3 - actor.x) * DX[actor.dir] + (4 - actor.y) * DY[actor.dir]) & 7


@kernel
def advance(state: State, who: int, pixels: int) -> None:
    """Move a ghost on by up to a tile."""
    ghost = state.ghosts[who]
    to_centre = pixels_to_centre(ghost)
    if to_centre < pixels:
        _slide(ghost, to_centre)
        _leave_centre(state, who)
        pixels -= to_centre
    _slide(ghost, pixels)
    ghost.tile = tile_at(ghost.x, ghost.y) if pixels else ghost.tile


@kernel
def speed_pattern(state: State, who: int) -> int:
    ghost = state.ghosts[who]
    if state.level <= LAST_SLOW_TUNNEL_LEVEL and SLOW[state.maze, ghost.tile]:
        return TUNNEL
    if ghost.blue:
        return BLUE
    return TUNNEL + state.elroy if who == BLINKY and state.elroy else NORMAL


@kernel
def elroy_after(state: State, pills: int) -> int:
    """Blinky's speed-up once so many more pills are eaten, if Sue is out."""
    left, limit = ELROY_FULL_MAZE - pills_eaten(state) - pills, ELROY_PILLS[state.rules]
    if left > limit:
        return state.elroy
    return 2 if 2 * left <= limit else 1


@kernel
def update_elroy(state: State) -> None:
    """Blinky speeds up as the pills run out, but not while Sue waits in the pen."""
    if not is_penned(state.ghosts[SUE]):
        state.elroy = elroy_after(state, 0)


@kernel
def roam(state: State, who: int) -> None:
    """One tick of a ghost, if it is out in the maze."""
    ghost = state.ghosts[who]
    if ghost.status != ROAMING:
        return
    if who == BLINKY:
        update_elroy(state)
    pattern = speed_pattern(state, who)
    speed_phase = ghost.speed_phases[pattern]
    ghost.speed_phases[pattern] = (speed_phase + 1) & 31
    advance(state, who, PATTERNS[state.rules, pattern, speed_phase])


@routine
def move_eyes(state: State) -> None:
    """One tick of all eyes, which move on every tick."""
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.status == RETURNING:
            advance(state, who, 1)
            if ghost.x == DOOR_X and ghost.y == DOOR_Y:
                ghost.status = ENTERING
        elif ghost.status == ENTERING:
            enter(ghost, who)


@kernel
def frighten(state: State) -> None:
    state.fright = FRIGHT_TICKS[state.rules]
    state.chain = state.flash_timer = 0
    state.white = False
    for who in range(4):
        state.ghosts[who].blue = state.ghosts[who].reverse = True


@kernel
def any_blue(state: State) -> bool:
    ghosts = state.ghosts
    return ghosts[0].blue | ghosts[1].blue | ghosts[2].blue | ghosts[3].blue


@kernel
def run_down_fright(state: State) -> None:
    """One tick. She stays energised until the time is up or the last ghost eaten is home."""
    ghosts = state.ghosts
    state.fright = state.fright - 1 if any_blue(state) else 0
    if not state.fright:
        state.white = False
        for who in range(4):
            ghosts[who].blue &= ghosts[who].status >= RETURNING


@kernel
def flash(state: State) -> None:
    """One frame of fright."""
    if not state.flash_timer:
        state.flash_timer = FLASH_FRAMES
        state.white ^= state.fright < FLASH_BELOW_TICKS
    state.flash_timer -= 1


@kernel
def run_wave_timer(state: State) -> None:
    """One frame without fright."""
    state.wave_timer += 1
    if state.wave_timer == REVERSAL_FRAMES[state.rules, state.wave]:
        state.wave = 1
        for who in range(4):
            state.ghosts[who].reverse = True
