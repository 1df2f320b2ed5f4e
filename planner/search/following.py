"""Keeping to a plan: how far along it she is, and whether the game still goes as foreseen."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record
from mspacbot.planner.common.pill_timer import PILL_TIMER, run_pill_timer

from .interface import State, as_foreseen, play_frame, step

HOLDS, DEPARTED, VOID = range(3)
_LONGEST_GAP = 30  # frames


def new_cursor(state: np.dtype[Any]) -> Record:
    dtype = record(
        ("expected", state),  # the game as the plan has it by now
        ("done", "i8"),  # frames of the plan that have been played
        ("pill_timer", PILL_TIMER),
    )
    return np.zeros(1, dtype)[0]


@kernel
def frames_of_play(gap: int, phase: int, hold: int) -> int:
    """How many of the `gap` frames since the last move were of play. A long gap was a break."""
    if gap <= 0 or phase != PLAYING:
        return 0
    return gap if gap <= _LONGEST_GAP else min(gap, hold)


@routine
def follow_plan(cursor: Any, state: State, plan: NDArray[np.uint8], hold: int) -> tuple[int, int]:
    """Catch up with `state`. Returns HOLDS, DEPARTED or VOID, and the frames of the plan done."""
    expected = cursor.expected
    gap = state.frame - expected.frame
    verdict = HOLDS if 0 <= gap <= _LONGEST_GAP and state.level == expected.level else VOID
    run_pill_timer(cursor.pill_timer, state.pills_left, frames_of_play(gap, state.phase, hold))
    for _ in range(gap if verdict == HOLDS else 0):
        if cursor.done >= len(plan) or expected.phase > GHOST_EATEN:
            verdict = VOID
            break
        playing = expected.phase == PLAYING
        step(expected, plan[cursor.done])
        cursor.done += playing
    if verdict == HOLDS and not as_foreseen(expected, state):
        verdict = DEPARTED
    cursor.expected = state
    return verdict, cursor.done


@routine
def trace_route(
    state: State, plan: NDArray[np.uint8], apart: int, route: NDArray[np.int64]
) -> None:
    """Where she will be after every `apart` frames of a plan. `state` is played on."""
    for point in range(len(route)):
        for frame in range(point * apart, (point + 1) * apart):
            play_frame(state, plan[frame])
        route[point, 0], route[point, 1] = state.pac.x, state.pac.y


@routine
def sticks_by_frame(state: State, plan: NDArray[np.uint8], sticks: NDArray[np.uint8]) -> int:
    """Fill `sticks` with the plan's for every frame, pauses too, and return how many it has.

    `state` is played on.
    """
    done = 0
    for frame in range(len(sticks)):
        if done == len(plan) or state.phase > GHOST_EATEN:
            return frame
        sticks[frame] = plan[done]
        done += state.phase == PLAYING
        step(state, sticks[frame])
    return len(sticks)
