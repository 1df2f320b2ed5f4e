"""What whoever keeps a game's score is told after each frame. The bot never sees it."""

from typing import NamedTuple


class Readout(NamedTuple):
    """The truth about one frame, from a console's memory."""

    phase: int
    """An index into `codes.PHASES`."""
    score: int
    """It counts on where the screen's rolls over."""
    level: int
    pills_left: int
    ghost_value: int
    """The points for the ghost just eaten, for one frame or more; else 0."""
    fruit_out: bool
    """Whether a fruit is in the maze."""
    fruit_eaten: bool
    """Whether she has just eaten the fruit. It stays true for one frame or more."""
    ghost_points_possible: int
    """The most points that this level's ghosts can bring."""
    last_level: bool
    """Whether clearing this level ends the game."""
