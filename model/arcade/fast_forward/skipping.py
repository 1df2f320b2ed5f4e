"""Playing a quiet stretch (see `bounds.py`): each actor and timer takes all its frames at once."""

from mspacbot.model.codes import BLINKY, INKY, PINKY, PLAYING, SUE
from mspacbot.model.jit import kernel

from ..ghosts import advance, flash, speed_pattern
from ..pac import move_pac, skip_pac, ticks_to_go
from ..pen import all_roaming, move_in_pen, release_by_count
from ..state import RETURNING, ROAMING, State
from ..targeting import follow_corridor
from .speed_sums import pixels_in


@kernel
def _skip_ghost(state: State, who: int, ticks: int) -> None:
    ghost = state.ghosts[who]
    if ghost.status == ROAMING:
        pattern = speed_pattern(state, who)
        speed_phase = ghost.speed_phases[pattern]
        ghost.speed_phases[pattern] = (speed_phase + ticks) & 31
        pixels = pixels_in(state.rules, pattern, speed_phase, ticks)
    elif ghost.status == RETURNING:
        pixels = ticks
    else:
        return
    while pixels > 8:  # it may leave two centres, so the first choice cannot wait
        advance(state, who, 8)
        follow_corridor(state, who)
        pixels -= 8
    advance(state, who, pixels)


@kernel
def _skip_timers(state: State, frames: int, fed: int) -> None:
    """The timers that run even in a pause. She has just eaten for the first `fed` frames."""
    state.idle = frames - fed + (0 if fed else state.idle)
    state.fruit.popup = max(state.fruit.popup - frames, 0)


@kernel
def _skip_fright_or_wave(state: State, frames: int) -> None:
    if not state.fright:
        state.wave_timer += frames
        return
    for _ in range(frames):
        state.fright -= 2
        flash(state)


@kernel
def _skip_pen(state: State, frames: int) -> None:
    if all_roaming(state):
        state.pen_phase ^= frames & 1
        return
    for _ in range(2):  # after a death, Sue's count takes effect in two steps
        release_by_count(state)
    for _ in range(frames):
        move_in_pen(state)


@kernel
def _skip_in_play(state: State, stick: int, frames: int) -> None:
    before = frames - 1  # the last frame is the one in which she may eat
    if before:
        fed = min((ticks_to_go(state, 1) - 1) >> 1, before) * state.pac.just_ate
        _skip_timers(state, before, fed)
        _skip_fright_or_wave(state, before)
        _skip_pen(state, before)
        state.fruit.age += before * state.fruit.active
        skip_pac(state, stick, 2 * before)
    for _ in range(2):
        move_pac(state, stick)
        if not all_roaming(state):
            release_by_count(state)
    _skip_ghost(state, BLINKY, 2 * frames)
    _skip_ghost(state, PINKY, 2 * frames)
    _skip_ghost(state, INKY, 2 * frames)
    _skip_ghost(state, SUE, 2 * frames)
    state.fright = max(state.fright - 2, 0)


@kernel
def _skip_in_pause(state: State, frames: int) -> None:
    state.timer -= frames
    _skip_timers(state, frames - 1, (frames - 1) * state.pac.just_ate)
    for who in range(4):
        if state.ghosts[who].status == RETURNING:
            _skip_ghost(state, who, 2 * frames)


@kernel
def skip(state: State, stick: int, frames: int) -> None:
    """Play a quiet stretch, all but the `stepping.end_frame` of its last frame."""
    if state.phase == PLAYING:
        _skip_in_play(state, stick, frames)
    else:
        _skip_in_pause(state, frames)
