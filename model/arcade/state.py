"""The model's full state: one flat record, which compiled code reads and changes in place."""

from typing import Annotated, Any

import numpy as np

from mspacbot.model.records import Bool, Int8, Int16, Int32, Struct, UInt8, UInt16, UInt64, dtype_of

# Where a ghost is in its round. From RETURNING on it is only eyes.
ROAMING, WAITING, LEAVING, RETURNING, ENTERING = range(5)

# The speed patterns, as rows of `levels.PATTERNS`. A ghost's `speed_phases` has the first five.
NORMAL, BLUE, TUNNEL, ELROY_1, ELROY_2, PAC_NORMAL, PAC_ENERGISED = range(7)


class PacState(Struct):
    x: Int16
    y: Int16
    tile: Int16  # see `grid.tile_at`
    dir: UInt8
    stall: UInt8  # ticks for which she still pauses on a pill
    speed_phases: Annotated[list[UInt8], 2]  # in her normal and energised patterns, 0 to 31
    just_ate: Bool  # she has eaten a pill and not tried to move since


class GhostState(Struct):
    x: Int16
    y: Int16
    tile: Int16  # where it can catch her; in the pen, the last tile it roamed or its home
    doubt_tile: Int16  # the first junction since `reseed` where chance turned it, else 0
    doubt_frame: UInt16  # `State.frame` when it made that choice, modulo 65,536
    draw: Int16  # the place in `fright_sequence` that decides `turn`, or -1
    col: Int8  # the tile whose centre it is heading for
    row: Int8
    dir: UInt8  # the way it moves
    turn: UInt8  # the way it will leave that tile, which its eyes show
    status: UInt8  # ROAMING to ENTERING
    blue: Bool  # frightened; it stays set on eyes until they are home
    reverse: Bool  # it turns back at the next tile centre
    by_chance: Bool  # `turn` was a random choice
    speed_phases: Annotated[list[UInt8], 5]  # in each of its speed patterns, 0 to 31
    pills: UInt8  # pills counted towards its release


class FruitState(Struct):
    x: Int16
    y: Int16
    age: Int16  # frames along its route
    active: Bool
    kind: UInt8  # index into `FRUITS`
    route: UInt8  # 4 * way in + way out
    served: UInt8  # bit 0: the level's first fruit has come; bit 1: its second
    popup: UInt8  # frames for which an eaten fruit's value still shows


class State(Struct):
    pills: Annotated[list[UInt64], 4]  # one bit per pill, numbered by `grid.PILL_INDEX`
    rng: UInt64
    score: Int32
    frame: Int32  # steps taken
    pac: PacState
    ghosts: Annotated[list[GhostState], 4]
    fruit: FruitState
    level: Int16  # from 1
    timer: Int16  # frames left of any phase but PLAYING
    fright: Int16  # ticks left for which she is energised
    wave_timer: UInt16  # frames of this life, not counting those spent energised
    draws: Int16  # how much of `fright_sequence` this life has used
    idle: UInt8  # frames without a pill
    phase: UInt8  # index into `PHASES`
    maze: UInt8  # from 0
    rules: UInt8  # the row of the tables in `levels`
    lives: UInt8  # the one being played included
    pills_left: UInt8
    wave: UInt8  # 0 in the opening random phase, then 1
    elroy: UInt8  # Blinky's speed-up, 0 to 2
    chain: UInt8  # ghosts eaten on this power pill
    victim: UInt8  # the ghost last eaten, or the one that caught her
    choosing: UInt8  # bit g: ghost g picks a turn when the frame ends; bit 4 + g: while blue
    died: Bool  # after a death the pen counts `pills_since_death`, not each ghost's `pills`
    pills_since_death: UInt8
    pen_phase: UInt8  # ghosts in the pen move when it is 1
    clock: UInt8  # frames since the machine's tenth-second clock ticked, 0 to 5
    flash_timer: UInt8  # frames until frightened ghosts may change colour
    white: Bool  # frightened ghosts are drawn white
    bonus_given: Bool  # the extra life
    in_sequence: Bool  # `draws` can be trusted; else frightened ghosts turn by chance
    fast: Bool  # the machine has the speed-up chip
    hard: Bool  # its difficulty switch is set to hard


STATE = dtype_of(State)


def new_states(count: int) -> np.ndarray[Any, Any]:
    """An array of blank states. `states[i] = state` copies one, in Python or compiled code."""
    return np.zeros(count, STATE)


def copy_state(state: State) -> State:
    """`state.copy()` for Python callers, at a seventh of the cost."""
    return np.frombuffer(bytearray(state.tobytes()), STATE)[0]
