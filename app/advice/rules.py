"""What the coach, and the review of a dump, need to know of an edition's rules.

Compiled code calls the functions marked `@generic`, which an edition registers for its state with
`model.jit.generic.implement`. Python calls the methods of its `Rules`.

A *place* is a point of a corridor at which an actor could turn, such as the centre of a tile. The
places of a maze are numbered from 0. Directions are the codes of `model.codes`.
"""

from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DOWN, LEFT, NONE, RIGHT, UP
from mspacbot.model.geometry import Positioned
from mspacbot.model.jit.generic import generic

State: TypeAlias = Any
"""An edition's state record.

All have `pac`, `ghosts`, `fruit`, `phase`, `maze`, `score` and `pills_left`.
"""

NO_PLACE = -1
OPPOSITE = DOWN, RIGHT, UP, LEFT, NONE
"""[direction]: its opposite, for Python. Compiled code has `model.geometry.opposite`."""
RECOVERY_FRAMES = 24
"""A blue ghost counts as dangerous with so little of its fright left: a person's slowest answer."""


class Board(NamedTuple):
    """A maze as a graph of places."""

    points: NDArray[np.int64]
    """[place]: its x and y, in pixels."""
    neighbours: NDArray[np.int64]
    """[place, direction]: the next place, or `NO_PLACE` if a wall is in the way."""
    frames: NDArray[np.int64]
    """[place, place]: about how many frames Ms. Pac-Man needs from one to the other."""


class Stock(NamedTuple):
    """What a level still has to give."""

    pill_points: int
    """The points of its pills and power pills."""
    power_pills: int
    ghost_points: tuple[int, ...]
    """The points for each ghost that one power pill lets her eat, in the order of eating."""
    fruits: int
    """How many are out, or have yet to come."""
    fruit_value: int
    """The points for one of them, or their mean if its kind is left to chance."""


class Rules(Protocol):
    """The part of an edition's rules that is asked for from Python."""

    boards: tuple[Board, ...]
    """One for each value of a state's `maze`."""

    def pill_places(self, state: State) -> NDArray[np.integer]:
        """Return the places of the pills that are left."""

    def power_pill_places(self, state: State) -> NDArray[np.integer]:
        """Return the places of the power pills that are left."""

    def stock(self, state: State) -> Stock: ...

    def catcher(self, state: State) -> int:
        """Return the number of the ghost that has caught her, in a state in which she is dying."""

    def ghost_speeds(self, state: State, who: int) -> tuple[float, float]:
        """Return how fast a dangerous ghost goes across and down, in pixels a frame."""


@generic
def advance(state: State, stick: int, frames: int) -> None:
    """Play so many frames, pauses included, or until she is caught or the level is over."""


@generic
def place_of(state: State, actor: Positioned) -> int:
    """The place that is nearest to Ms. Pac-Man, or to a ghost that is out in the maze."""
    raise NotImplementedError


@generic
def is_dangerous(state: State, ghost: Any) -> bool:
    """Whether a ghost is out in the maze and could catch her, now or within `RECOVERY_FRAMES`."""
    raise NotImplementedError


@generic
def is_prey(state: State, ghost: Any) -> bool:
    """Whether a ghost is out in the maze and blue."""
    raise NotImplementedError


@generic
def power_pills_left(state: State) -> int:
    raise NotImplementedError


@generic
def reseed(state: State, seed: int) -> None:
    """Draw again whatever chance has not yet shown on the screen."""
