"""The model's full state: one flat record, which compiled code reads and changes in place."""

from typing import Any, TypeAlias

import numpy as np

from mspacbot.model.observation import Direction, FruitKind, Phase

Record: TypeAlias = Any
"""A numpy record, whose fields a type checker cannot follow."""
State: TypeAlias = Any
"""A record of dtype `STATE`."""

# Directions, in the order in which ghosts break ties. `d ^ 2` is the opposite of `d`.
UP, LEFT, DOWN, RIGHT, NONE = range(5)
DIRECTIONS: tuple[Direction | None, ...] = (*Direction, None)
DIRECTION_CODES = {direction: code for code, direction in enumerate(DIRECTIONS)}
DX = np.array([0, -1, 0, 1, 0], np.int8)
DY = np.array([-1, 0, 1, 0, 0], np.int8)

BLINKY, PINKY, INKY, SUE = range(4)
FRUITS = tuple(FruitKind)

PLAYING, GHOST_EATEN, DYING, READY, LEVEL_CLEAR, INTERMISSION, GAME_OVER = range(7)
PHASES = (
    Phase.PLAYING,
    Phase.GHOST_EATEN,
    Phase.DYING,
    Phase.READY,
    Phase.LEVEL_CLEAR,
    Phase.INTERMISSION,
    Phase.GAME_OVER,
)

# Where a ghost is in its round. From RETURNING on it is only eyes.
ROAMING, WAITING, LEAVING, RETURNING, ENTERING = range(5)

# The speed patterns, as rows of `levels.PATTERNS`. A ghost's `beats` has the first five.
NORMAL, BLUE, TUNNEL, ELROY_1, ELROY_2, PAC_NORMAL, PAC_ENERGISED = range(7)


def record(*fields: tuple[Any, ...]) -> np.dtype[Any]:
    """An aligned dtype whose fields are attributes, in Python as in compiled code."""
    return np.dtype((np.record, np.dtype(list(fields), align=True)))


PAC = record(
    ("x", "i2"),
    ("y", "i2"),
    ("tile", "i2"),  # see `grid.tile_at`
    ("dir", "u1"),
    ("stall", "u1"),  # ticks for which she still pauses on a pill
    ("beats", "u1", (2,)),  # how far her normal and energised patterns have run, 0 to 31
    ("just_ate", "?"),  # she has eaten a pill and not tried to move since
)

GHOST = record(
    ("x", "i2"),
    ("y", "i2"),
    ("tile", "i2"),  # where it can catch her; in the pen, the last tile it roamed or its home
    ("doubt_tile", "i2"),  # the first junction since `reseed` where chance turned it, else 0
    ("doubt_frame", "u2"),  # `State.frame` when it made that choice, modulo 65,536
    ("col", "i1"),  # the tile whose centre it is heading for
    ("row", "i1"),
    ("dir", "u1"),  # the way it moves
    ("turn", "u1"),  # the way it will leave that tile, which its eyes show
    ("status", "u1"),  # ROAMING to ENTERING
    ("blue", "?"),  # frightened; it stays set on eyes until they are home
    ("reverse", "?"),  # it turns back at the next tile centre
    ("by_chance", "?"),  # `turn` was a random choice
    ("beats", "u1", (5,)),  # how far each of its speed patterns has run, 0 to 31
    ("pills", "u1"),  # pills counted towards its release
)

FRUIT = record(
    ("x", "i2"),
    ("y", "i2"),
    ("age", "i2"),  # frames along its route
    ("active", "?"),
    ("kind", "u1"),  # index into `FRUITS`
    ("route", "u1"),  # 4 * way in + way out
    ("served", "u1"),  # bit 0: the level's first fruit has come; bit 1: its second
    ("popup", "u1"),  # frames for which an eaten fruit's value still shows
)

STATE = record(
    ("pills", "u8", (4,)),  # one bit per pill, numbered by `grid.PILL_INDEX`
    ("rng", "u8"),
    ("score", "i4"),
    ("frame", "i4"),  # steps taken
    ("pac", PAC),
    ("ghosts", GHOST, (4,)),
    ("fruit", FRUIT),
    ("level", "i2"),  # from 1
    ("timer", "i2"),  # frames left of any phase but PLAYING
    ("fright", "i2"),  # ticks left for which she is energised
    ("wave_timer", "u2"),  # frames of this life, not counting those spent energised
    ("idle", "u1"),  # frames without a pill
    ("phase", "u1"),  # index into `PHASES`
    ("maze", "u1"),  # from 0
    ("rules", "u1"),  # the row of the tables in `levels`
    ("lives", "u1"),  # the one being played included
    ("pills_left", "u1"),
    ("wave", "u1"),  # 0 in the opening random phase, then 1
    ("elroy", "u1"),  # Blinky's speed-up, 0 to 2
    ("chain", "u1"),  # ghosts eaten on this power pill
    ("victim", "u1"),  # the ghost last eaten, or the one that caught her
    ("choosing", "u1"),  # bit g: ghost g picks a turn when the frame ends; bit 4 + g: while blue
    ("died", "?"),  # after a death the pen counts `pills_since_death`, not each ghost's `pills`
    ("pills_since_death", "u1"),
    ("pen_beat", "u1"),  # ghosts in the pen move when it is 1
    ("clock", "u1"),  # frames since the machine's tenth-second clock ticked, 0 to 5
    ("flash_timer", "u1"),  # frames until frightened ghosts may change colour
    ("white", "?"),  # frightened ghosts are drawn white
    ("bonus_given", "?"),  # the extra life
)


def new_states(count: int) -> np.ndarray[Any, Any]:
    """An array of blank states. `states[i] = state` copies one, in Python or compiled code."""
    return np.zeros(count, STATE)


def copy_state(state: State) -> State:
    """`state.copy()` for Python callers, at a seventh of the cost."""
    return np.frombuffer(bytearray(state.tobytes()), STATE)[0]
