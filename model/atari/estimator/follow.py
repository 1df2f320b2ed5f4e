"""Take every track on to the next picture, and keep those that fit."""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.grid import EXITS, OFF_GRID, point_at
from mspacbot.model.atari.state import State, signed
from mspacbot.model.codes import NONE, PLAYING
from mspacbot.model.estimator.fit import Fit
from mspacbot.model.estimator.measurement import FRUIT, HER, Measurement
from mspacbot.model.jit import kernel, routine

from .fit import WORST, identify, is_merged, keep_on_screen, misfit, sprite_misfit
from .placing import match_pills
from .repair import repair
from .track import CLOCKS, HISTORY, Memory, Move, Track, forget_past, make_move

_MARGIN = 28  # of error, by which a track must trail the best to be dropped
_REPAIR_ERROR, _MOST_MISSES = 4, 250
_REPAIR_TROUBLE, _MOST_TROUBLE = 250, 2000  # and it fades by 1 a frame
_STEADY_COST = 4  # of a frame more or less between pictures far apart, until misfits have lasted
_FEW = 32  # tracks: with more, none is repaired with hindsight
_PILL_PATIENCE, _FRUIT_PATIENCE = 24, 120  # frames
_TRIAL, _BEFORE = 0, 2


@kernel
def _try(memory: Memory, track: Track, now: int) -> int:
    memory.scratch[_TRIAL] = track.state
    make_move(memory.scratch[_TRIAL], track.moves[now % HISTORY])
    return misfit(memory.scratch[_TRIAL], memory.measurements[now % HISTORY])


@kernel
def _set(move: Move, frames: int, first: int, then: int) -> None:
    move.frames, move.first, move.then = frames, first, then


@kernel
def _is_missing(track: Track) -> bool:
    """Whether the last pictures have had sprites that did not fit."""
    total = 0
    for slot in range(FRUIT):
        total += track.misses[slot]
    return total >= 2 * WORST


@routine
def _find_move(
    memory: Memory, track: Track, now: int, frames: int, slack: int, sticks: NDArray[np.uint8]
) -> int:
    """Choose the frames and the stick that lead to the picture, and return their cost.

    The stick is most likely ours, then the one before it, which may have stuck or be late.
    """
    move, held = track.moves[now % HISTORY], track.moves[(now - 1) % HISTORY].then
    ours = sticks[1 if track.state.clock & 1 == 0 else 0]
    least, best = 1 << 30, (frames, signed(ours), signed(ours))
    frame_cost = 0 if slack > 2 else _STEADY_COST if frames > 2 and not _is_missing(track) else 1
    for rank in range(2 * slack + 1):
        count = frames + (rank + 1) // 2 * (1 if rank & 1 else -1)
        latest = sticks[min(max(count, 1), len(sticks)) - 1] if count > 2 else ours
        for guess in range(7 if count <= 2 else 23):
            cost = (rank + 1) // 2 * frame_cost
            if count < 0 or cost >= least:
                break
            if guess < 7:
                first = ours if guess == 0 else held if guess == 1 else (guess + 2) % 5
                then = latest if guess == 0 else first
            else:
                first, then = (guess - 7) >> 2, (guess - 7) & 3
            _set(move, count, first, then)
            cost += _try(memory, track, now)
            if cost < least:
                least, best = cost, (count, signed(first), signed(then))
            trial, measurement = memory.scratch[_TRIAL], memory.measurements[now % HISTORY]
            off = sprite_misfit(trial, measurement, HER)
            likely = guess == 0 and count > 2 and off < WORST
            if not off or (likely and is_merged(trial, trial.pac, measurement[HER])):
                break
    _set(move, best[0], best[1], best[2])
    return least


