"""A track: one guess at the cartridge's full state, with enough of its past to play that again."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.atari.state import State
from mspacbot.model.atari.stepping import step
from mspacbot.model.estimator.measurement import GHOST_COUNT, SLOT_COUNT, SPRITE, Measurement
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Int16, Int32, RecordArray, Struct, UInt8, dtype_of

CLOCK_VALUES = 256
"""The values of the cartridge's frame counter, and so the most tracks that there can be."""

MOVE_PERIOD = 2
"""Frames between two moves of an actor. Ms. Pac-Man moves when the counter is even, and the ghosts
when it is odd."""

HISTORY = 48
"""Pictures that are remembered, with picture n at index n modulo this. A ghost's wrong aim only
shows at a later junction, so a repair has to look back. A longer history makes each repair slower.
Chosen by judgement."""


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
    repaired: Bool  # The last picture made it move an actor.
    error: Int32  # The cost of all its misfits and repairs, less that of the best track.
    trouble: Int32  # A fading cost of its repairs alone, which can put its counter in doubt.
    misses: Annotated[list[UInt8], SLOT_COUNT]  # [slot]: the sum of misfits since it last fitted.
    unseen_for: Annotated[list[UInt8], GHOST_COUNT]  # [ghost]: pictures since a sprite fitted it.
    pill_doubt: Int16  # The frames for which the pictures have shown other pills.
    fruit_doubt: Int32  # The frames for which they have not shown its fruit.


class Scratch(Struct):
    """Spare records, since compiled code cannot allocate any."""

    trial: State  # The state on which a guess is being played.
    best: State  # The outcome of the best guess so far.
    before: State  # The believed state at the last picture.
    track: Track  # A track that is being moved to the front.


class Memory(NamedTuple):
    """All that the compiled code keeps or works in. It is allocated once."""

    tracks: RecordArray[Track]
    """Room for `CLOCK_VALUES` tracks. Those in use are at the front, the best first."""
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
def forget_past(track: Track) -> None:
    """Call this after changing a state by hand, since its moves no longer lead to it."""
    track.past = track.state
    track.depth = 0
