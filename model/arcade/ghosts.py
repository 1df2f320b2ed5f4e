"""How the arcade's ghosts and their eyes move through the maze, and how a fright comes and goes.

A ghost goes from the centre of one tile to the centre of the next, a pixel on each tick on which
its speed pattern says so. It always knows one turn in advance. As it leaves a centre it takes that
turn, and asks for the next, which `targeting.py` chooses when the frame ends. `pen.py` moves the
ghosts that are in the pen.
"""

from mspacbot.model.codes import BLINKY, DX, DY, SUE
from mspacbot.model.geometry import opposite
from mspacbot.model.jit import kernel, routine

from .fright_sequence import NO_DRAW, draw_first_try
from .grid import CENTRE_X, CENTRE_Y, SLOW, TILE_MASK, TILE_SHIFT, in_tunnel, tile_at, wrap
from .levels import (
    ELROY_FULL_MAZE,
    ELROY_PILLS,
    FLASH_BELOW_TICKS,
    FLASH_FRAMES,
    FRIGHT_TICKS,
    LAST_SLOW_TUNNEL_LEVEL,
    PATTERNS,
    REVERSAL_FRAMES,
    SPEED_PHASE_MASK,
)
from .pen import DOOR_X, DOOR_Y, enter, is_penned
from .pills import pills_eaten
from .state import (
    BLUE,
    ELROY_1,
    ENTERING,
    MUST_CHOOSE,
    NORMAL,
    RETURNING,
    ROAMING,
    TUNNEL,
    WAS_BLUE,
    GhostState,
    PacState,
    State,
)


@kernel
def is_dangerous(ghost: GhostState) -> bool:
    """Whether it is out in the maze and able to catch Ms. Pac-Man."""
    return ghost.status == ROAMING and not ghost.blue


@kernel
def is_edible(ghost: GhostState) -> bool:
    """Whether it is out in the maze and frightened."""
    return ghost.status == ROAMING and ghost.blue


@kernel
def at_centre(x: int, y: int) -> bool:
    """Whether a pixel is the centre of its tile."""
    return x & TILE_MASK == CENTRE_X and y & TILE_MASK == CENTRE_Y


@kernel
def pixels_to_centre(actor: GhostState | PacState) -> int:
    """How far an actor must go straight on to be level with a tile's centre, from 0 to 7."""
    ahead = (CENTRE_X - actor.x) * DX[actor.dir] + (CENTRE_Y - actor.y) * DY[actor.dir]
    return ahead & TILE_MASK


@kernel
def _leave_centre(state: State, who: int) -> None:
    """Take the chosen turn, or turn back if that is due, and ask for the next choice."""
    ghost = state.ghosts[who]
    ghost.col = ghost.x >> TILE_SHIFT  # This changes it only where the tunnel has wrapped.
    ghost.draw = NO_DRAW
    if not in_tunnel(ghost.col):
        flags = MUST_CHOOSE | WAS_BLUE if ghost.blue else MUST_CHOOSE
        state.choosing |= flags << who
        if is_edible(ghost):
            draw_first_try(state, ghost)
    if ghost.reverse:
        ghost.reverse = False
        ghost.turn = opposite(ghost.dir)
    ghost.dir = ghost.turn
    ghost.col += DX[ghost.dir]
    ghost.row += DY[ghost.dir]


@kernel
def _go_straight(ghost: GhostState, pixels: int) -> None:
    ghost.x = wrap(ghost.x + DX[ghost.dir] * pixels)
    ghost.y += DY[ghost.dir] * pixels


@kernel
def advance(state: State, who: int, pixels: int) -> None:
    """Move a ghost on by 0 to 8 pixels, turning at a tile's centre if it passes one."""
    ghost = state.ghosts[who]
    to_centre = pixels_to_centre(ghost)
    if to_centre < pixels:
        _go_straight(ghost, to_centre)
        _leave_centre(state, who)
        pixels -= to_centre
    _go_straight(ghost, pixels)
    # A ghost that has just left the pen keeps its old tile until it first moves.
    ghost.tile = tile_at(ghost.x, ghost.y) if pixels else ghost.tile


@kernel
def speed_pattern(state: State, who: int) -> int:
    """The speed pattern that a roaming ghost moves by now, from NORMAL to ELROY_2."""
    ghost = state.ghosts[who]
    if state.level <= LAST_SLOW_TUNNEL_LEVEL and SLOW[state.maze, ghost.tile]:
        return TUNNEL
    if ghost.blue:
        return BLUE
    if who == BLINKY and state.elroy:
        return ELROY_1 + state.elroy - 1
    return NORMAL


@kernel
def elroy_after(state: State, pills: int) -> int:
    """What `State.elroy` will be once so many more pills are eaten, if Sue is out of the pen."""
    left = ELROY_FULL_MAZE - pills_eaten(state) - pills
    threshold = ELROY_PILLS[state.rules]
    if left > threshold:
        return state.elroy
    return 2 if 2 * left <= threshold else 1


@kernel
def update_elroy(state: State) -> None:
    """Speed Blinky up as the pills run out, but not while Sue waits in the pen."""
    if not is_penned(state.ghosts[SUE]):
        state.elroy = elroy_after(state, 0)


@kernel
def roam(state: State, who: int) -> None:
    """Play one tick of a ghost, if it is out in the maze."""
    ghost = state.ghosts[who]
    if ghost.status != ROAMING:
        return
    if who == BLINKY:
        update_elroy(state)
    pattern = speed_pattern(state, who)
    speed_phase = ghost.speed_phases[pattern]
    ghost.speed_phases[pattern] = (speed_phase + 1) & SPEED_PHASE_MASK
    advance(state, who, PATTERNS[state.rules, pattern, speed_phase])


@routine
def move_eyes(state: State) -> None:
    """Play one tick of the eyes of all eaten ghosts. Eyes move a pixel on every tick."""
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
    """Begin a fright, as a power pill does: every ghost goes blue, and will turn back."""
    state.fright = FRIGHT_TICKS[state.rules]
    state.chain = state.flash_timer = 0
    state.white = False
    for who in range(4):
        state.ghosts[who].blue = state.ghosts[who].reverse = True


@kernel
def any_blue(state: State) -> bool:
    """Whether any ghost is frightened, or has been eaten and is not yet home."""
    ghosts = state.ghosts
    return ghosts[0].blue | ghosts[1].blue | ghosts[2].blue | ghosts[3].blue


@kernel
def run_down_fright(state: State) -> None:
    """Play one tick of a fright. It ends when its time is up, or when all four ghosts are home."""
    state.fright = state.fright - 1 if any_blue(state) else 0
    if not state.fright:
        state.white = False
        for who in range(4):
            if state.ghosts[who].status < RETURNING:
                state.ghosts[who].blue = False


@kernel
def flash(state: State) -> None:
    """Play one frame of the frightened ghosts' flashing, which warns that the fright is ending."""
    if not state.flash_timer:
        state.flash_timer = FLASH_FRAMES
        if state.fright < FLASH_BELOW_TICKS:
            state.white = not state.white
    state.flash_timer -= 1


@kernel
def run_wave_timer(state: State) -> None:
    """Count a frame without fright. Twice in a life, this makes all the ghosts turn back."""
    state.wave_timer += 1
    if state.wave_timer == REVERSAL_FRAMES[state.rules, state.wave]:
        state.wave = 1
        for who in range(4):
            state.ghosts[who].reverse = True
