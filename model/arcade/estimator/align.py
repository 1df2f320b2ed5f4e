"""Bring a state up to a picture: how many frames passed, and what did the stick do meanwhile?

Each hypothesis is played on the model. It costs its misfit with the picture plus a price, in the
same pixels, for each way in which it departs from what was expected.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DYING, GHOST_EATEN, LEVEL_CLEAR, NONE, PLAYING, READY
from mspacbot.model.estimator.measurement import Measurement
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import record

from ..state import State
from ..stepping import run_frame
from .fit import misfit
from .track import Track

MOST_FRAMES = 240  # between two pictures; after a longer gap everyone is simply placed anew
BEFORE, TRIAL, BEST = range(3)  # the scratch states

_PER_FRAME, _MOST_FOR_FRAMES = 0.45, 2.5
_OTHER_STICK, _OTHER_RESUME, _NO_COLLISION = 0.2, 0.3, 0.7
_PLAYING_IN_A_PAUSE = 6.0  # while the picture shows an eaten ghost's score
_SPARE_FRAMES, _SPARE_AT_START = 4, 16
_PAUSE_SLACK = 8  # frames by which the pause for an eaten ghost can end early
_LONGEST_PACE = 24  # frames: of a longer gap, only the end is searched for a change of stick
_NEVER = MOST_FRAMES + 1

HYPOTHESIS = record(
    ("stick", "i8"),  # NONE: the stick did as expected. Else it stayed, then went this way
    ("change_at", "i8"),
    ("resume_at", "i8"),  # the frame on which a frozen game goes on
    ("solid", "?"),  # meeting a ghost has its effect
    ("paused", "?"),  # the picture shows a ghost being eaten
    ("price", "f8"),
    ("best_cost", "f8"),  # of all hypotheses tried, and what the cheapest says
    ("best_frames", "i8"),
    ("best_stick", "i8"),
    ("froze", "?"),  # some hypothesis has ended in a collision
)


@kernel
def _hold(state: State, stick: int) -> None:
    """A frame in which the game stays frozen, whatever the model's timer says."""
    if state.phase == GHOST_EATEN:
        state.timer = max(state.timer, 2)
        run_frame(state, stick, True)
    else:
        state.frame += 1


@kernel
def _resume(state: State, stick: int) -> None:
    """A frame on which a frozen game goes on. Too soon after a collision, there was none."""
    if state.phase == GHOST_EATEN and state.timer <= _PAUSE_SLACK:
        state.timer, state.clock = 1, 5
        run_frame(state, stick, True)
        return
    state.chain -= state.phase == GHOST_EATEN
    state.phase = PLAYING
    run_frame(state, stick, False)


@routine
def _play(
    track: Track,
    hypothesis: Any,
    measurement: Measurement,
    expected: float,
    last: int,
    sticks: NDArray[np.uint8],
    scratch: Any,
) -> None:
    """Play one hypothesis for up to `last` frames, and keep its best stopping point."""
    scratch[TRIAL] = scratch[BEFORE]
    state = scratch[TRIAL]
    stick = track.stick
    for frames in range(last + 1):
        price = hypothesis.price + min(_PER_FRAME * abs(frames - expected), _MOST_FOR_FRAMES)
        price += _PLAYING_IN_A_PAUSE * (hypothesis.paused and state.phase == PLAYING)
        if price < hypothesis.best_cost:
            cost = price + misfit(state, measurement)
            if cost < hypothesis.best_cost:
                hypothesis.best_cost, hypothesis.best_frames, hypothesis.best_stick = (
                    cost,
                    frames,
                    stick,
                )
                scratch[BEST] = state
        if hypothesis.stick == NONE:
            stick = sticks[min(frames, len(sticks) - 1)]
        elif frames >= hypothesis.change_at:
            stick = hypothesis.stick
        if state.phase == PLAYING:
            run_frame(state, stick, hypothesis.solid)
            hypothesis.froze |= state.phase != PLAYING
        elif frames == hypothesis.resume_at:
            _resume(state, stick)
        else:
            _hold(state, stick)


@routine
def align(
    track: Track,
    measurement: Measurement,
    paused: bool,
    expected: float,
    slack: int,
    sticks: NDArray[np.uint8],
    hypothesis: Any,
    scratch: Any,
) -> int:
    """Move `track.state` on to the picture, and return the frames that took.

    `scratch[BEST]` is left as the new state, and `scratch[BEFORE]` as the old. `sticks` are those
    expected on the coming frames.
    """
    scratch[BEFORE] = track.state
    phase, timer = track.state.phase, track.state.timer
    spare = _SPARE_AT_START if phase == READY else _SPARE_FRAMES
    last = min(int(expected) + spare + slack, MOST_FRAMES)
    due = timer - 1 if phase == GHOST_EATEN else _NEVER
    hypothesis.stick, hypothesis.resume_at, hypothesis.solid, hypothesis.price = (
        NONE,
        due,
        True,
        0.0,
    )
    hypothesis.best_cost, hypothesis.froze, hypothesis.paused = np.inf, False, paused
    _play(track, hypothesis, measurement, expected, last, sticks, scratch)

    still_paused = paused and phase == GHOST_EATEN
    can_resume = phase != PLAYING and phase != LEVEL_CLEAR and not still_paused
    first = 0 if phase == READY or expected <= _LONGEST_PACE else last - 2 * _SPARE_FRAMES
    for solid in (True, False):
        if not solid and (not hypothesis.froze or phase == DYING):
            break
        for frame in range(first, last + can_resume):
            for stick in range(NONE + 1):
                hypothesis.stick, hypothesis.solid = stick, solid
                hypothesis.change_at = 0 if can_resume else frame
                hypothesis.resume_at = frame if can_resume and frame < last else _NEVER
                hypothesis.price = _OTHER_STICK * (stick != NONE) + _NO_COLLISION * (not solid)
                hypothesis.price += _OTHER_RESUME * (hypothesis.resume_at != due)
                if hypothesis.price < hypothesis.best_cost:
                    _play(track, hypothesis, measurement, expected, last, sticks, scratch)
    track.state = scratch[BEST]
    track.stick = hypothesis.best_stick
    return hypothesis.best_frames
