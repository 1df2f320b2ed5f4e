"""What an edition reports of a picture that it has fitted."""

from typing import NamedTuple


class Fit(NamedTuple):
    """What came of bringing the believed track up to a picture."""

    frames: int
    """Since the last picture that it took in."""
    frozen: bool
    """Nobody moved, so that the picture cannot tell those frames."""
    stick: int
    """What best explains her last move."""
    turn: int
    """The way she has just turned, or NONE."""
    timely: bool
    """Nothing but a key's landing decided when she did."""
    ignored: bool
    """She could have gone as the stick should be asking, and did not."""
    shown: int
    """A bit for each ghost that the picture shows."""
    exact: bool
    """It fits all that the picture shows."""
    repaired: bool
    """An actor had to be moved."""
    surprised: bool
    """A ghost has shown some other choice than its rules make."""
