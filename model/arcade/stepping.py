"""Playing the arcade game forward: the order in which its rules apply within a frame.

A frame of play is two ticks and an ending. On each tick the eyes of eaten ghosts move, collisions
are tested, Ms. Pac-Man moves and eats, and then the ghosts move. As the frame ends, the timers run,
the pen and the fruit move, and each ghost that has left a tile's centre chooses its next turn.

`tick_by_tick` plays the two ticks just so, and is the definition of the game. But in most frames
nothing happens except movement, and `fast_forward/` plays a run of such frames at once, with the
same result. `step` and `step_many` choose between the two.

A `stick` is the direction in which the joystick is held, from `codes.UP` to `codes.NONE`.
"""

from mspacbot.model.codes import BLINKY, GHOST_EATEN, INKY, LEVEL_CLEAR, PINKY, PLAYING, SUE
from mspacbot.model.jit import kernel, routine, shared

from .chance import set_seed
from .collisions import CLOCK_FRAMES, NOBODY, collide, touching
from .fast_forward.bounds import quiet_frames
from .fast_forward.skipping import skip
from .flow import LEVEL_CLEAR_FRAMES, award_extra_life, begin, wait
from .fruit import fade_popup, redraw_unseen_fruit, update_fruit
from .ghosts import flash, move_eyes, roam, run_down_fright, run_wave_timer
from .levels import TICKS_PER_FRAME
from .pac import move_pac
from .pen import all_roaming, move_in_pen, release_by_count, release_by_timer
from .state import RETURNING, ROAMING, State
from .targeting import choose_turn, make_pending_choices


@kernel
def _tick(state: State, stick: int, tick: int, solid: bool) -> None:
    """Play a frame's first or second half, as `tick` is 0 or 1. `solid` is as for `run_frame`."""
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
    """Play a frame's two ticks in the machine's own order. `end_frame` must follow."""
    if state.phase == GHOST_EATEN:
        state.timer -= 1
    for tick in range(TICKS_PER_FRAME):
        _tick(state, stick, tick, solid)


@kernel
def end_frame(state: State) -> None:
    """Do what happens once in a frame, after its two ticks."""
    release_by_timer(state)
    if state.phase == PLAYING:
        if all_roaming(state):
            state.pen_phase ^= 1  # The pen is empty, but its rhythm goes on.
        else:
            move_in_pen(state)
        if state.fright:
            flash(state)
        else:
            run_wave_timer(state)
        update_fruit(state)
    fade_popup(state)
    award_extra_life(state)
    make_pending_choices(state)


@kernel
def _play(state: State, stick: int, most: int, solid: bool) -> int:
    """Play a quiet stretch of up to `most` frames, or else one frame. Return how many it was."""
    quiet = quiet_frames(state, stick, most)
    frames = max(quiet, 1)
    state.frame += frames
    state.clock = (state.clock + frames) % CLOCK_FRAMES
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
    """Play one frame. Unless the ghosts are `solid`, Ms. Pac-Man passes through them."""
    _play(state, stick, 1, solid)


@kernel
def step(state: State, stick: int) -> None:
    """Play one frame of any phase, with solid ghosts."""
    run_frame(state, stick, True)


@shared
def step_many(state: State, stick: int, most: int) -> int:
    """Play as many frames as can be taken at once, with the same result as so many `step`s.

    Args:
        state: The game, which is changed in place.
        stick: The direction that is held throughout.
        most: The most frames to play, at least 1.

    Returns:
        The frames played, from 1 to `most`. Only in the last of them can Ms. Pac-Man enter a tile,
        the score change or a phase begin, so a caller misses no decision.
    """
    return _play(state, stick, most, True)


@routine
def reseed(state: State, seed: int) -> None:
    """Seed the chance to come, and draw again what chance has settled but the screen hides.

    That is a frightened ghost's next turn, since it has no eyes to show it, and the fruit's route.
    """
    set_seed(state, seed)
    for who in range(4):
        ghost = state.ghosts[who]
        ghost.doubt_tile = 0
        if ghost.by_chance and ghost.blue and ghost.status == ROAMING:
            choose_turn(state, who, True)
    redraw_unseen_fruit(state)
