"""The frame-exact forward model of the arcade game."""

from mspacbot.model.codes import BLINKY, GHOST_EATEN, INKY, LEVEL_CLEAR, PINKY, PLAYING, SUE
from mspacbot.model.jit import kernel, routine, shared

from .chance import set_seed
from .collisions import NOBODY, collide, touching
from .fast_forward.bounds import quiet_frames
from .fast_forward.skipping import skip
from .flow import LEVEL_CLEAR_FRAMES, award_extra_life, begin, wait
from .fruit import fade_popup, redraw_unseen_fruit, update_fruit
from .ghosts import flash, move_eyes, roam, run_down_fright, run_wave_timer
from .pac import move_pac
from .pen import all_roaming, move_in_pen, release_by_count, release_by_timer
from .state import RETURNING, ROAMING, State
from .targeting import choose_turn


@kernel
def _tick(state: State, stick: int, tick: int, solid: bool) -> None:
    """Half a frame."""
    all_out = all_roaming(state)
    if not all_out:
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
    if not all_out:
        release_by_count(state)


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
        if all_roaming(state):
            state.pen_phase ^= 1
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


@kernel
def _run(state: State, stick: int, most: int, solid: bool) -> int:
    quiet = quiet_frames(state, stick, most)
    frames = max(quiet, 1)
    state.frame += frames
    state.clock = (state.clock + frames) % 6
    if state.pills_left == 0 and state.phase < LEVEL_CLEAR:
        begin(state, LEVEL_CLEAR, LEVEL_CLEAR_FRAMES)
    elif state.phase > GHOST_EATEN:
        wait(state)
    else:
        if quiet > 0:
            skip(state, stick, frames)
        else:
            tick_by_tick(state, stick, solid)
        end_frame(state)
    return frames


@shared
def run_frame(state: State, stick: int, solid: bool) -> None:
    """`step`, with the option to let her pass through ghosts."""
    _run(state, stick, 1, solid)


@kernel
def step(state: State, stick: int) -> None:
    """Advance one frame with the stick held one way (`codes.UP` to `codes.NONE`)."""
    run_frame(state, stick, True)


@shared
def step_many(state: State, stick: int, most: int) -> int:
    """Do what `step` does in 1 to `most` frames, and return how many.

    Only in the last of them can she enter a tile, the score change or a phase begin.
    """
    return _run(state, stick, most, True)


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