@kernel
def _check_items(memory: Memory, track: Track, now: int, pills: NDArray[np.int8]) -> None:
    """Sprites hide pills, and flicker hides the fruit, so only a lasting difference counts."""
    state = track.state
    frames = min(max(track.moves[now % HISTORY].frames, 1), _PILL_PATIENCE // 2)
    if track.pill_doubt or now & 7 == 0 or frames > 2:
        track.pill_doubt = track.pill_doubt + frames if match_pills(state, pills, False) else 0
    unseen = state.fruit.active and not memory.measurements[now % HISTORY, FRUIT].seen
    track.fruit_doubt = track.fruit_doubt + frames * (state.phase == PLAYING) if unseen else 0
    if track.pill_doubt > _PILL_PATIENCE:
        match_pills(state, pills, True)
        track.pill_doubt = 0
        forget_past(track)
    if track.fruit_doubt > _FRUIT_PATIENCE:
        state.fruit.active = False
        forget_past(track)


@routine
def _mend(memory: Memory, track: Track, now: int, thorough: bool) -> None:
    """Repair for any sprite that is far off, or keeps being a little off."""
    measurement = memory.measurements[now % HISTORY]
    track.repaired = False
    for who in range(4):
        track.lost[who] = min(track.lost[who] + 1, _MOST_MISSES)
    for turn in range(len(measurement)):
        slot = (HER + turn) % len(measurement)
        if measurement[slot].seen:
            off = sprite_misfit(track.state, measurement, slot)
            track.misses[slot] = min(track.misses[slot] + off, _MOST_MISSES) if off else 0
            if slot < HER and not off:
                track.lost[identify(track.state, measurement, slot)] = 0
            if track.misses[slot] >= WORST:
                if not track.repaired:
                    track.foreseen = track.state
                sure = track.misses[slot] * measurement[slot].weight >= WORST
                if repair(memory, track, now, slot, thorough, sure):
                    track.repaired, track.misses[slot] = True, 0
                    track.error += _REPAIR_ERROR
                    track.trouble += _REPAIR_TROUBLE * thorough


@routine
def _keep_best(memory: Memory, count: int) -> int:
    """Put the best first, drop those far behind or alike, and return how many are left."""
    tracks, best, kept = memory.tracks, 0, 0
    for index in range(count):
        if tracks[index].error < tracks[best].error:
            best = index
    if best:
        tracks[CLOCKS] = tracks[best]
        for index in range(best, 0, -1):
            tracks[index] = tracks[index - 1]
        tracks[0] = tracks[CLOCKS]
    least = tracks[0].error
    for index in range(count):
        tracks[index].error -= least
        if tracks[index].error < _MARGIN and not memory.taken[tracks[index].state.clock]:
            memory.taken[tracks[index].state.clock] = True
            if kept != index:
                tracks[kept] = tracks[index]
            kept += 1
    for index in range(kept):
        memory.taken[tracks[index].state.clock] = False
    return kept


@routine
def doubt_clock(memory: Memory) -> int:
    """Make the best track into one for each value of the frame counter."""
    tracks = memory.tracks
    tracks[0].trouble = 0
    for index in range(1, CLOCKS):
        tracks[index] = tracks[0]
        tracks[index].state.clock = (tracks[0].state.clock + index) & 255
        forget_past(tracks[index])
    return CLOCKS


@kernel
def _could_turn(state: State, stick: int) -> bool:
    point = point_at(state.pac.x, state.pac.y)
    if point < OFF_GRID:
        return EXITS[state.maze, point] >> stick & 1 != 0
    return stick == state.pac.dir ^ 2


@routine
def follow(
    memory: Memory,
    count: int,
    now: int,
    measurement: Measurement,
    frames: int,
    slack: int,
    sticks: NDArray[np.uint8],
    pills: NDArray[np.int8],
) -> tuple[int, Fit]:
    """Take in picture `now`, which came within `slack` of so many frames after the last.

    Returns how many tracks are left, and how the best fitted.
    """
    for slot in range(len(measurement)):
        keep_on_screen(measurement[slot])
        memory.measurements[now % HISTORY, slot] = measurement[slot]
    best, before = memory.tracks[0], memory.scratch[_BEFORE]
    memory.scratch[_BEFORE] = best.state
    for index in range(count):
        track = memory.tracks[index]
        if track.depth == HISTORY:
            make_move(track.past, track.moves[now % HISTORY])
            track.depth -= 1
        track.error += _find_move(memory, track, now, frames, slack, sticks)
        make_move(track.state, track.moves[now % HISTORY])
        track.depth += 1
        track.trouble = max(track.trouble - max(frames, 1), 0)
        _mend(memory, track, now, count <= _FEW)
        _check_items(memory, track, now, pills)
    count = _keep_best(memory, count)
    if best.trouble > _MOST_TROUBLE:
        count = doubt_clock(memory)

    state, move = best.state, best.moves[now % HISTORY]
    passed, way = signed(move.frames), state.pac.dir
    turn = way if way != before.pac.dir else NONE
    timely = way == before.pac.dir ^ 2 and passed <= 2
    moved = before.phase == PLAYING and passed >= 2 - (before.clock & 1)
    ignored = moved and sticks[0] == sticks[1] != way and _could_turn(before, sticks[0])
    shown = 0
    for slot in range(4):
        shown |= measurement[slot].seen << identify(state, measurement, slot)
    frozen = state.phase != PLAYING or before.phase != PLAYING
    exact = not misfit(state, measurement)
    return count, Fit(
        passed, frozen, move.then, turn, timely, ignored, shown, exact, best.repaired, False
    )
