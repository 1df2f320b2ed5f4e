"""A track: one guess at the cartridge's full state, with enough of its past to play that again."""

from itertools import product
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.state import State
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import DOWN, LEFT, NONE, RIGHT, UP
from mspacbot.model.estimator.measurement import GHOST_COUNT, SLOT_COUNT, SPRITE, Measurement
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Int16, Int32, Int64, RecordArray, Struct, UInt8, dtype_of

CLOCK_VALUES = 256
"""The values of the cartridge's frame counter, and so the most tracks that there can be."""

MOVE_PERIOD = 2
"""Frames between two moves of an actor. Ms. Pac-Man moves when the counter is even, and the ghosts
when it is odd."""

HISTORY = 48
"""Pictures that are remembered, with picture n at index n modulo this. A ghost's wrong aim only
shows at a later junction, so a repair has to look back. A longer history makes each repair slower.
Chosen by judgement."""

RETIMED = 12
"""Pictures whose moves `retiming.py` searches for again. A wrong move shows within two steps of
Ms. Pac-Man, or at a ghost's next turn, and flicker can hide either for a few pictures more."""

BEAM_WIDTH = 8
"""The timings that this search keeps at each picture: enough for three counts of frames, each with
two or three places for her."""

_ONE_STICK = [(stick, stick) for stick in (NONE, UP, LEFT, DOWN, RIGHT)]
STICK_PAIRS = np.array(_ONE_STICK + list(product((UP, LEFT, DOWN, RIGHT), repeat=2)), np.uint8)
"""[guess, 0 or 1]: each first stick and later stick that a `Move` is tried with."""

STICKS_FOR_ONE_MOVE = len(_ONE_STICK)
"""So many of those pairs, from the first, are enough if Ms. Pac-Man moves only once."""


class Move(Struct):
    """What happened between one picture and the next."""

    frames: Int16
    first_stick: UInt8  # The stick on the first two frames, in which Ms. Pac-Man moves once.
    later_stick: UInt8  # The stick on any frames after those.


class Track(Struct):
    """A state, its recent past, and what speaks against it."""

    state: State
    past: State  # The state `depth` pictures ago. `moves` lead from there to `state`.
    before_repairs: State  # The state before the last picture's repairs, if there were any.
    moves: Annotated[list[Move], HISTORY]  # The move that led to each remembered picture.
    depth: Int16
    slip: Int16  # The frames that the last picture added to the moves before its own.
    repaired: Bool  # The last picture made it move an actor.
    adrift: Bool  # It is of a variant, and the places of the absent ghosts are only guesses.
    error: Int32  # The cost of all its misfits and repairs, less that of the best track.
    trouble: Int32  # A fading cost of its repairs alone, which can put its counter in doubt.
    misses: Annotated[list[UInt8], SLOT_COUNT]  # [slot]: the sum of misfits since it last fitted.
    unseen_for: Annotated[list[UInt8], GHOST_COUNT]  # [ghost]: pictures since a sprite fitted it.
    pill_doubt: Int16  # The frames for which the pictures have shown other pills.
    fruit_doubt: Int32  # The frames for which they have not shown its fruit.


class Timing(Struct):
    """One guess at the moves to the last few pictures."""

    moves: Annotated[list[Move], RETIMED]  # That to picture n is at index n modulo their number.
    state: State  # What they lead to.
    cost: Int32


class Beam(Struct):
    """The cheapest timings up to one picture."""

    timings: Annotated[list[Timing], BEAM_WIDTH]
    count: Int32  # So many are in use.


class Scratch(Struct):
    """Spare records, since compiled code cannot allocate any."""

    trial: State  # The state on which a guess is being played.
    best: State  # The outcome of the best guess so far.
    before: State  # The believed state at the last picture.
    track: Track  # A track that is being moved to the front.
    move: Move  # The best that `steering.py` has found.

    # These are for `retiming.py`.
    beam: Beam
    next_beam: Beam
    timing: Timing  # The one that is being tried, and after the search, the best.
    first_retimed: Int64  # The number of the first picture that it has a move for.


class Memory(NamedTuple):
    """All that the compiled code keeps or works in. It is allocated once."""

    tracks: RecordArray[Track]
    """Room for `CLOCK_VALUES` tracks. Those in use are at the front, the best first."""
    branches: RecordArray[Track]
    """As much room again, in which `branching.py` makes the next tracks."""
    measurements: RecordArray[Measurement]
    """The sprites of the last `HISTORY` pictures."""
    scratch: RecordArray[Scratch]
    """It has one element. Python passes an array much faster than a record."""
    clock_is_taken: NDArray[np.bool_]
    """[value of the counter]: all false, except while duplicate tracks are being dropped."""


def new_memory() -> Memory:
    """Blank memory, with no track in use."""
    return Memory(
        tracks=np.zeros(CLOCK_VALUES, dtype_of(Track)),
        branches=np.zeros(CLOCK_VALUES, dtype_of(Track)),
        measurements=np.zeros((HISTORY, SLOT_COUNT), SPRITE),
        scratch=np.zeros(1, dtype_of(Scratch)),
        clock_is_taken=np.zeros(CLOCK_VALUES, np.bool_),
    )


@routine
def play_move(state: State, move: Move) -> None:
    """Play a state on from one picture to the next."""
    for frame in range(move.frames):
        step(state, move.first_stick if frame < MOVE_PERIOD else move.later_stick)


@kernel
def frames_to_try(likeliest: int, rank: int) -> int:
    """A count of frames, which may be negative. They go 0, +1, -1, +2, -2 from the likeliest."""
    frames_off = (rank + 1) // 2
    return likeliest + frames_off if rank % 2 else likeliest - frames_off


@kernel
def forget_past(track: Track) -> None:
    """Call this after changing a state by hand, since its moves no longer lead to it."""
    track.past = track.state
    track.depth = 0
