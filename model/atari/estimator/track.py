"""A track: one guess at the hidden state, with its recent past."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from mspacbot.model.atari.state import State, new_states
from mspacbot.model.atari.stepping import step
from mspacbot.model.estimator.measurement import SPRITE
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Int16, Int32, Struct, UInt8, dtype_of

HISTORY = 48
"""Pictures that are remembered. Picture n is at n modulo this."""
CLOCKS = 256


class Move(Struct):
    """What happened between one picture and the next."""

    frames: Int16
    first: UInt8  # the stick on the first two frames
    then: UInt8  # and on any others


class Track(Struct):
    state: State
    past: State  # as it was `depth` pictures ago; `moves` lead from there to `state`
    foreseen: State  # as it was before the last picture's repairs, if any
    moves: Annotated[list[Move], HISTORY]
    depth: Int16
    repaired: Bool  # the last picture moved an actor
    error: Int32  # all its misfits and repairs so far, less those of the best track
    trouble: Int32  # the same for repairs alone; it fades
    misses: Annotated[list[UInt8], 6]  # by sprite: its misfits since it last fitted
    lost: Annotated[list[UInt8], 4]  # by ghost: pictures since a sprite was where it is
    pill_doubt: Int16  # frames for which the pictures' pills have differed
    fruit_doubt: Int32  # and for which they have not shown its fruit


class Memory(NamedTuple):
    """Working memory, allocated once."""

    tracks: Any  # [CLOCKS] Track, the best first
    measurements: Any  # [HISTORY, 6] SPRITE
    scratch: Any  # [3] State
    taken: Any  # [CLOCKS] bool: a track with that frame counter has been kept


def new_memory() -> Memory:
    tracks = np.zeros(CLOCKS + 1, dtype_of(Track))  # and one to swap through
    return Memory(tracks, np.zeros((HISTORY, 6), SPRITE), new_states(3), np.zeros(CLOCKS, np.bool_))


@routine
def make_move(state: State, move: Move) -> None:
    for frame in range(move.frames):
        step(state, move.first if frame < 2 else move.then)


@kernel
def forget_past(track: Track) -> None:
    track.past, track.depth = track.state, 0
