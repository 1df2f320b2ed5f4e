"""The frame-exact forward model of the arcade game."""

from .chance import set_seed
from .collisions import NOBODY, collide, touching
from .flow import LEVEL_CLEAR_FRAMES, award_extra_life, begin, wait
from .fruit import fade_popup, redraw_unseen_fruit, update_fruit
from .ghosts import (
    any_blue,
    elroy_is_near,
    flash,
    move_eyes,
    roam,
    roam_frame,
    run_down_fright,
    run_wave_timer,
)
from .grid import NEAR_POWER
from .jit import kernel, routine
from .levels import LAST_SLOW_TUNNEL_LEVEL
from .pac import move_pac
from .pen import move_in_pen, release_by_count, release_by_timer
from .state import (
    BLINKY,
    GHOST_EATEN,
    INKY,
    LEVEL_CLEAR,
    PINKY,
    PLAYING,
    RETURNING,
    ROAMING,
    SUE,
    State,
)
from .targeting import choose_turn

_REACH = 10  # pixels on either axis, within which she and a ghost can meet in a frame


@kernel
def _all_roaming(state: State) -> bool:
    ghosts = state.ghosts
    return ghosts[0].status | ghosts[1].status | ghosts[2].status | ghosts[3].status == ROAMING


@kernel
def _tick(state: State, stick: int, tick: int, solid: bool) -> None:
    """Half a frame."""
    all_roaming = _all_roaming(state)
    if not all_roaming:
        move_eyes(state)
    if state.phase != PLAYING:
        if state.phase == GHOST_EATEN and state.timer == 0:
            state.ghosts[state.victim].status = RETURNING
            state.phase = PLAYING
        return
    who = touching(state)
    if who != NOBODY and solid:
        collide(state, who, tick)
        return
    move_pac(state, stick)
    roam(state, BLINKY)
    roam(state, PINKY)
    roam(state, INKY)
    roam(state, SUE)
    if state.fright:
        run_down_fright(state)
    if not all_roaming:
        release_by_count(state)


@kernel
def _is_quiet(state: State) -> bool:
    """Whether nothing that she and the ghosts do in this frame can bear on each other, so that
    each may take both ticks in one go. Most frames are."""
    pac = state.pac
    busy = (state.phase != PLAYING) | (state.level <= LAST_SLOW_TUNNEL_LEVEL)
    busy |= NEAR_POWER[state.maze, pac.tile] | elroy_is_near(state)
    for who in range(4):
        ghost = state.ghosts[who]
        across, down = (ghost.x - pac.x + _REACH) & 255, (ghost.y - pac.y + _REACH) & 511
        busy |= (max(across, down) <= 2 * _REACH) | (ghost.status >= RETURNING)
    return not busy and (state.fright == 0 or (state.fright > 2 and any_blue(state)))


@kernel
def _quiet_frame(state: State, stick: int) -> None:
    for _ in range(2):
        move_pac(state, stick)
        if not _all_roaming(state):
            release_by_count(state)
    roam_frame(state, BLINKY)
    roam_frame(state, PINKY)
    roam_frame(state, INKY)
    roam_frame(state, SUE)
    state.fright = max(state.fright - 2, 0)


@routine
def tick_by_tick(state: State, stick: int, solid: bool) -> None:
    """A frame's two ticks, in the machine's own order."""
    state.timer -= state.phase == GHOST_EATEN
    for tick in range(2):
        _tick(state, stick, tick, solid)


@kernel
def end_frame(state: State) -> None:
    """What happens once a frame, after its two ticks."""
    release_by_timer(state)
    if state.phase == PLAYING:
        if _all_roaming(state):
            state.pen_beat ^= 1
        else:
            move_in_pen(state)
        if state.fright:
            flash(state)
        else:
            run_wave_timer(state)
        update_fruit(state)
    fade_popup(state)
    award_extra_life(state)
    while state.choosing & 15:
        who = (
            0 if state.choosing & 1 else 1 if state.choosing & 2 else 3 - (state.choosing >> 2 & 1)
        )
        choose_turn(state, who, state.choosing >> (4 + who) & 1 != 0)
        state.choosing &= ~(17 << who)


@routine
def run_frame(state: State, stick: int, solid: bool) -> None:
    """`step`, with the option to let her pass through ghosts."""
    state.frame += 1
    state.clock = state.clock + 1 if state.clock < 5 else 0
    if state.pills_left == 0 and state.phase < LEVEL_CLEAR:
        begin(state, LEVEL_CLEAR, LEVEL_CLEAR_FRAMES)
    elif state.phase > GHOST_EATEN:
        wait(state)
    else:
        if _is_quiet(state):
            _quiet_frame(state, stick)
        else:
            tick_by_tick(state, stick, solid)
        end_frame(state)


@kernel
def step(state: State, stick: int) -> None:
    """Advance one frame with the stick held one way (`state.UP` to `state.NONE`)."""
    run_frame(state, stick, True)


@routine
def reseed(state: State, seed: int) -> None:
    """Draw again whatever chance has settled but the screen does not show, and all to come."""
    set_seed(state, seed)
    for who in range(4):
        ghost = state.ghosts[who]
        ghost.doubt_tile = 0
        if ghost.by_chance and ghost.blue and ghost.status == ROAMING:
            choose_turn(state, who, True)
    redraw_unseen_fruit(state)
