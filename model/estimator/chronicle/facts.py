"""What the chronicle needs to know of an edition."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.observation import FruitKind, Observation


class EditionFacts(Protocol):
    """The part of an `Edition` that is used here. app/editions/base.py explains each member."""

    size: tuple[int, int]
    fruit_points: Mapping[FruitKind, int]
    ghost_points: Sequence[int]
    roll_over: int
    longest_break: int

    def pills(self, maze: int) -> NDArray[np.int8]: ...


def best_pills(seen: Observation) -> NDArray[np.int8] | None:
    """A picture's pills, or the best guess at them while a hidden one is in doubt."""
    return seen.likely_pills if seen.pills is None else seen.pills
