"""Pressing each turn as early as it can be pressed, so that a stall cannot make it late.

A stick that points at a wall does nothing: Ms. Pac-Man goes straight on, and turns when the way
opens. So the key for a turn can go down as soon as she is past the junction before it. The search
presses it only a tile or two ahead. If a stall holds that key back, she overshoots the turn or
stands in the corner, and a ghost on her heels catches up.

This module rewrites the coming sticks so that each is held from as early as possible. On the model,
she takes exactly the same path with them, so no plan has to be searched or tested again.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.state import State, new_states
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import RecordArray
from mspacbot.planner.search.interface import Sticks, is_in_mask

from .moves import play_frame

LEAD_FRAMES = 32
"""The most by which a key is brought forward. Half a second outlasts two usual stalls in a row."""

_DIRECTIONS = 4


class Anticipation:
    """Brings the keys of a plan forward. Call `stick` for every move.

    Args:
        spare_frames: A stick is pressed early only once it has been harmless for so many frames.
            A late key can leave her that far behind the model, and still in the last junction.
    """

    def __init__(self, spare_frames: int) -> None:
        self._spare_frames = spare_frames
        self._scratch = new_states(3)
        self._harmless_for = np.zeros(_DIRECTIONS, np.int64)
        """For each direction, the moves in a row before the last on which it would have changed
        nothing."""
        self._harmless_after = self._harmless_for.copy()
        """The same, with the last move included."""

    def stick(self, state: State, plan: Sticks) -> int:
        """The stick for the move that lands in `state`. `plan` begins there, and is not empty."""
        self._harmless_for[:] = self._harmless_after
        return int(self.sticks(state, plan, 0)[0])

    def sticks(self, state: State, plan: Sticks, frames: int) -> Sticks:
        """The sticks of the last move and of at least so many frames after it, if `plan` has them.

        `state` and `plan` are those of that move.
        """
        sticks = plan[: frames + LEAD_FRAMES].copy()
        _bring_forward(
            self._scratch,
            state,
            sticks,
            np.empty((len(sticks), 2), np.uint8),
            self._harmless_for.copy(),
            self._harmless_after,
            self._spare_frames,
        )
        return sticks


@routine
def _bring_forward(
    scratch: RecordArray[State],
    state: State,
    sticks: Sticks,
    choices: NDArray[np.uint8],
    harmless_for: NDArray[np.int64],
    harmless_after: NDArray[np.int64],
    spare_frames: int,
) -> None:
    """Rewrite `sticks` in place, so that each change comes as early as her path allows.

    Args:
        scratch: [3]: working memory.
        state: The game before the first of the sticks. It is not changed.
        sticks: [frames]: the plan.
        choices: [frames, 2]: working memory, for a bit mask of the sticks that will do on each
            frame, and the one to take if the next frame's will not.
        harmless_for: [4]: for each direction, the frames in a row up to `state` on which it would
            have changed nothing. This is used up.
        harmless_after: [4]: the same is written here, for one frame later.
        spare_frames: As for `Anticipation`.
    """
    scratch[0] = state
    planned = scratch[0]
    for frame in range(len(sticks)):
        scratch[1] = planned
        play_frame(planned, sticks[frame])
        usable = 1 << sticks[frame]
        for direction in range(_DIRECTIONS):
            scratch[2] = scratch[1]
            play_frame(scratch[2], direction)
            is_harmless = _moved_alike(scratch[2], planned)
            harmless_for[direction] = harmless_for[direction] + 1 if is_harmless else 0
            if harmless_for[direction] > spare_frames:
                usable |= 1 << direction
            if frame == 0:
                harmless_after[direction] = harmless_for[direction]
        # The plan may push at a wall for no reason. Her own direction is then the better stick, as
        # it is the key of the turn that led here, which can be brought forward in its turn.
        choices[frame, 0] = usable
        choices[frame, 1] = (
            planned.pac.dir if is_in_mask(usable, planned.pac.dir) else sticks[frame]
        )

    last = len(sticks) - 1
    for frame in range(last, -1, -1):
        can_keep = frame < last and is_in_mask(choices[frame, 0], sticks[frame + 1])
        sticks[frame] = sticks[frame + 1] if can_keep else choices[frame, 1]


@kernel
def _moved_alike(one: State, other: State) -> bool:
    """Whether Ms. Pac-Man has the same place and direction. The stick changes nothing else."""
    return one.pac.x == other.pac.x and one.pac.y == other.pac.y and one.pac.dir == other.pac.dir
