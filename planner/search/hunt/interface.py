"""What an edition of the game must offer to the hunt, beyond what `search/interface.py` asks for.

As there, the functions marked `@generic` are only declared, and each edition registers its own in
its `hunt.py`. The hunt keeps the lines with the least cost. A line's cost is the edition's estimate
for the state at its end, less the rewards on the way there.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from mspacbot.model.jit.generic import generic
from mspacbot.model.records import Bool, Float, Int64, RecordArray, Struct
from mspacbot.planner.search import interface
from mspacbot.planner.search.interface import BeamParams, Weights

ALL_GHOSTS = 4
"""`State.chain` when every ghost has been eaten."""
HOPELESS = np.inf
"""The cost of a chase that cannot take every ghost."""


class State(interface.State, Protocol):
    """The further fields of an edition's state record that the hunt reads."""

    chain: int  # The ghosts that have been eaten on the last power pill.
    fright: int  # The time for which the ghosts stay blue, in the edition's own unit.
    lives: int


class HuntParams(BeamParams, Protocol):
    """The hunt's parameters, which every edition's `Params` has and explains."""

    @property
    def herd_patience(self) -> int: ...
    @property
    def herd_width(self) -> int: ...
    @property
    def herd_horizon(self) -> int: ...
    @property
    def herd_margin(self) -> int: ...


class Allowance(NamedTuple):
    """How much room for error a proof must leave."""

    extra_margin: int  # Pixels from the ghosts, beyond the parameter `herd_margin`.
    late_frames: int  # By how much its keys may be late.
    spare_fright: int  # The least `State.fright` once the last ghost has been eaten.


class Rules(NamedTuple):
    """How one edition hunts."""

    state_dtype: np.dtype[Any]
    chase_is_foreseen: Callable[[Any], bool]
    """Given a state, whether the ghosts would turn blue, and the model knows how they flee."""
    lead_in: int
    """The frames of her ordinary plan that Ms. Pac-Man plays while a search runs. More give the
    search more time, but keep her longer to an ageing plan."""
    usual_allowance: Allowance
    last_life_allowance: Allowance
    choosy_share: float
    """For this share of `herd_patience`, only a proof that survives any single late key will do.
    After that she settles for one that does not, rather than go without."""
    frames_to_better: int
    """Having found a proof, the search looks so many frames further for one that is worth more."""
    cost_per_rank: float
    """Lines whose costs differ by less than this may be sorted either way."""
    rest_frames: int
    """After a search has found no proof, the next waits so long for the ghosts to move on."""
    scratch_states: int
    """How many states its `can_be_late` needs, which is at least one."""


class Goal(Struct):
    """What one search is asked for, and how far it has come."""

    root: State  # The state from which the proof must start.
    width: Int64  # The most nodes that a layer keeps.
    cost_per_rank: Float  # As in `Rules`.
    hold: Int64  # The stick can change only once in so many frames, counted from the root.
    margin: Int64  # The pixels to keep from any ghost that can catch her.
    late_frames: Int64  # A proof must work with its keys up to this many frames late.
    spare_fright: Int64  # The fright that a proof must have left at the last ghost.
    must_survive_slips: Bool  # Whether a proof must also pass `proof.survives_slips`.
    stall_frames: Int64  # Each key must pass `can_be_late` for so many frames, if that is not 0.
    layers_done: Int64
    nodes_kept: Int64  # How many nodes the last layer kept. With none, the search is over.
    proof_frames: Int64  # The length of the best proof so far, or 0 if there is none.
    proof_worth: Float  # The rewards on its way, and the `promise` at its end.
    proof_layer: Int64  # The layer in which it ends, counted from 1.


@generic
def power_pills_left(state: State) -> int:
    """How many of the maze's power pills have not been eaten."""
    raise NotImplementedError


@generic
def crowding(state: State, margin: int) -> int:
    """The sum of the pixels by which dangerous ghosts are inside a margin around Ms. Pac-Man."""
    raise NotImplementedError


@generic
def is_calm(state: State) -> bool:
    """Whether a search for a proof can start here: all is foreseeable, and nothing is pressing."""
    raise NotImplementedError


@generic
def play_stride(
    state: State, stick: int, frames: int, goal: Goal, weights: Weights
) -> tuple[int, float]:
    """Play one edge of the hunt's tree.

    Args:
        state: The parent's state, which is advanced in place to become the child's.
        stick: The stick to hold.
        frames: The usual frames of play in an edge. One may be shorter or longer, by less than
            `goal.hold`, so as to end where the stick can change. A pause may also end it.
        goal: What the search is asked for.
        weights: What the edition values.

    Returns:
        The frames of play that the edge lasted, or 0 if the line is of no more use. Then its
        reward, which leaves out the ghosts' points, as every proof wins the same.
    """
    raise NotImplementedError


@generic
def can_be_late(state: State, stick: int, frames: int, scratch: RecordArray[State]) -> bool:
    """Whether Ms. Pac-Man gets away if the stick that is due in `state` lands so many frames late.

    A key that can be pressed early needs no test. `state` is not changed, but `scratch` may be.
    """
    raise NotImplementedError


@generic
def herding_cost(state: State, weights: Weights) -> float:
    """Before the power pill: the lower, the sooner she and all the ghosts can be at one."""
    raise NotImplementedError


@generic
def chasing_cost(state: State, weights: Weights) -> float:
    """After the power pill: the lower, the likelier she is to eat them all. Or else `HOPELESS`."""
    raise NotImplementedError


@generic
def promise(state: State, weights: Weights) -> float:
    """What the state at the end of a proof is worth, beyond the rewards on the way."""
    raise NotImplementedError


@generic
def herd_fingerprint(state: State, layer: int) -> int:
    """A hash that is equal for states of one layer that are too alike to be herded twice."""
    raise NotImplementedError
