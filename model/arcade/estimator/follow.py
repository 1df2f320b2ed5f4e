"""The tracks' work for one picture, and a track's start."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import GHOST_EATEN, LEVEL_CLEAR, NONE, PLAYING
from mspacbot.model.estimator.fit import Fit
from mspacbot.model.estimator.measurement import FRUIT, HER, Measurement
from mspacbot.model.jit import kernel, routine

from ..flow import start_game, start_life
from ..fruit import FIRST_AT, SECOND_AT
from ..grid import can_go
from ..levels import REVERSAL_FRAMES
from ..pills import pills_eaten, power_pills_left
from ..state import State
from .actors import correct_ghost, correct_pac, eat_nearest_ghost
from .align import BEFORE, align
from .fit import ORDERS, WORST_ERROR, best_order, misfit
from .items import copy_pills, correct_fruit, correct_pills
from .sequence_place import start_place, watch_turn
from .speed_phases import CONFIDENCE
from .track import Track

_PHASE_PATIENCE = 4  # frames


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
        for pattern in range(len(evidence.speed_errors)):
            for shift in range(1, 32):
                evidence.speed_errors[pattern, shift] = CONFIDENCE


@kernel
def _correct_phase(track: Track, paused: bool, pills: NDArray[np.int8], frames: int) -> None:
    """Freeze or thaw the state when playing on, or waiting, plainly cannot explain the pictures."""
    state: State = track.state
    if state.phase == PLAYING:
        wrong = paused
    elif state.phase == LEVEL_CLEAR:
        wrong = track.error > 1
    else:
        wrong = not paused and track.error > 2 * WORST_ERROR
    so_far = track.off_phase
    track.off_phase = so_far + min(max(frames, 1), _PHASE_PATIENCE // 2) if wrong else 0
    if not so_far < _PHASE_PATIENCE <= track.off_phase:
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
    slack: int,
    sticks: NDArray[np.uint8],
    hypothesis: Any,
    scratch: Any,
) -> int:
    """Take in a picture, and return the frames since the last.

    `paused` says that it shows a ghost being eaten.
    """
    state = track.state
    frames = align(track, measurement, paused, expected, slack, sticks, hypothesis, scratch)
    track.repaired = track.surprised = False
    track.order = best_order(state, measurement)
    track.error = misfit(state, measurement)
    track.total_error += track.error
    _correct_phase(track, paused, pills, frames)
    if state.phase == PLAYING and scratch[BEFORE].phase != GHOST_EATEN and not paused:
        correct_pac(track, scratch[BEFORE], measurement, frames)
        for who in range(4):
            correct_ghost(track, scratch[BEFORE], measurement, frames, who)
            watch_turn(track, who)
        correct_pills(track, pills, frames)
        correct_fruit(track, measurement[FRUIT], frames)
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
    slack: int,
    sticks: NDArray[np.uint8],
    hypotheses: Any,
    scratch: Any,
) -> tuple[int, Fit]:
    """Returns the best track's index, and how it fitted."""
    best = 0
    for index in range(len(tracks)):
        if tracks[index].total_error < tracks[best].total_error:
            best = index
    frames = 0
    for offset in range(len(tracks)):  # the best last, so that `scratch` is left as its own
        track = tracks[(best + 1 + offset) % len(tracks)]
        frames = follow(
            track, measurement, pills, paused, expected, slack, sticks, hypotheses[0], scratch
        )
    track, before = tracks[best], scratch[BEFORE]
    state, pac = track.state, track.state.pac
    frozen = state.phase != PLAYING or before.phase != PLAYING
    turn = pac.dir if pac.dir != before.pac.dir else NONE
    timely = turn == before.pac.dir ^ 2 and frames == 1 and not before.pac.stall
    ignored = frames > 0 and sticks[0] != pac.dir and can_go(state.maze, pac.tile, sticks[0])
    shown = 0
    for who in range(4):
        shown |= measurement[ORDERS[track.order, who]].seen << who
    exact, repaired, surprised = not track.error, track.repaired, track.surprised
    return best, Fit(
        frames, frozen, track.stick, turn, timely, ignored, shown, exact, repaired, surprised
    )
