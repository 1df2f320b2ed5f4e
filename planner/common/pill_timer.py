"""Counting the frames since she last ate a pill."""

from mspacbot.model.jit import kernel
from mspacbot.model.records import Int32, Struct, dtype_of


class PillTimer(Struct):
    frames: Int32
    pills_left: Int32


PILL_TIMER = dtype_of(PillTimer)


@kernel
def run_pill_timer(timer: PillTimer, pills_left: int, frames: int) -> None:
    """So many frames have passed, and left so many pills."""
    timer.frames = timer.frames + max(frames, 0) if pills_left == timer.pills_left else 0
    timer.pills_left = pills_left
