"""Playing a model forward from one row of a trace, and comparing it with the rows that follow.

A window is a row and the `WINDOW` rows after it. The model starts from the state that the estimator
had at the first row, and is given the recorded stick. The window is exact if Ms. Pac-Man and the
four ghosts are then in their recorded places on every row, and no collision comes that should not.

This code serves every edition. Each implements `advance` and `is_at` for its own state record.
"""

from collections.abc import MutableSequence, Sequence
from typing import Annotated, Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from mspacbot.model.codes import DYING, GHOST_EATEN
from mspacbot.model.estimator.measurement import PAC, Sprite
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit import kernel, routine
from mspacbot.model.jit.generic import generic
from mspacbot.model.records import Bool, Int16, Struct, dtype_of

WINDOW = 60
"""How many frames ahead a prediction reaches, which is about a second."""
NEVER = -1


class AnyState(Protocol):
    """What this module reads of an edition's state."""

    @property
    def phase(self) -> int: ...

    @property
    def pac(self) -> Positioned: ...

    @property
    def ghosts(self) -> Sequence[Positioned]: ...


_State = TypeVar("_State", bound=AnyState)


class Frame(Struct, Generic[_State]):
    """One row of a trace, as compiled code takes it."""

    state: _State
    """The state as estimated from the rows up to this one. All zero if the estimator was lost."""
    measurement: Annotated[list[Sprite], 6]
    """What the row itself shows: the four ghosts, Ms. Pac-Man and the fruit."""
    stick: Int16
    """The direction that was held during this frame."""
    whole: Bool
    """The row has a state, places all five actors, and is one frame after the row before it."""


def frame_type(state: np.dtype[Any]) -> np.dtype[Any]:
    """The dtype of a `Frame` that holds an edition's state."""
    return dtype_of(Frame, state=state)


class Prediction(NamedTuple):
    """What the model foretold for one window of a trace."""

    agreed: bool
    """All five actors were in place on every row that was compared."""
    collision_row: int
    """The row on which Ms. Pac-Man first met a ghost in the model, or `NEVER`."""
    collision_phase: int
    """The phase that this began, DYING or GHOST_EATEN, or `NEVER`."""


class WindowCounts(NamedTuple):
    """How many windows were checked, and how many of those the model foretold exactly."""

    checked: int
    exact: int


@generic
def advance(state: _State, frames: Sequence[Frame[_State]], index: int, model: int) -> None:
    """Play the frame of row `index` on a state. `model` indexes the edition's `MODELS`."""


@generic
def is_at(state: AnyState, actor: Positioned, sprite: Sprite) -> bool:
    """Whether an actor is exactly where a sprite is. The state only selects the edition."""
    raise NotImplementedError


@kernel
def _agrees(state: AnyState, measurement: Sequence[Sprite]) -> bool:
    for who in range(4):
        if not is_at(state, state.ghosts[who], measurement[who]):
            return False
    return is_at(state, state.pac, measurement[PAC])


@routine
def predict(
    frames: Sequence[Frame[_State]],
    first: int,
    last: int,
    playing: int,
    model: int,
    scratch: MutableSequence[_State],
) -> Prediction:
    """Play a model from one row to a later one, and stop early if an actor is out of place.

    Args:
        frames: A stretch of the trace.
        first: The row whose state the model starts from.
        last: The last row to play.
        playing: How many of the stretch's rows are of play. Only those are compared.
        model: An index into the edition's `MODELS`.
        scratch: An array of one state, which is overwritten.
    """
    scratch[0] = frames[first].state
    state = scratch[0]
    agreed = True
    collision_row = collision_phase = NEVER
    for index in range(first + 1, last + 1):
        advance(state, frames, index, model)
        if collision_row == NEVER and (state.phase == DYING or state.phase == GHOST_EATEN):
            collision_row, collision_phase = index, state.phase
        if index < playing and not _agrees(state, frames[index].measurement):
            agreed = False
            break
    return Prediction(agreed=agreed, collision_row=collision_row, collision_phase=collision_phase)


@routine
def count_windows(
    frames: Sequence[Frame[_State]],
    playing: int,
    earliest_collision: int,
    model: int,
    scratch: MutableSequence[_State],
) -> WindowCounts:
    """Count a stretch's windows in which every row is whole, and those of them that are exact.

    A window is not exact if the model has a collision before the row `earliest_collision`. The
    other arguments are as for `predict`.
    """
    checked = exact = whole_rows = 0
    for last in range(playing):
        whole_rows = whole_rows + 1 if frames[last].whole else 0
        if whole_rows > WINDOW:
            prediction = predict(frames, last - WINDOW, last, playing, model, scratch)
            row = prediction.collision_row
            checked += 1
            if prediction.agreed and (row == NEVER or row >= earliest_collision):
                exact += 1
    return WindowCounts(checked=checked, exact=exact)
