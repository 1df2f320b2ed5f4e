"""How Ms. Pac-Man moves and eats in the arcade game.

She moves a pixel on each tick on which her speed pattern says so, unless she is pausing on a pill.
Unlike a ghost, she need not reach a tile's centre to turn: she turns anywhere in a tile that has
the exit, and then goes diagonally until she is in the middle of the new corridor. Cutting corners
like this is how she gains on the ghosts.
"""

from mspacbot.model.codes import DX, DY, LEFT, NONE, RIGHT
from mspacbot.model.geometry import is_horizontal
from mspacbot.model.jit import kernel

from .fruit import try_eating_fruit
from .ghosts import frighten
from .grid import CENTRE_X, CENTRE_Y, PILL_KIND, TILE_MASK, can_go, col_of, in_tunnel, tile_at, wrap
from .levels import PATTERNS, SPEED_PHASE_MASK
from .pen import count_pill
from .pills import has_pill, toggle_pill
from .state import PAC_ENERGISED, PAC_NORMAL, PacState, State

START_X, START_Y = 111, 212
PILL_SCORE, POWER_PILL_SCORE = 10, 50
PILL_STALL, POWER_PILL_STALL = 2, 7
"""The ticks for which she pauses after eating one."""


@kernel
def pac_pattern(state: State) -> int:
    """Her speed pattern. Her place in it is `pac.speed_phases[pattern - PAC_NORMAL]`."""
    return PAC_ENERGISED if state.fright else PAC_NORMAL


@kernel
def go_forward(pac: PacState, pixels: int) -> None:
    """Move her on by so many pixels, and by up to as many towards the middle of the corridor."""
    if is_horizontal(pac.dir):
        pac.x = wrap(pac.x + DX[pac.dir] * pixels)
        to_middle = CENTRE_Y - (pac.y & TILE_MASK)
        pac.y += max(-pixels, min(to_middle, pixels))
    else:
        pac.y += DY[pac.dir] * pixels
        to_middle = CENTRE_X - (pac.x & TILE_MASK)
        pac.x += max(-pixels, min(to_middle, pixels))
    pac.tile = tile_at(pac.x, pac.y)


@kernel
def is_blocked(state: State) -> bool:
    """Whether she has reached the centre of a tile and faces a wall."""
    pac = state.pac
    if is_horizontal(pac.dir):
        centred = pac.x & TILE_MASK == CENTRE_X
    else:
        centred = pac.y & TILE_MASK == CENTRE_Y
    return centred and not can_go(state.maze, pac.tile, pac.dir)


@kernel
def heading(state: State, stick: int) -> int:
    """The direction that she will face after her next move, with the stick held so."""
    return stick if can_go(state.maze, state.pac.tile, stick) else state.pac.dir


@kernel
def eat_pill(state: State) -> None:
    """Eat the pill or the power pill on her tile, which must have one."""
    pac = state.pac
    toggle_pill(state, pac.tile)
    count_pill(state)
    pac.just_ate = True
    if PILL_KIND[state.maze, pac.tile] > 0:
        state.score += PILL_SCORE
        pac.stall = PILL_STALL
    else:
        state.score += POWER_PILL_SCORE
        pac.stall = POWER_PILL_STALL
        frighten(state)
    if state.fast:
        pac.stall = 0


@kernel
def _spend_tick(state: State) -> bool:
    """Use up a tick of her pause or of her speed pattern, and return whether she moves on it."""
    pac = state.pac
    if state.fast:  # The speed-up chip skips both her pauses and her pattern.
        return True
    if pac.stall:
        pac.stall -= 1
        return False
    pattern = pac_pattern(state)
    speed_phase = pac.speed_phases[pattern - PAC_NORMAL]
    pac.speed_phases[pattern - PAC_NORMAL] = (speed_phase + 1) & SPEED_PHASE_MASK
    return PATTERNS[state.rules, pattern, speed_phase] != 0


@kernel
def move_pac(state: State, stick: int) -> None:
    """Play one tick of Ms. Pac-Man, with the stick held in a direction or at NONE."""
    pac = state.pac
    if not _spend_tick(state):
        return
    pac.just_ate = False
    if in_tunnel(col_of(pac.tile)):
        if stick == LEFT or stick == RIGHT:
            pac.dir = stick
        go_forward(pac, 1)
        return
    if stick != NONE and can_go(state.maze, pac.tile, stick):
        pac.dir = stick
    elif is_blocked(state):
        return
    go_forward(pac, 1)
    try_eating_fruit(state)
    if has_pill(state, pac.tile):
        eat_pill(state)
