"""What a change of stick risks on a machine that stalls: the old stick may stay down a while."""

from typing import Any

import numpy as np

from mspacbot.model.codes import DYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record

from .interface import State, danger, play_frame


def new_stall(state: np.dtype[Any]) -> Any:
    """An array of one record: the stall to guard against, and working memory."""
    dtype = record(
        ("frames", "i8"),
        ("cost", "f8"),  # of a change that she would not survive, were it held back
        ("held_up", state),  # the game after the stall
        ("trial", state),
    )
    return np.zeros(1, dtype)


@kernel
def _peril(state: State) -> float:
    return 1.0 if state.phase == DYING else danger(state)


@routine
def hold_up(stall: Record, state: State, held: int) -> bool:
    """Play a stall from `state`. False, with nothing played, if no ghost is near."""
    if not danger(state):
        return False
    stall.held_up = state
    for _ in range(stall.frames):
        play_frame(stall.held_up, held)
    return True


@routine
def stall_risk(stall: Record, on_time: State, stick: int, frames: int) -> float:
    """The cost of changing to `stick` for so many frames, after which it would be `on_time`.

    It is the danger that the last `hold_up` adds. Turning back, she has her overshoot to undo too.
    """
    stall.trial = stall.held_up
    trial = stall.trial
    worst = _peril(trial)
    for _ in range(frames + stall.frames * (stick == trial.pac.dir ^ 2)):
        play_frame(trial, stick)
    return stall.cost * max(max(worst, _peril(trial)) - danger(on_time), 0.0)
