"""The tracks' work for one picture, and a track's start."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import GHOST_EATEN, LEVEL_CLEAR, NONE, PLAYING
from mspacbot.model.jit import kernel, routine

from ..flow import start_game, start_life
from ..fruit import FIRST_AT, SECOND_AT
from ..grid import can_go
from ..levels import REVERSAL_FRAMES
from ..pills import pills_eaten, power_pills_left
from ..state import State
from .actors import correct_ghost, correct_pac, eat_nearest_ghost
from .align import BEFORE, align
from .doubts import drop_nameless
from .items import copy_pills, correct_fruit, correct_pills
from .measurement import HER, THE_FRUIT, WORST_ERROR, Measurement, best_order, mismatch
from .sequence_place import start_place, watch_turn
from .speed_phases import CONFIDENCE
from .track import Track

_PHASE_PATIENCE = 4  # pictures


@routine
def start_track(
    track: Track, level: int, pills: NDArray[np.int8], from_ready: bool, counters: Any
) -> None:
    """Fill a blank track. From READY all is known; else hidden parts get their likeliest values.

    `counters` are the pills counted towards each ghost's release so far in this level. The
    state's `fast` and `hard` must be set already.
    """
    state = track.state
    start_game(state, level, level)
    copy_pills(state, pills)
    start_life(state)
    eaten = pills_eaten(state)
    state.fruit.served = (eaten >= FIRST_AT) + 2 * (eaten >= SECOND_AT)
    state.died = from_ready and eaten > 0
    track.stick, track.from_ready = NONE, from_ready
    start_place(track, from_ready or power_pills_left(state) == 4)
    for who in range(4):
        state.ghosts[who].pills = counters[who] if from_ready else eaten
    if not from_ready:
        state.phase, state.wave, state.pac.stall = PLAYING, 1, 0
        state.wave_timer = REVERSAL_FRAMES[state.rules, 1]
        return
    for actor in range(HER + 1):
        evidence = track.evidence[actor]
        evidence.placed = True
        for pattern in range(len(evidence.misfit)):
            for shift in range(1, 32):
                evidence.misfit[pattern, shift] = CONFIDENCE


@kernel
def _correct_phase(track: Track, paused: bool, pills: NDArray[np.int8]) -> None:
    """Freeze or thaw the state when playing on, or waiting, plainly cannot explain the pictures."""
    state: State = track.state
    if state.phase == PLAYING:
        wrong = paused
    elif state.phase == LEVEL_CLEAR:
        wrong = track.error > 1
    else:
        wrong = not paused and track.error > 2 * WORST_ERROR
    track.off_phase = track.off_phase + 1 if wrong else 0
    if track.off_phase != _PHASE_PATIENCE:
        return
    if state.phase == PLAYING:
        eat_nearest_ghost(state)
        return
    if state.phase == LEVEL_CLEAR:
        copy_pills(state, pills)
    state.phase, track.off_phase = PLAYING, 0


@routine
def follow(
    track: Track,
    measurement: Measurement,
    pills: NDArray[np.int8],
    paused: bool,
    expected: float,
    sticks: NDArray[np.uint8],
    hypothesis: Any,
    scratch: Any,
) -> int:
    """Take in a picture, and return the frames since the last.

    `paused` says that it shows a ghost being eaten.
    """
    state = track.state
    frames = align(track, measurement, paused, expected, sticks, hypothesis, scratch)
    track.order = best_order(state, measurement)
    track.error = mismatch(state, measurement)
    track.total_error += track.error
    _correct_phase(track, paused, pills)
    if state.phase == PLAYING and scratch[BEFORE].phase != GHOST_EATEN and not paused:
        correct_pac(track, scratch[BEFORE], measurement, frames)
        for who in range(4):
            correct_ghost(track, scratch[BEFORE], measurement, frames, who)
            watch_turn(track, who)
        correct_pills(track, pills)
        correct_fruit(track, measurement[THE_FRUIT])
        if not state.in_sequence and not state.fright and power_pills_left(state) == 4:
            start_place(track, True)  # they were blinking when it joined
    else:
        for actor in range(HER + 1):
            track.evidence[actor].was_seen = False
    return frames


@routine
def follow_all(
    tracks: Any,
    measurement: Measurement,
    pills: NDArray[np.int8],
    paused: bool,
    expected: float,
    sticks: NDArray[np.uint8],
    hypotheses: Any,
    scratch: Any,
) -> tuple[int, int, int, bool, bool, bool]:
    """Returns the best track's index and, for that track: the frames passed, the way she has just
    turned or NONE, whether that was a prompt reversal, whether she ignored the stick, and whether
    the game was frozen."""
    best = 0
    for index in range(len(tracks)):
        if tracks[index].total_error < tracks[best].total_error:
            best = index
    drop_nameless(tracks[best], measurement)
    frames = 0
    for offset in range(len(tracks)):  # the best last, so that `scratch` is left as its own
        track = tracks[(best + 1 + offset) % len(tracks)]
        frames = follow(track, measurement, pills, paused, expected, sticks, hypotheses[0], scratch)
    state, before = tracks[best].state, scratch[BEFORE]
    pac, frozen = state.pac, state.phase != PLAYING or before.phase != PLAYING
    turn = pac.dir if pac.dir != before.pac.dir else NONE
    prompt = turn == before.pac.dir ^ 2 and frames == 1 and not frozen and not before.pac.stall
    ignored = frames > 0 and not frozen and sticks[0] != pac.dir
    return best, frames, turn, prompt, ignored and can_go(state.maze, pac.tile, sticks[0]), frozen
