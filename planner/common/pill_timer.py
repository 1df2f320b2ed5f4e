"""Counting the frames since Ms. Pac-Man last ate a pill, which tells a planner that she circles."""

from mspacbot.model.jit import kernel
from mspacbot.model.records import Int32, Struct, dtype_of


class PillTimer(Struct):
    """The time since the last pill. One that is all zeros is ready for use."""

    frames: Int32  # The frames since the number of pills was last seen to change.
    pills_left: Int32  # That number, when the timer was last run.


PILL_TIMER = dtype_of(PillTimer)


@kernel
def run_pill_timer(timer: PillTimer, pills_left: int, frames: int) -> None:
    """Bring the timer up to date.

    Args:
        timer: It is changed in place.
        pills_left: The pills that are in the maze now. If that has changed, the timer starts again
            from 0, as if the pill had been eaten on the last of the frames.
        frames: The frames of play since the last call. A number below 0 counts as 0, since the
            game's clock can go back when the estimator starts again.
    """
    if pills_left == timer.pills_left:
        timer.frames += max(frames, 0)
    else:
        timer.frames = 0
        timer.pills_left = pills_left
