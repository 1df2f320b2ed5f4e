"""A model's predictions over a stretch of play, checked against what the later rows show."""

from typing import Any

import numpy as np

from mspacbot.model.codes import DYING, GHOST_EATEN
from mspacbot.model.estimator.measurement import HER, SPRITE
from mspacbot.model.jit import kernel, routine
from mspacbot.model.jit.generic import generic
from mspacbot.model.records import Record, record

WINDOW = 60
NEVER = -1


def frame_type(state: np.dtype[Any]) -> np.dtype[Any]:
    return record(
        ("state", state),  # as estimated from the rows up to this one
        ("measurement", SPRITE, (6,)),  # the row itself
        ("stick", "i2"),  # held during it
        ("whole", "i2"),  # it places all five actors, one frame after the row before
    )


@generic
def advance(state: Record, frames: Any, index: int, model: int) -> None:
    """Play the frame of row `index`, in the model of that place in the edition's `MODELS`."""


@generic
def is_at(state: Record, actor: Record, sprite: Record) -> bool:
    """Whether one of the state's actors is exactly where a sprite is."""
    raise NotImplementedError


@kernel
def _agrees(state: Record, measurement: Any) -> bool:
    for who in range(4):
        if not is_at(state, state.ghosts[who], measurement[who]):
            return False
    return is_at(state, state.pac, measurement[HER])


@routine
def predict(
    frames: Any, first: int, last: int, playing: int, model: int, scratch: Any
) -> tuple[bool, int, int]:
    """Play from row `first` to row `last`, of which only the first `playing` rows are compared.

    Returns whether all five actors were in place in each, the row in which she first met a ghost
    or `NEVER`, and the phase that this began.
    """
    scratch[0] = frames[first].state
    state, met, phase = scratch[0], NEVER, NEVER
    for index in range(first + 1, last + 1):
        advance(state, frames, index, model)
        if met == NEVER and (state.phase == DYING or state.phase == GHOST_EATEN):
            met, phase = index, state.phase
        if index < playing and not _agrees(state, frames[index].measurement):
            return False, met, phase
    return True, met, phase


@routine
def count_windows(frames: Any, playing: int, due: int, model: int, scratch: Any) -> tuple[int, int]:
    """How many windows can be checked, and how many of those are exact.

    One in which she meets a ghost before row `due` is not.
    """
    checked = exact = whole = 0
    for last in range(playing):
        whole = whole + 1 if frames[last].whole else 0
        if whole > WINDOW:
            agreed, met, _ = predict(frames, last - WINDOW, last, playing, model, scratch)
            checked += 1
            exact += agreed and (met == NEVER or met >= due)
    return checked, exact
