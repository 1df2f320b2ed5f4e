"""How a game enters the search: each edition implements these for its own state record.

The search itself reads only `frame`, `level`, `phase`, `pills_left` and `pac` of a state.
"""

from typing import Any, TypeAlias

from mspacbot.model.jit.generic import generic
from mspacbot.model.records import Record

State: TypeAlias = Record
PLACES, REGIONS = 8192, 20


@generic
def step(state: State, stick: int) -> None:
    """One frame."""


@generic
def reseed(state: State, seed: int) -> None:
    """Make it one of the futures that the screen leaves open."""


@generic
def play_frame(state: State, stick: int) -> None:
    """One frame of play, and any pause that comes before it."""


@generic
def useful_sticks(state: State) -> int:
    """Those worth trying next, as bits."""
    raise NotImplementedError


@generic
def play(state: State, sticks: Any, first: int, frames: int, weights: Record) -> float:
    """Play `sticks[first : first + frames]`, and return the reward less the risks."""
    raise NotImplementedError


@generic
def judge_twin(twin: State, state: State, weights: Record) -> float:
    """The cost of a twin that has survived the same sticks as `state`. One that has nothing more
    to tell is retired, by setting its phase to DYING."""
    raise NotImplementedError


@generic
def danger(state: State) -> float:
    """From 0, with no ghost near enough to gain by a stall, to 1 with one upon her."""
    raise NotImplementedError


@generic
def heuristic(state: State, weights: Record) -> float:
    """What it promises beyond the points already won."""
    raise NotImplementedError


@generic
def locate(state: State) -> tuple[int, int]:
    """Her place and facing as one number below `PLACES`, and her part of the maze of `REGIONS`."""
    raise NotImplementedError


@generic
def fingerprint(state: State) -> int:
    """Equal for states too alike to be worth searching twice."""
    raise NotImplementedError


@generic
def as_foreseen(expected: State, state: State) -> bool:
    """Whether a plan that was made for the one still holds for the other."""
    raise NotImplementedError
