"""Playing a quiet stretch: a run of frames in which the actors do not affect each other.

`bounds.py` has made sure that nobody meets in it and that no speed changes. So each actor and each
timer can take all its frames at once, one after the other. Only the last frame may hold an event,
such as an eaten pill. In that frame Ms. Pac-Man moves by the ordinary rules, and the caller then
ends it with the ordinary `stepping.end_frame`. The timers here therefore skip one frame fewer than
the ghosts do.
"""

from mspacbot.model.codes import BLINKY, INKY, PINKY, PLAYING, SUE
from mspacbot.model.jit import kernel

from ..ghosts import advance, flash, pixels_to_centre, speed_pattern
from ..grid import TILE_PIXELS, can_go
from ..levels import SPEED_PHASE_MASK, TICKS_PER_FRAME
from ..pac import go_forward, heading, move_pac, pac_pattern
from ..pen import all_roaming, move_in_pen, release_by_count
from ..state import PAC_NORMAL, RETURNING, ROAMING, State
from ..targeting import follow_corridor
from .speed_sums import pac_ticks_for, pixels_in


@kernel
def _skip_pac(state: State, stick: int, ticks: int) -> None:
    """Do so many ticks of `move_pac`, in which Ms. Pac-Man stays on her tile and eats nothing."""
    pac, pattern = state.pac, pac_pattern(state)
    stalled_ticks = min(pac.stall, ticks)
    pac.stall -= stalled_ticks
    moving_ticks = ticks - stalled_ticks
    speed_phase = pac.speed_phases[pattern - PAC_NORMAL]
    pac.speed_phases[pattern - PAC_NORMAL] = (speed_phase + moving_ticks) & SPEED_PHASE_MASK
    pixels = pixels_in(state.rules, pattern, speed_phase, moving_ticks)
    if not pixels:
        return
    pac.just_ate = False
    pac.dir = heading(state, stick)
    if not can_go(state.maze, pac.tile, pac.dir):
        pixels = min(pixels, pixels_to_centre(pac))
    go_forward(pac, pixels)


@kernel
def _skip_ghost(state: State, who: int, ticks: int) -> None:
    """Move a ghost, or its eyes, for so many ticks. One that is in the pen is left alone."""
    ghost = state.ghosts[who]
    if ghost.status == ROAMING:
        pattern = speed_pattern(state, who)
        speed_phase = ghost.speed_phases[pattern]
        ghost.speed_phases[pattern] = (speed_phase + ticks) & SPEED_PHASE_MASK
        pixels = pixels_in(state.rules, pattern, speed_phase, ticks)
    elif ghost.status == RETURNING:
        pixels = ticks
    else:
        return
    while pixels > TILE_PIXELS:
        # It may pass another centre, so this choice cannot wait for the end of the frame.
        advance(state, who, TILE_PIXELS)
        follow_corridor(state, who)
        pixels -= TILE_PIXELS
    advance(state, who, pixels)


@kernel
def _skip_timers(state: State, frames: int, fed_frames: int) -> None:
    """Run the timers that go on even in a pause.

    `fed_frames` is how many of the frames, from the first on, end with `pac.just_ate` still set.
    Each of those starts the pen's timer again.
    """
    state.idle = frames - fed_frames if fed_frames else state.idle + frames
    state.fruit.popup = max(state.fruit.popup - frames, 0)


@kernel
def _skip_fright_or_wave(state: State, frames: int) -> None:
    if not state.fright:
        state.wave_timer += frames
        return
    for _ in range(frames):
        state.fright -= TICKS_PER_FRAME
        flash(state)


@kernel
def _skip_pen(state: State, frames: int) -> None:
    if all_roaming(state):
        state.pen_phase ^= frames & 1
        return
    for _ in range(2):  # After a death, Sue's count takes two calls to let her out.
        release_by_count(state)
    for _ in range(frames):
        move_in_pen(state)


@kernel
def _skip_in_play(state: State, stick: int, frames: int) -> None:
    early_frames = frames - 1
    if early_frames:
        frames_before_move = min((pac_ticks_for(state, 1) - 1) >> 1, early_frames)
        _skip_timers(state, early_frames, frames_before_move if state.pac.just_ate else 0)
        _skip_fright_or_wave(state, early_frames)
        _skip_pen(state, early_frames)
        if state.fruit.active:
            state.fruit.age += early_frames
        _skip_pac(state, stick, TICKS_PER_FRAME * early_frames)

    # This is the last frame, in which she may eat.
    for _ in range(TICKS_PER_FRAME):
        move_pac(state, stick)
        if not all_roaming(state):
            release_by_count(state)
    state.fright = max(state.fright - TICKS_PER_FRAME, 0)

    ticks = TICKS_PER_FRAME * frames
    _skip_ghost(state, BLINKY, ticks)
    _skip_ghost(state, PINKY, ticks)
    _skip_ghost(state, INKY, ticks)
    _skip_ghost(state, SUE, ticks)


@kernel
def _skip_in_pause(state: State, frames: int) -> None:
    """While an eaten ghost's value shows, only the eyes of those eaten before it move."""
    early_frames = frames - 1
    state.timer -= frames
    _skip_timers(state, early_frames, early_frames if state.pac.just_ate else 0)
    for who in range(4):
        if state.ghosts[who].status == RETURNING:
            _skip_ghost(state, who, TICKS_PER_FRAME * frames)


@kernel
def skip(state: State, stick: int, frames: int) -> None:
    """Play a quiet stretch of up to `bounds.quiet_frames`. `stepping.end_frame` must follow."""
    if state.phase == PLAYING:
        _skip_in_play(state, stick, frames)
    else:
        _skip_in_pause(state, frames)
