"""Keeping to a plan: how far along it she is, and whether the game still goes as foreseen."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.state import GHOST_EATEN, PLAYING, STATE, State, record
from mspacbot.model.arcade.stepping import step
from mspacbot.model.jit import kernel, routine

from .moves import play_frame

COURSE = record(
    ("expected", STATE),  # the game as the plan has it by now
    ("done", "i8"),  # frames of the plan that have been played
    ("hungry", "i8"),  # frames of play since she last ate a pill
)
HOLDS, DEPARTED, VOID = range(3)
_LONGEST_GAP = 30  # frames


@kernel
def _as_foreseen(expected: State, state: State) -> bool:
    a, b = expected.pac, state.pac
    same = a.x == b.x and a.y == b.y and a.dir == b.dir and expected.pills_left == state.pills_left
    same &= expected.phase == state.phase and expected.fright == state.fright
    for who in range(4):
        a, b = expected.ghosts[who], state.ghosts[who]
        same &= a.x == b.x and a.y == b.y and a.status == b.status and (a.blue or a.turn == b.turn)
    return same and expected.fruit.active == state.fruit.active


@routine
def keep_course(course: Any, state: State, plan: NDArray[np.uint8]) -> tuple[int, int]:
    """Catch up with `state`. Returns HOLDS, DEPARTED or VOID, and the frames of the plan done."""
    expected = course.expected
    gap = state.frame - expected.frame
    verdict = HOLDS if 0 <= gap <= _LONGEST_GAP and state.level == expected.level else VOID
    ate = state.pills_left != expected.pills_left
    course.hungry = 0 if ate else course.hungry + (gap > 0 and state.phase == PLAYING)
    for _ in range(gap if verdict == HOLDS else 0):
        if course.done >= len(plan) or expected.phase > GHOST_EATEN:
            verdict = VOID
            break
        playing = expected.phase == PLAYING
        step(expected, plan[course.done])
        course.done += playing
    if verdict == HOLDS and not _as_foreseen(expected, state):
        verdict = DEPARTED
    course.expected = state
    return verdict, course.done


@routine
def trace_route(
    state: State, plan: NDArray[np.uint8], apart: int, route: NDArray[np.int64]
) -> None:
    """Where she will be after every `apart` frames of a plan. `state` is played on."""
    for point in range(len(route)):
        for frame in range(point * apart, (point + 1) * apart):
            play_frame(state, plan[frame])
        route[point, 0], route[point, 1] = state.pac.x, state.pac.y
