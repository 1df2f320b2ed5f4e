"""What an edition of the game must offer to the beam search.

The functions marked `@generic` are only declared here. An edition writes a compiled function for
each, and registers them for its state's dtype with `model.jit.generic.implement`. A call then goes
to the function of the edition whose state is its first argument.

A stick is the joystick's position, as a direction code of `model.codes`. A frame of play is one in
which Ms. Pac-Man can move, so the pause after she eats a ghost has none. Rewards, costs and values
are all in points of the game's score.
"""

from typing import Any, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.jit import kernel
from mspacbot.model.jit.generic import generic
from mspacbot.model.records import Struct
from mspacbot.planner.errors import PlannerError

PLACES = 8192
"""`locate` must number the places, each a position with a direction, below this."""
REGIONS = 20
"""`locate` must number the regions of the maze below this."""

_MOST_LAYERS = 250  # This bounds the memory and the time of one search. Chosen by judgement.

Sticks: TypeAlias = NDArray[np.uint8]
"""[frames]: a stick for each frame of play."""

Weights: TypeAlias = Struct
"""An edition's record of what it values. The beam only hands it on to the edition's functions."""


class Pac(Protocol):
    """Ms. Pac-Man's position in pixels, and the direction in which she moves."""

    x: int
    y: int
    dir: int


class State(Protocol):
    """The fields of an edition's state record that the search reads for itself."""

    frame: int
    level: int
    phase: int
    pills_left: int

    @property
    def pac(self) -> Pac: ...

    def __getitem__(self, field: str) -> Any:
        """From Python, this is much faster than the attribute."""


StateT = TypeVar("StateT", bound=State)


class BeamParams(Protocol):
    """The parameters that every edition's `Params` has. `arcade/params.py` explains each."""

    @property
    def budget(self) -> int: ...
    @property
    def horizon(self) -> int: ...
    @property
    def stride(self) -> int: ...
    @property
    def renew(self) -> int: ...
    @property
    def discount(self) -> float: ...
    @property
    def per_place(self) -> int: ...
    @property
    def per_region(self) -> float: ...
    @property
    def early(self) -> int: ...
    @property
    def late(self) -> int: ...
    @property
    def twin_frames(self) -> int: ...
    @property
    def twin_death(self) -> float: ...


def check_stride(params: BeamParams) -> None:
    """Raise `PlannerError` unless the parameters that depend on the stride fit it."""
    if not params.stride <= params.horizon <= _MOST_LAYERS * params.stride:
        raise PlannerError(f"search's horizon must be 1 to {_MOST_LAYERS} times its stride")
    if max(params.early, params.late) > params.stride:
        raise PlannerError("search's early and late must be from 0 up to its stride")


@kernel
def opposite(direction: int) -> int:
    """The direction code that points the other way."""
    return direction ^ 2


@kernel
def is_in_mask(mask: int, member: int) -> bool:
    """Whether a bit mask has bit `member` set.

    Small sets of sticks or ghosts are bit masks, because an inner loop cannot allocate a list.
    """
    return mask >> member & 1 != 0


@generic
def step(state: State, stick: int) -> None:
    """Advance the state by one frame, whether or not that is a frame of play."""


@generic
def reseed(state: State, seed: int) -> None:
    """Draw anew whatever chance has settled but the screen does not show."""


@generic
def play_frame(state: State, stick: int) -> None:
    """Advance the state by one frame of play, and through any pause that comes before it.

    Once Ms. Pac-Man has been caught or the level is over, this does nothing.
    """


@generic
def useful_sticks(state: State) -> int:
    """The sticks that are worth trying next, as a bit mask with a bit for each direction."""
    raise NotImplementedError


@generic
def play(state: State, sticks: Sticks, first: int, frames: int, weights: Weights) -> float:
    """Play one edge of the search tree.

    Args:
        state: The parent's state, which is advanced in place to become the child's.
        sticks: The sticks, counted from the root of the search.
        first: The index in `sticks` of the first frame to play.
        frames: How many frames of play the edge lasts.
        weights: What the edition values.

    Returns:
        The edge's reward: the points won and any bonuses, less the cost of the risks taken.
    """
    raise NotImplementedError


@generic
def judge_twin(twin: State, state: State, weights: Weights) -> float:
    """Compare a game in which the keys landed early or late with the one in which they did not.

    Args:
        twin: The game with mistimed keys, in which Ms. Pac-Man is still alive. If it has nothing
            more to tell, its phase is set to DYING, and the beam plays it no further.
        state: The game after the same keys on time.
        weights: What the edition values.

    Returns:
        The cost of whatever went wrong for the twin, or 0.
    """
    raise NotImplementedError


@generic
def danger(state: State) -> float:
    """How near the ghosts are: from 0, if a late key would do no harm, to 1 with one upon her."""
    raise NotImplementedError


@generic
def heuristic(state: State, weights: Weights) -> float:
    """Estimate what a state promises beyond the points already won."""
    raise NotImplementedError


@generic
def locate(state: State) -> tuple[int, int]:
    """Ms. Pac-Man's place, as a number below `PLACES`, and her region, below `REGIONS`."""
    raise NotImplementedError


@generic
def fingerprint(state: State) -> int:
    """A hash that is equal for states that are too alike to be worth searching twice."""
    raise NotImplementedError


@generic
def as_foreseen(expected: State, state: State) -> bool:
    """Whether a plan that was made for the `expected` state still holds in the actual one."""
    raise NotImplementedError
