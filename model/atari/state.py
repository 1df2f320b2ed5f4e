"""The model's full state: one flat record, which compiled code reads and changes in place.

Places are those of an `Observation`; see `mazes`.
"""

from collections.abc import Callable
from typing import Annotated, Any, cast

import numpy as np

from mspacbot.model.records import Bool, Int8, Int16, Int32, Struct, UInt8, UInt64, dtype_of

# What a ghost is doing. Up to CHASING it roams the maze; RETURNING and ENTERING are only eyes.
CORNERING, WANDERING, CHASING, WAITING, LEAVING, RETURNING, ENTERING = range(7)


class PacState(Struct):
    x: UInt8
    y: UInt8
    dir: UInt8
    stall: UInt8  # pixels that the last pill will still cost her


class GhostState(Struct):
    x: UInt8
    y: UInt8
    dir: UInt8
    status: UInt8  # CORNERING to ENTERING
    count: UInt8  # CORNERING: which corner; WANDERING: turns left; WAITING: laps of the pen left
    blue: Bool
    rested: Bool  # in a tunnel it takes every other step, and has skipped the last


class FruitState(Struct):
    x: UInt8
    y: UInt8
    age: Int16  # steps along its route
    active: Bool
    kind: UInt8  # index into `FRUITS`: the level's, whether it shows or not
    route: UInt8  # 4 * way in + way out
    served: UInt8  # how many have come on this level


class State(Struct):
    pills: Annotated[list[UInt64], 4]  # bit `row * COLUMNS + column`, power pills included
    score: Int32
    frame: Int32  # steps taken
    level: Int16  # from 1
    fruit: FruitState
    pac: PacState
    ghosts: Annotated[list[GhostState], 4]
    clock: UInt8  # the cartridge's frame counter, which sets all speeds and all chance
    phase: UInt8  # index into `PHASES`
    timer: UInt8  # of any phase but PLAYING: how many more times `clock` must pass a multiple of 8
    maze: UInt8  # from 0
    lives: UInt8  # the one being played included
    pills_left: UInt8
    fright: UInt8  # the time left for which ghosts are blue, in units of 8 frames
    chain: UInt8  # ghosts eaten on this power pill
    chasers: UInt8  # bit g: ghost g has begun to chase since they last scattered
    patience: Int8  # with all four chasing, it counts down to their scattering; else -1
    idle: UInt8  # turns of `clock` in which no ghost began to chase or was on its way out
    bonus_given: Bool  # the extra life


STATE = dtype_of(State)
signed = cast(Callable[[int], int], np.int64)
"""For a field in compiled code, where the difference of two unsigned numbers would wrap."""


def new_states(count: int) -> np.ndarray[Any, Any]:
    """An array of blank states. `states[i] = state` copies one, in Python or compiled code."""
    return np.zeros(count, STATE)


def copy_state(state: State) -> State:
    """`state.copy()` for Python callers, at a seventh of the cost."""
    copy: State = np.frombuffer(bytearray(state.tobytes()), STATE)[0]
    return copy
