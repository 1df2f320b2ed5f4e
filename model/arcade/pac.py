"""How Ms. Pac-Man moves and eats."""

from mspacbot.model.codes import DX, DY, LEFT, NONE, RIGHT
from mspacbot.model.jit import kernel

from .fast_forward.speed_sums import pixels_in, ticks_for
from .fruit import try_eating_fruit
from .ghosts import frighten, pixels_to_centre
from .grid import PILL_KIND, can_go, col_of, in_tunnel, tile_at, wrap
from .levels import PATTERNS
from .pen import count_pill
from .pills import has_pill, toggle_pill
from .state import PAC_NORMAL, GhostState, PacState, State

START_X, START_Y = 111, 212
PILL_SCORE, POWER_PILL_SCORE = 10, 50
PILL_STALL, POWER_PILL_STALL = 2, 7  # ticks


@kernel
def _move(pac: PacState, pixels: int) -> None:
    """On, and as far towards the middle of the corridor: this is how she cuts corners."""
    if pac.dir & 1:
        pac.x = wrap(pac.x + DX[pac.dir] * pixels)
        pac.y += max(-pixels, min(4 - (pac.y & 7), pixels))
    else:
        pac.y += DY[pac.dir] * pixels
        pac.x += max(-pixels, min(3 - (pac.x & 7), pixels))
    pac.tile = tile_at(pac.x, pac.y)


@kernel
def is_blocked(state: State) -> bool:
    """She has run up against a wall."""
    pac = state.pac
    centred = pac.x & 7 == 3 if pac.dir & 1 else pac.y & 7 == 4
    return centred and not can_go(state.maze, pac.tile, pac.dir)


@kernel
def eat_pill(state: State) -> None:
    """Eat the pill that lies on her tile."""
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
def _moves_this_tick(state: State) -> bool:
    """The speed-up chip skips both her pauses and her speed pattern."""
    pac = state.pac
    if state.fast:
        return True
    if pac.stall:
        pac.stall -= 1
        return False
    energised = 1 if state.fright else 0
    speed_phase = pac.speed_phases[energised]
    pac.speed_phases[energised] = (speed_phase + 1) & 31
    return PATTERNS[state.rules, PAC_NORMAL + energised, speed_phase] != 0


@kernel
def move_pac(state: State, stick: int) -> None:
    """One tick. She turns as soon as she is anywhere in a tile that has that exit."""
    pac = state.pac
    if not _moves_this_tick(state):
        return
    pac.just_ate = False
    if in_tunnel(col_of(pac.tile)):
        if stick == LEFT or stick == RIGHT:
            pac.dir = stick
        _move(pac, 1)
        return
    if stick != NONE and can_go(state.maze, pac.tile, stick):
        pac.dir = stick
    elif is_blocked(state):
        return
    _move(pac, 1)
    try_eating_fruit(state)
    if has_pill(state, pac.tile):
        eat_pill(state)


@kernel
def heading(state: State, stick: int) -> int:
    """The way she faces after her next move."""
    return stick if can_go(state.maze, state.pac.tile, stick) else state.pac.dir


@kernel
def pixels_to_edge(pac: PacState | GhostState, way: int) -> int:
    """How far she must go that way to be on the next tile."""
    along = (pac.x if way & 1 else pac.y) & 7
    return 8 - along if way & 2 else along + 1


@kernel
def ticks_to_go(state: State, pixels: int) -> int:
    """How long she takes to go so far, if nothing new holds her up."""
    pac, energised = state.pac, 1 if state.fright else 0
    return pac.stall + ticks_for(
        state.rules, PAC_NORMAL + energised, pac.speed_phases[energised], pixels
    )


@kernel
def skip_pac(state: State, stick: int, ticks: int) -> None:
    """Many ticks of `move_pac`, in which she stays on her tile and eats nothing."""
    pac, energised = state.pac, 1 if state.fright else 0
    stalled, speed_phase = min(pac.stall, ticks), pac.speed_phases[energised]
    pac.stall -= stalled
    pac.speed_phases[energised] = (speed_phase + ticks - stalled) & 31
    pixels = pixels_in(state.rules, PAC_NORMAL + energised, speed_phase, ticks - stalled)
    if not pixels:
        return
    pac.just_ate = False
    pac.dir = heading(state, stick)
    if not can_go(state.maze, pac.tile, pac.dir):
        pixels = min(pixels, pixels_to_centre(pac))
    _move(pac, pixels)
