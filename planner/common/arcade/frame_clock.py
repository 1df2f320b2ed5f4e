"""How many of the game's frames have passed between two calls of a planner.

With a frame skip, or when pictures are dropped, a planner is not called for every frame. So it
reads the time from `State.frame`.
"""

from mspacbot.model.arcade.state import State
from mspacbot.model.jit import kernel
from mspacbot.model.records import Bool, Int32, Struct

LONGEST_GAP = 60
"""Frames. This is the largest frame skip that the environments allow, and half the length of the
READY screen. A longer gap is therefore taken for a break in play, such as a death."""


class FrameClock(Struct):
    """When a planner was last called."""

    started: Bool  # It has been called before.
    last_frame: Int32  # `State.frame` at the last call.


@kernel
def frames_passed(clock: FrameClock, state: State) -> int:
    """The frames since the last call. Call it once for each `plan`, in a pause too.

    The first call counts as one frame. So does the first after a break in play, or after the
    game's count has started again.
    """
    gap = state.frame - clock.last_frame
    is_unbroken = clock.started and 0 <= gap <= LONGEST_GAP
    clock.started, clock.last_frame = True, state.frame
    return gap if is_unbroken else 1
