"""Advice for a person who plays: an arrow to follow, a safe way, the ghosts' paths and the danger.

The bot's own plan is exact to the frame, and is of no use to someone who needs a quarter of a
second to react. `coach.py` makes a plan that allows for that, with the search in `search.py`.
`forecast.py` plays it out, and `danger.py` finds where the ghosts could be instead. `rules.py`
declares what they need of an edition, and `arcade.py` and `atari.py` supply it. The review of a
dump uses the same search, and `survival.py`, which tells how likely a person is to get out alive.

This module holds only the result, so that the overlay can draw it without importing numba.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mspacbot.model.observation import Direction, Point

DANGER_SECONDS = 0.5, 1.0, 1.5
"""The danger is shown in bands that end at these times. The last is as far as it looks."""


class Stretch(NamedTuple):
    """A short piece of corridor that a dangerous ghost could come down."""

    start: Point
    end: Point
    seconds: float
    """The soonest that one could enter it."""


class GhostPath(NamedTuple):
    """Where one ghost is expected to go."""

    points: Sequence[Point] = ()
    """Its places, from now on, `PATH_FRAMES` apart."""
    firm: int = 0
    """So many of the points hold whether or not she follows the arrow, and whatever chance does."""


PATH_FRAMES = 4
"""The frames from one point of a path, or of the way, to the next."""


@dataclass(frozen=True, slots=True)
class Advice:
    """All that a person is shown for one picture. Places are in the game's pixels.

    With no arguments, it is the advice while there is no play: none.
    """

    arrow: Direction | None = None
    """The direction to press now, and to hold. It comes early, by the time that a person needs."""
    way: Sequence[Point] = ()
    """Where the arrows will take Ms. Pac-Man."""
    waits: Sequence[Point] = ()
    """The points of the way at which she is to stand against a wall until the arrow changes."""
    is_safe: bool = True
    """False if even the best way that was found may get her caught."""
    paths: Sequence[GhostPath] = ()
    """One for each ghost."""
    danger: Sequence[Stretch] = ()
