"""Keeping to a plan: how far along it she is, and whether the game still goes as foreseen."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.state import STATE, State
from mspacbot.model.arcade.stepping import step
from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import record
from mspacbot.planner.common.pill_timer import PILL_TIMER, run_pill_timer

from .moves import play_frame

PROGRESS = record(
    ("expected", STATE),  # the game as the plan has it by now
    ("done", "i8"),  # frames of the plan that have been played
    ("pill_timer", PILL_TIMER),
)
HOLDS, DEPARTED, VOID = range(3)
_LONGEST_GAP = 30  # frames


@kernel
def _as_foreseen(expected: State, state: State) -> bool:
    pac = expected.pac
    same = pac.x == state.pac.x and pac.y == state.pac.y and pac.dir == state.pac.dir
    same &= expected.pills_left == state.pills_left
    same &= expected.phase == state.phase and expected.fright == state.fright
    for who in range(4):
        a, b = expected.ghosts[who], state.ghosts[who]
        same &= a.x == b.x and a.y == b.y and a.status == b.status and (a.blue or a.turn == b.turn)
    return same and expected.fruit.active == state.fruit.active


@routine
def follow_plan(progress: Any, state: State, plan: NDArray[np.uint8]) -> tuple[int, int]:
    """Catch up with `state`. Returns HOLDS, DEPARTED or VOID, and the frames of the plan done."""
    expected = progress.expected
    gap = state.frame - expected.frame
    verdict = HOLDS if 0 <= gap <= _LONGEST_GAP and state.level == expected.level else VOID
    run_pill_timer(progress.pill_timer, state.pills_left, int(gap > 0 and state.phase == PLAYING))
    for _ in range(gap if verdict == HOLDS else 0):
        if progress.done >= len(plan) or expected.phase > GHOST_EATEN:
            verdict = VOID
            break
        playing = expected.phase == PLAYING
        step(expected, plan[progress.done])
        progress.done += playing
    if verdict == HOLDS and not _as_foreseen(expected, state):
        verdict = DEPARTED
    progress.expected = state
    return verdict, progress.done


@routine
def trace_route(
    state: State, plan: NDArray[np.uint8], apart: int, route: NDArray[np.int64]
) -> None:
    """Where she will be after every `apart` frames of a plan. `state` is played on."""
    for point in range(len(route)):
        for frame in range(point * apart, (point + 1) * apart):
            play_frame(state, plan[frame])
        route[point, 0], route[point, 1] = state.pac.x, state.pac.y
