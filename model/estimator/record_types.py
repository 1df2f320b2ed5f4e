"""Types that let mypy check the estimators' records. They have no effect when the code runs."""

from typing import Protocol, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

_Element = TypeVar("_Element")

Pills: TypeAlias = NDArray[np.int8]
"""Shape [row, column]: 1 for a pill, -1 for a power pill, else 0, as in `Observation.pills`."""

Sticks: TypeAlias = NDArray[np.uint8]
"""The stick on each of some frames in a row, as codes from `codes.UP` to `codes.NONE`."""


class RecordArray(Protocol[_Element]):
    """A numpy array of records. An element is a view, and to assign one copies the record."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int, /) -> _Element: ...

    def __setitem__(self, index: int, value: _Element, /) -> None: ...


class Positioned(Protocol):
    """Any record with a position in the screen's pixels: an actor, the fruit or a sprite."""

    x: int
    y: int


class Actor(Positioned, Protocol):
    """The record of Ms. Pac-Man or of a ghost, in either edition's state."""

    dir: int
