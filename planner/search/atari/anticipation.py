"""Pressing a turn early, as its key may stick, or the next move may come too late for it.

A stick that points at a wall does nothing: Ms. Pac-Man goes straight on, and turns when the way
opens. So the key for a turn can go down before the plan has it, and her path stays the same.

This is plain Python, as it plays only a few frames, and only just before a change of stick.
"""

from mspacbot.model.atari.state import State, copy_state
from mspacbot.model.atari.stepping import step
from mspacbot.model.codes import PLAYING
from mspacbot.planner.search.interface import Sticks


def press_early(state: State, plan: Sticks, frames: int) -> None:
    """Bring a plan's next change of stick forward to its start, if that changes nothing else.

    Args:
        state: The game in which the plan begins. It is not changed.
        plan: The sticks, of which there is at least one. They are changed in place.
        frames: A change that is due later than this is left for a later move.
    """
    sticks = plan[: frames + 1].tolist()
    due = next((frame for frame, stick in enumerate(sticks) if stick != sticks[0]), None)
    if due is None:
        return
    as_planned, early = copy_state(state), copy_state(state)
    for _ in range(due):
        step(as_planned, sticks[0])
        step(early, sticks[due])
    # A plan has no sticks for a pause, so after one these frames would not be the plan's.
    if as_planned["phase"] == PLAYING and early.tobytes() == as_planned.tobytes():
        plan[:due] = sticks[due]
