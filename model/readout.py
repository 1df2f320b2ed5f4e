"""What whoever keeps a game's score is told after each frame. The bot never sees it."""

from typing import NamedTuple


class Readout(NamedTuple):
    phase: int
    """An index into `codes.PHASES`."""
    score: int
    """Not rolled over."""
    level: int
    pills_left: int
    ghost_value: int
    """The points for the ghost just eaten, for one frame or more; else 0."""
    fruit_out: bool
    fruit_eaten: bool
    """True for one frame or more."""
    ghost_points_possible: int
    """On this level."""
    last_level: bool
    """Whether clearing this level ends the game."""
