"""Types that let mypy check the estimators' records. They have no effect when the code runs."""

from typing import Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Pills: TypeAlias = NDArray[np.int8]
"""Shape [row, column]: 1 for a pill, -1 for a power pill, else 0, as in `Observation.pills`."""

Sticks: TypeAlias = NDArray[np.uint8]
"""The stick on each of some frames in a row, as codes from `codes.UP` to `codes.NONE`."""


class Actor(Protocol):
    """The record of Ms. Pac-Man or of a ghost, in either edition's state."""

    x: int
    y: int
    dir: int
