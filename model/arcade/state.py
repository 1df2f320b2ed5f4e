"""The arcade model's whole state: one flat record, which compiled code reads and changes in place.

Positions are pixels and tiles are numbers, as `mazes.py` and `grid.py` describe. Time is counted in
frames, or in ticks, of which a frame has two. Directions and phases are those of `model/codes.py`.

Users pickle these records as saved environments, so no field may be renamed, moved or resized.
"""

from typing import Annotated, Any

import numpy as np

from mspacbot.model.records import Bool, Int8, Int16, Int32, Struct, UInt8, UInt16, UInt64, dtype_of

# The values of `GhostState.status`. From RETURNING on, the ghost is only a pair of eyes.
ROAMING = 0  # It is out in the maze.
WAITING = 1  # It bobs up and down in the pen.
LEAVING = 2  # It is on its way out of the pen.
RETURNING = 3  # It has been eaten, and its eyes make for the pen's door.
ENTERING = 4  # Its eyes go from the door to its place in the pen.

# The speed patterns, which index `levels.PATTERNS`. The first five are a ghost's. "Elroy" is the
# players' name for Blinky once he has sped up.
NORMAL, BLUE, TUNNEL, ELROY_1, ELROY_2, PAC_NORMAL, PAC_ENERGISED = range(7)

# The flags of `State.choosing`. Shift them left by a ghost's number.
MUST_CHOOSE = 0x01
WAS_BLUE = 0x10


class PacState(Struct):
    """Ms. Pac-Man."""

    x: Int16
    y: Int16
    tile: Int16
    """The tile that holds her position."""
    dir: UInt8
    """The direction that she faces."""
    stall: UInt8
    """The ticks for which she still pauses on a pill."""
    speed_phases: Annotated[list[UInt8], 2]
    """Her place in her normal speed pattern and in her energised one, each from 0 to 31."""
    just_ate: Bool
    """She has eaten a pill, and has not tried to move since."""


class GhostState(Struct):
    """One ghost. It always heads for the centre of a tile, and knows how it will turn there."""

    x: Int16
    y: Int16
    tile: Int16
    """The tile on which it meets Ms. Pac-Man. In the pen, it is the last it roamed, or its home."""
    doubt_tile: Int16
    """The first junction since `reseed` at which chance chose its turn, or 0 if there is none.

    From there on its path is only one of several that could be. This is for the planners.
    """
    doubt_frame: UInt16
    """`State.frame` when it made that choice, modulo 65,536."""
    draw: Int16
    """The place in the fright sequence that decides `turn`, or `fright_sequence.NO_DRAW`."""
    col: Int8
    """The column of the tile whose centre it is heading for."""
    row: Int8
    """The row of that tile."""
    dir: UInt8
    """The direction in which it moves."""
    turn: UInt8
    """The direction in which it will leave that tile, which its eyes already show."""
    status: UInt8
    """One of ROAMING to ENTERING."""
    blue: Bool
    """It is frightened. On eyes this stays set until they are home."""
    reverse: Bool
    """It will turn back at the next tile centre."""
    by_chance: Bool
    """`turn` was a random choice."""
    speed_phases: Annotated[list[UInt8], 5]
    """Its place in each speed pattern from NORMAL to ELROY_2, from 0 to 31."""
    pills: UInt8
    """The pills that have been counted towards its release from the pen."""


class FruitState(Struct):
    """The bonus fruit."""

    x: Int16
    y: Int16
    age: Int16
    """The frames for which it has followed its route."""
    active: Bool
    """A fruit is out. Otherwise its position, age, kind and route are those of the last one."""
    kind: UInt8
    """An index into `codes.FRUITS`."""
    route: UInt8
    """Four times the number of its path in, plus the number of its path out."""
    served: UInt8
    """Bit 0 is set once the level's first fruit has come, and bit 1 once its second has."""
    popup: UInt8
    """The frames for which an eaten fruit's value still shows."""


class State(Struct):
    """A game between two frames."""

    pills: Annotated[list[UInt64], 4]
    """A bit for each pill that is left, numbered by `grid.PILL_INDEX`. See `pills.py`."""
    rng: UInt64
    """The state of the random generator in `chance.py`."""
    score: Int32
    frame: Int32
    """The frames played since the game began."""
    pac: PacState
    ghosts: Annotated[list[GhostState], 4]
    """Blinky, Pinky, Inky and Sue."""
    fruit: FruitState
    level: Int16
    """Counted from 1."""
    timer: Int16
    """The frames that are left of any phase but PLAYING."""
    fright: Int16
    """The ticks for which Ms. Pac-Man is still energised by a power pill."""
    wave_timer: UInt16
    """The frames played in this life, not counting those in which she was energised."""
    draws: Int16
    """How much of the fright sequence this life has used."""
    idle: UInt8
    """The frames since she last ate a pill, or since that wait last let a ghost out."""
    phase: UInt8
    """An index into `codes.PHASES`."""
    maze: UInt8
    """Counted from 0."""
    rules: UInt8
    """The row of the tables in `levels.py` that applies to this level."""
    lives: UInt8
    """The lives that are left, including the one being played."""
    pills_left: UInt8
    """Power pills count too."""
    wave: UInt8
    """0 in a life's opening, when the ghosts head for corners, and 1 once they chase her."""
    elroy: UInt8
    """How many times Blinky has sped up, from 0 to 2."""
    chain: UInt8
    """The ghosts eaten on this power pill."""
    victim: UInt8
    """The ghost that she last met: the one that she ate, or the one that caught her."""
    choosing: UInt8
    """The flags MUST_CHOOSE and WAS_BLUE of each ghost that picks a turn as this frame ends."""
    died: Bool
    """After a death, the pen goes by `pills_since_death` in place of each ghost's `pills`."""
    pills_since_death: UInt8
    pen_phase: UInt8
    """It alternates between 0 and 1. Ghosts in the pen move on a frame that finds it at 1."""
    clock: UInt8
    """The frames since the machine's tenth-second clock last advanced, from 0 to 5."""
    flash_timer: UInt8
    """The frames until frightened ghosts may next change colour."""
    white: Bool
    """Frightened ghosts are drawn white, as they flash."""
    bonus_given: Bool
    """The one extra life has been given."""
    in_sequence: Bool
    """`draws` can be trusted. The estimator clears this when it has lost count, and frightened
    ghosts then turn by chance."""
    fast: Bool
    """The machine has the speed-up chip."""
    hard: Bool
    """The machine's difficulty switch is set to hard."""


STATE = dtype_of(State)


def new_states(count: int) -> np.ndarray[Any, Any]:
    """Make an array of blank states. `states[i] = state` copies one, in compiled code too."""
    return np.zeros(count, STATE)


def copy_state(state: State) -> State:
    """Copy a state from Python, at a seventh of the cost of numpy's `state.copy()`."""
    return np.frombuffer(bytearray(state.tobytes()), STATE)[0]
