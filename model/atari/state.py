"""The Atari model's whole state: one flat record, which compiled code reads and changes in place.

Positions are screen pixels, as `mazes.py` describes. Directions and phases are those of
`model/codes.py`. Most fields are unsigned bytes, as on the cartridge, so compiled code passes them
through `records.signed` before it subtracts one from another.
"""

from typing import Annotated, Any

import numpy as np

from mspacbot.model.records import Bool, Int8, Int16, Int32, Struct, UInt8, UInt64, dtype_of

# The values of `GhostState.status`. Up to CHASING the ghost roams the maze, and from RETURNING on
# it is only a pair of eyes.
CORNERING = 0  # It heads for a corner.
WANDERING = 1  # It has reached that corner, and takes a few aimless turns.
CHASING = 2  # It heads straight for Ms. Pac-Man.
WAITING = 3  # It goes round and round in the pen.
LEAVING = 4  # It is on its way out of the pen.
RETURNING = 5  # It has been eaten, and its eyes make for the pen's door.
ENTERING = 6  # Its eyes go in by the door.

NOT_COUNTING = -1
"""`State.patience` while some ghost has yet to begin chasing, is eyes or is in the pen."""


class PacState(Struct):
    """Ms. Pac-Man."""

    x: UInt8
    y: UInt8
    dir: UInt8
    """The direction that she faces."""
    stall: UInt8
    """The pixels of movement that the last pill will still cost her."""


class GhostState(Struct):
    """One ghost."""

    x: UInt8
    y: UInt8
    dir: UInt8
    """The direction in which it moves."""
    status: UInt8
    """One of CORNERING to ENTERING."""
    count: UInt8
    """Its meaning depends on `status`. CORNERING: an index into `ghosts.CORNERS`. WANDERING: the
    turns that are left. WAITING: the laps of the pen that are left."""
    blue: Bool
    """It is frightened."""
    rested: Bool
    """It skipped its last step in a tunnel, where it takes only every second one."""
    absent: Bool
    """The game is a variant without this ghost, so it is not drawn and cannot be touched. The
    cartridge goes on moving it, and so must the model: `variants.py` says why."""


class FruitState(Struct):
    """The bonus fruit."""

    x: UInt8
    y: UInt8
    age: Int16
    """The steps that it has taken along its route, one in four frames."""
    active: Bool
    """A fruit is out."""
    kind: UInt8
    """An index into `codes.FRUITS`. It is this level's kind, whether or not a fruit is out."""
    route: UInt8
    """Four times the number of its path in, plus the number of its path out."""
    served: UInt8
    """How many fruits have come on this level."""


class State(Struct):
    """A game between two frames."""

    pills: Annotated[list[UInt64], 4]
    """Bit `row * COLUMNS + column` is set for each pill or power pill that is left."""
    score: Int32
    frame: Int32
    """The frames played since the game began."""
    level: Int16
    """Counted from 1."""
    fruit: FruitState
    pac: PacState
    ghosts: Annotated[list[GhostState], 4]
    """Blinky, Pinky, Inky and Sue."""
    clock: UInt8
    """The cartridge's frame counter, which wraps at 256. It sets all speeds and all chance."""
    phase: UInt8
    """An index into `codes.PHASES`."""
    timer: UInt8
    """In any phase but PLAYING, how many more times `clock` must reach a multiple of 8."""
    maze: UInt8
    """Counted from 0."""
    lives: UInt8
    """The lives that are left, including the one being played."""
    pills_left: UInt8
    """Power pills count too."""
    fright: UInt8
    """The time for which the ghosts stay blue, in units of 8 frames."""
    chain: UInt8
    """The ghosts eaten on this power pill. Those that a variant leaves out count as eaten."""
    chasers: UInt8
    """Bit `g` is set if ghost `g` has begun to chase since the ghosts last scattered."""
    patience: Int8
    """Once all four chase, this counts down to their scattering. Until then it is NOT_COUNTING."""
    idle: UInt8
    """The rounds of `clock` in which no ghost began to chase, was eyes or moved in the pen."""
    bonus_given: Bool
    """The one extra life has been given."""


STATE = dtype_of(State)


def new_states(count: int) -> np.ndarray[Any, Any]:
    """Make an array of blank states. `states[i] = state` copies one, in compiled code too."""
    return np.zeros(count, STATE)


def copy_state(state: State) -> State:
    """Copy a state from Python, at a seventh of the cost of numpy's `state.copy()`."""
    copy: State = np.frombuffer(bytearray(state.tobytes()), STATE)[0]
    return copy
